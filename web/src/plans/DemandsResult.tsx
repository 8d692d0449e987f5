import { useMemo } from "preact/hooks";
import type { Plan, Route } from "../api/types";
import { Refs } from "../inspect/Refs";
import { useNetwork } from "../state/context";
import { highlightOfElements, highlightOfLsp } from "../state/highlight";
import { capitalise, nameOf, number, protectionNames, slotRange, thz } from "../ui/format";
import { ListCard } from "../ui/ListCard";
import { Empty } from "../ui/parts";
import type { Column } from "../ui/Table";
import { PlanSpectra } from "./PlanSpectra";
import { chooseTable, numbered, RowLink } from "./rows";
import type { Numbered } from "./rows";

type Planned = Numbered<Plan["lsps"][number]>;
type Unserved = Numbered<Plan["unserved"][number]>;

const label = (row: Planned | Unserved) => row.name || `Demand ${row.demand + 1}`;
const firstSlot = (lsp: Planned) => lsp.working?.hops[0]?.slot ?? 0;
const length = (lsp: Planned) => Math.round(lsp.working?.length_km ?? 0);

// prettier-ignore
const demandColumns: Column<Planned | Unserved>[] = [
  { key: "name", title: "Demand", width: "16%", value: label, cell: (row) => <RowLink id={row.id}>{label(row)}</RowLink> },
  { key: "source", title: "From", width: "16%", value: (row) => row.source },
  { key: "destination", title: "To", width: "16%", value: (row) => row.destination },
];

// prettier-ignore
const unservedColumns: Column<Unserved>[] = [
  ...demandColumns,
  { key: "count", title: "LSPs", width: 68, numeric: true, value: (row) => row.count, cell: (row) => number(row.count) },
  { key: "reason", title: "Why", value: (row) => row.code, cell: (row) => capitalise(row.reason) },
];

// prettier-ignore
const plannedColumns: Column<Planned>[] = [
  ...demandColumns,
  { key: "protection", title: "Protection", value: (lsp) => lsp.protection, cell: (lsp) => nameOf(protectionNames, lsp.protection) },
  { key: "gbps", title: "Gb/s", numeric: true, value: (lsp) => lsp.bandwidth_gbps, cell: (lsp) => number(lsp.bandwidth_gbps) },
  { key: "km", title: "km", numeric: true, value: length, cell: (lsp) => number(length(lsp)) },
  { key: "slot", title: "Slot", numeric: true, value: firstSlot },
];

function describeRoute({ hops }: Route): string {
  const [first] = hops;
  if (!first) return "";
  const nodes = [first.from, ...hops.map((hop) => hop.to)].join(" → ");
  return `${nodes}, starting on ${slotRange(first.slot, first.slots)} (${thz(first.center_thz)} THz)`;
}

export function DemandsResult({ plan }: { plan: Plan }) {
  const { topology } = useNetwork();
  const [planned, unserved] = useMemo(() => [numbered(plan.lsps), numbered(plan.unserved)], [plan]);
  const { shown, card } = chooseTable(
    { unserved: ["Unserved", unserved.length], lsps: ["Planned LSPs", planned.length] },
    "lsps",
  );
  const index = Number(card.selected) - 1;
  const [lsp, demand] = shown === "lsps" ? [planned[index], undefined] : [undefined, unserved[index]];
  const after = useMemo(() => {
    if (lsp) return highlightOfLsp(`planned ${lsp.id}`, { ...lsp, active: "working" });
    return demand && { ...highlightOfElements(`unserved ${demand.id}`, topology, demand), blamed: { nodes: [] } };
  }, [lsp, demand, topology]);
  return (
    <>
      <PlanSpectra id={plan.id} after={after} />
      {shown === "unserved" ? (
        <ListCard
          {...card}
          rows={unserved}
          columns={unservedColumns}
          empty={null}
          footer={
            demand && (
              <p>
                {capitalise(demand.reason)}. <Refs links={demand.links} nodes={demand.nodes} srlgs={demand.srlgs} />
              </p>
            )
          }
        />
      ) : (
        <ListCard
          {...card}
          rows={planned}
          columns={plannedColumns}
          empty={<Empty title="The plan has no LSPs" />}
          footer={
            lsp?.working && (
              <div>
                <p>Working: {describeRoute(lsp.working)}</p>
                {lsp.backup && <p>Backup: {describeRoute(lsp.backup)}</p>}
              </div>
            )
          }
        />
      )}
    </>
  );
}
