import type { PlanKind, PlanRequest } from "../api/types";
import { demandsFile } from "../app/drop";
import { FormPanel } from "../inspect/FormPanel";
import { numberIn } from "../state/address";
import { useNetwork } from "../state/context";
import { address, go, setParams, viewHref } from "../state/router";
import { DropZone } from "../ui/DropZone";
import { Choice, Entry, Segmented } from "../ui/fields";
import { ElementFields, elementsIn, namesElements } from "./ElementFields";
import { kindNames, objectiveNames } from "./names";

const hints: Record<PlanKind, string> = {
  demands: "Places a whole set of LSPs around what is lit.",
  defragment: "Moves lightpaths, make before break, to line up free slots across links and join them into blocks.",
  evacuate: "Moves traffic off some links or nodes. To keep it off, schedule maintenance.",
  failures:
    "Tells what failures would do. Choose nothing to try every link, node and risk group alone, or some to fail together.",
};

const objectives = { "": objectiveNames.fewest_slots, most_served: objectiveNames.most_served };

export function NewPlanPanel() {
  const { api } = useNetwork().store;
  const form = address.value.params;
  const kind = (Object.keys(kindNames) as PlanKind[]).find((known) => known === form.new) ?? "demands";
  const file = demandsFile.value;
  const send = () => {
    const time_limit_s = numberIn(form.seconds);
    if (kind === "demands" && file) {
      const objective = form.objective as PlanRequest["objective"];
      return api.importPlan(file, { time_limit_s, objective, unit_gbps: numberIn(form.unit) });
    }
    const rest = kind === "defragment" ? { max_moves: numberIn(form.moves) } : elementsIn(form);
    return api.startPlan({ kind, time_limit_s, ...rest });
  };
  const start = async () => {
    const { id } = await send();
    demandsFile.value = undefined;
    go(viewHref("plans", { plan: id }));
  };
  const ready = kind === "demands" ? file !== undefined : kind !== "evacuate" || namesElements(form);
  return (
    <FormPanel
      kind="Plan"
      title="New plan"
      action="Start planning"
      refused="The plan was not started"
      ready={ready}
      file={file}
      onSubmit={start}
    >
      <fieldset class="field wide">
        <legend>Kind</legend>
        <Segmented name="kind" value={kind} options={kindNames} onChange={(to) => setParams({ new: to })} />
        <small>{hints[kind]}</small>
      </fieldset>
      {kind === "demands" && (
        <>
          <DropZone
            chosen={demandsFile}
            prompt="Drop a file of demands, or choose one"
            formats="CSV or Excel with source and destination columns, SNDlib, GNPy services or JSON"
          />
          <Choice label="Objective" param="objective" options={objectives} />
          <Entry label="Gb/s in a unit of demand" param="unit" placeholder="Default" />
        </>
      )}
      {kind === "defragment" && <Entry label="At most, moves" param="moves" placeholder="100" />}
      {(kind === "evacuate" || kind === "failures") && <ElementFields />}
      <Entry label="Time limit, seconds" param="seconds" placeholder="60" />
    </FormPanel>
  );
}
