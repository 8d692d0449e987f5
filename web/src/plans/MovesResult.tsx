import { useMemo } from "preact/hooks";
import type { Move, NamedRoute, Placement, Plan, Stay } from "../api/types";
import { Refs } from "../inspect/Refs";
import { useNetwork } from "../state/context";
import type { Highlight } from "../state/highlight";
import type { LspSummary } from "../state/summary";
import { capitalise, slotRange } from "../ui/format";
import { ListCard } from "../ui/ListCard";
import { Empty } from "../ui/parts";
import type { Column } from "../ui/Table";
import { PlanSpectra } from "./PlanSpectra";
import { chooseTable, numbered, RowLink } from "./rows";
import type { Numbered } from "./rows";

const roles = ["working", "backup"] as const;

function describeRoute(route: NamedRoute | null): string {
  const first = route?.hops[0];
  if (!route || !first) return "none";
  return `${slotRange(first.slot, route.slots)} over ${[first.from, ...route.hops.map((hop) => hop.to)].join(" → ")}`;
}

/** Only the routes that the move changes. */
function describeSide(move: Move, side: "from" | "to"): string {
  const changed = roles.filter((role) => JSON.stringify(move.from[role]) !== JSON.stringify(move.to[role]));
  return capitalise(
    changed.map((role) => (role === "backup" ? "backup: " : "") + describeRoute(move[side][role])).join("; "),
  );
}

// prettier-ignore
const riderColumns: Column<Numbered<Move | Stay>>[] = [
  { key: "lightpath", title: "Lightpath", width: 104, value: (row) => row.lightpath, cell: (row) => <RowLink id={row.id}>{row.lightpath}</RowLink> },
  { key: "lsps", title: "LSPs", width: "18%", value: (row) => row.lsps.join(), cell: (row) => <Refs lsps={row.lsps} /> },
];

// prettier-ignore
const moveColumns: Column<Numbered<Move>>[] = [
  { key: "step", title: "Step", width: 68, value: (move) => move.id },
  ...riderColumns,
  { key: "from", title: "From", value: (move) => describeSide(move, "from") },
  { key: "to", title: "To", value: (move) => describeSide(move, "to") },
];

const stayColumns: Column<Numbered<Stay>>[] = [
  ...riderColumns,
  { key: "reason", title: "Why", value: (stay) => stay.reason, cell: (stay) => capitalise(stay.reason) },
];

function highlightOf(key: string, placement: Placement, rider: LspSummary | undefined): Highlight {
  const backup = rider?.protection === "shared" ? "shared_backup" : "dedicated_backup";
  const routes = roles.flatMap((role): Highlight["routes"] => {
    const route = placement[role];
    if (!route) return [];
    const hops = route.hops.map((hop) => ({ ...hop, slots: route.slots }));
    const active = role === "working";
    return [{ role, use: active ? "working" : backup, hops, active, bidirectional: rider?.bidirectional ?? true }];
  });
  return { key, routes, nodes: [], links: [] };
}

/** The result of a defragmentation or an evacuation. */
export function MovesResult({ plan }: { plan: Plan }) {
  const { store } = useNetwork();
  const rows = useMemo(
    () => ({ moves: numbered(plan.moves), stuck: numbered(plan.stuck), unprotected: numbered(plan.unprotected) }),
    [plan],
  );
  const { shown, card } = chooseTable(
    {
      moves: ["Moves", rows.moves.length],
      stuck: ["Cannot leave", rows.stuck.length],
      unprotected: ["Left unprotected", rows.unprotected.length],
    },
    "moves",
  );
  const index = Number(card.selected) - 1;
  const [move, stay] = shown === "moves" ? [rows.moves[index], undefined] : [undefined, rows[shown][index]];
  const rider = store.lsps.byId.value.get(move?.lsps[0] ?? "");
  const [before, after] = useMemo(
    () => (move ? [move.from, move.to].map((placement) => highlightOf(`move ${move.id}`, placement, rider)) : []),
    [move, rider],
  );
  return (
    <>
      <PlanSpectra id={plan.id} before={before} after={after} />
      {shown === "moves" ? (
        <ListCard
          {...card}
          rows={rows.moves}
          columns={moveColumns}
          empty={
            <Empty title="Nothing to move">
              {plan.gain ? "No move was found that makes more room." : "No traffic has to leave."}
            </Empty>
          }
          footer={
            move && (
              <div>
                <p>From: {describeSide(move, "from")}</p>
                <p>To: {describeSide(move, "to")}</p>
              </div>
            )
          }
        />
      ) : (
        <ListCard
          {...card}
          rows={rows[shown]}
          columns={stayColumns}
          empty={null}
          footer={stay && <p>{capitalise(stay.reason)}.</p>}
        />
      )}
    </>
  );
}
