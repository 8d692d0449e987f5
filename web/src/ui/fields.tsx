// Fields whose values live in the URL.
import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { joinIds, splitIds } from "../state/address";
import { address, setParams } from "../state/router";
import { Combobox } from "./Combobox";
import type { Suggestion } from "./Combobox";
import { Icon } from "./Icon";
import { Field, Select } from "./parts";

export function Choice({ label, param, options }: { label: string; param: string; options: Record<string, string> }) {
  const onChange = (value: string) => setParams({ [param]: value });
  return (
    <Field label={label}>
      <Select label={label} value={address.value.params[param]} options={options} onChange={onChange} />
    </Field>
  );
}

export function Entry(props: { label: string; param: string; placeholder: string; text?: boolean; pattern?: string }) {
  return (
    <Field label={props.label}>
      <input
        type="text"
        inputMode={props.text ? "text" : "decimal"}
        pattern={props.text ? props.pattern : "\\d*\\.?\\d*"}
        placeholder={props.placeholder}
        value={address.value.params[props.param] ?? ""}
        onInput={({ currentTarget: input }) => {
          if (input.validity.valid) setParams({ [props.param]: input.value });
          else input.value = address.value.params[props.param] ?? "";
        }}
      />
    </Field>
  );
}

interface SegmentedProps {
  name: string;
  value: string;
  options: Record<string, string>;
  onChange: (value: string) => void;
}

export function Segmented({ name, value: chosen, options, onChange }: SegmentedProps) {
  return (
    <div class="segmented">
      {Object.entries(options).map(([value, label]) => (
        <label key={value}>
          <input type="radio" name={name} checked={value === chosen} onChange={() => onChange(value)} />
          {label}
        </label>
      ))}
    </div>
  );
}

export interface IdListProps {
  label: string;
  param: string;
  placeholder: string;
  suggestions: Suggestion[];
}

export function IdList({ label, param, placeholder, suggestions }: IdListProps) {
  const [text, setText] = useState("");
  const chosen = splitIds(address.value.params[param]);
  const choose = (ids: string[]) => setParams({ [param]: joinIds([...new Set(ids)]) });
  const onPick = ({ id }: Suggestion) => {
    setText("");
    choose([...chosen, id]);
  };
  return (
    <div class="field wide">
      <Field label={label}>
        <Combobox {...{ label, placeholder, text, suggestions, onPick }} onInput={setText} />
      </Field>
      {chosen.length > 0 && (
        <ul class="chips">
          {chosen.map((id) => {
            const name = suggestions.find((suggestion) => suggestion.id === id)?.name ?? id;
            return (
              <li key={id}>
                <button
                  type="button"
                  aria-label={`Remove ${name}`}
                  onClick={() => choose(chosen.filter((other) => other !== id))}
                >
                  <span class="clip">{name}</span>
                  <Icon name="close" />
                </button>
              </li>
            );
          })}
        </ul>
      )}
    </div>
  );
}

/** Fields that can be folded away. It starts unfolded if any is set, and says how many are. */
export function Fold({ title, params, children }: { title: string; params: string[]; children: ComponentChildren }) {
  const inForce = params.flatMap((param) => splitIds(address.value.params[param])).length;
  const [unfolded, setUnfolded] = useState<boolean>();
  return (
    <details class="wide" open={unfolded ?? inForce > 0} onToggle={(event) => setUnfolded(event.currentTarget.open)}>
      <summary>
        {title}
        {inForce > 0 && ` (${inForce})`}
      </summary>
      <div class="form">{children}</div>
    </details>
  );
}
