import { useMemo } from "preact/hooks";
import { useNetwork } from "../state/context";
import { address, setParams } from "../state/router";
import { canOperate } from "../state/session";
import { Combobox } from "../ui/Combobox";
import { Choice, Entry, Fold, Segmented } from "../ui/fields";
import { protectionNames } from "../ui/format";
import { Field } from "../ui/parts";
import { DomainFields } from "./DomainFields";
import { packetGbps } from "./request";
import { RouteConstraints } from "./RouteConstraints";

const protectionHints: Partial<Record<string, string>> = {
  none: "One route. A cut takes it down.",
  restorable: "One route, and a new one is sought after a cut.",
  shared: "A backup on slots shared with other backups.",
  dedicated: "A backup with slots of its own (1+1).",
};

const priorities = { 0: "0, strongest", 1: "1", 2: "2", 3: "3", 4: "4", 5: "5", 6: "6", "": "7, weakest" };
const customerPriorities = { ...priorities, 7: "7, weakest", "": "The customer's" };

export function BookingForm({ across }: { across: boolean }) {
  const { store, topology } = useNetwork();
  const { nodes, modes } = topology;
  const isDomain = Boolean(store.domain.data.value);
  const form = address.value.params;
  const suggestions = useMemo(() => [...nodes.values()].map(({ id, kind }) => ({ id, kind })), [nodes]);
  const protection = form.protection ?? "none";
  const usualGbps = form.layer === "packet" ? packetGbps : Math.min(...modes.map((mode) => mode.gbps));
  // Without it, an address that is being typed would be said to match nothing.
  const elsewhere =
    form.to && /^\d+\.[\d.]*$/.test(form.to) && !nodes.has(form.to) ? [{ id: form.to, kind: "address" }] : [];
  const end = (label: string, param: "from" | "to") => (
    <Field label={label}>
      <Combobox
        label={label}
        placeholder={param === "to" && isDomain ? "Node or address" : "Node"}
        text={form[param] ?? ""}
        suggestions={param === "to" && isDomain ? [...suggestions, ...elsewhere] : suggestions}
        onInput={(text) => setParams({ [param]: text })}
        onPick={({ id }) => setParams({ [param]: id })}
      />
    </Field>
  );
  return (
    <div class="form">
      {end("From", "from")}
      {end("To", "to")}
      {isDomain && <DomainFields across={across} />}
      <fieldset class="field wide">
        <legend>Protection</legend>
        <Segmented
          name="protection"
          value={protection}
          options={protectionNames}
          onChange={(to) => setParams({ protection: to })}
        />
        <small>{protectionHints[protection]}</small>
      </fieldset>
      <Choice label="Layer" param="layer" options={{ "": "Optical", packet: "Packet" }} />
      <Entry label="Gb/s" param="gbps" placeholder={String(usualGbps)} />
      <Choice label="Priority" param="priority" options={form.customer ? customerPriorities : priorities} />
      {canOperate.value && <Entry label="Name" param="name" placeholder="Optional" text />}
      <RouteConstraints />
      <MoreOptions />
    </div>
  );
}

const algorithms = Object.fromEntries(["priced", "jvwr", "shortest", "fir", "ksp-ff"].map((name) => [name, name]));
const preemptions = { mcnim: "Fewest LSPs", mcbim: "Least bandwidth", never: "Never" };

function MoreOptions() {
  return (
    <Fold title="More options" params={["disjoint", "oneway", "algorithm", "preemption", "km", "ms", "hops", "at"]}>
      <Choice label="Disjoint by" param="disjoint" options={{ "": "Risk groups", link: "Links", node: "Nodes too" }} />
      <Choice label="Direction" param="oneway" options={{ "": "Both ways", yes: "One way" }} />
      <Choice label="Algorithm" param="algorithm" options={{ "": "Default", ...algorithms }} />
      <Choice label="Preemption" param="preemption" options={{ "": "Default", ...preemptions }} />
      <Entry label="At most, km" param="km" placeholder="No limit" />
      <Entry label="At most, ms" param="ms" placeholder="No limit" />
      <Entry label="At most, hops" param="hops" placeholder="No limit" />
      <Entry label="Slot" param="at" placeholder="Any" />
    </Fold>
  );
}
