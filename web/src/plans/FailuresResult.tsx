import { useCallback, useMemo } from "preact/hooks";
import type { FailureForecast, Plan } from "../api/types";
import { Refs } from "../inspect/Refs";
import type { Hit } from "../map/geometry";
import { MapCard } from "../map/MapCard";
import type { Shading } from "../map/shading";
import { useHighlight, useNetwork } from "../state/context";
import { highlightOfElements } from "../state/highlight";
import { go, paramsHref } from "../state/router";
import { capitalise, count, describeElements, number, rate } from "../ui/format";
import { ListCard } from "../ui/ListCard";
import { Empty } from "../ui/parts";
import type { Column } from "../ui/Table";
import { chooseTable, numbered, RowLink } from "./rows";
import type { Numbered } from "./rows";

const numberedOnMap = 5;
const fates = ["lost", "restored", "switched"] as const;

// prettier-ignore
const columns: Column<Numbered<FailureForecast>>[] = [
  { key: "rank", title: "Rank", width: 64, value: (f) => f.id },
  { key: "failure", title: "Failure of", value: describeElements, cell: (f) => <RowLink id={f.id}>{describeElements(f)}</RowLink> },
  { key: "gbps", title: "Gb/s lost", width: 88, numeric: true, value: (f) => f.lost_gbps, cell: (f) => number(f.lost_gbps) },
  ...fates.map((fate): Column<FailureForecast> => (
    { key: fate, title: capitalise(fate), width: fate === "lost" ? 60 : 88, numeric: true, from: fate === "lost" ? 0 : 520, value: (f) => f[fate], cell: (f) => number(f[fate]) })),
];

function isAlone({ links = [], nodes = [], srlgs = [] }: FailureForecast, kind: "links" | "nodes"): boolean {
  return links.length + nodes.length + srlgs.length === 1 && (kind === "links" ? links : nodes).length === 1;
}

/** By the traffic that a cut would lose or, where no cut loses any, by the LSPs that it would move. */
function shadingOf(weakest: Plan["weakest_links"], untouched: (link: string) => string): Shading {
  const byLink = new Map(weakest.map((weak) => [weak.link, weak]));
  const losing = weakest.some(({ lost }) => lost > 0);
  const harm = (link: string) => {
    const weak = byLink.get(link);
    return weak ? (losing ? weak.lost_gbps : weak.restored + weak.switched) : 0;
  };
  const most = weakest.reduce((worst, { link }) => Math.max(worst, harm(link)), 0);
  return {
    least: losing ? "A cut loses: nothing" : "A cut moves: nothing",
    most: losing ? rate(most) : count(most, "LSP"),
    // The first step of the ramp is kept for no harm at all.
    shareOf: (link) => (harm(link) > 0 ? 0.2 + (0.8 * harm(link)) / most : 0),
    describe(link) {
      const weak = byLink.get(link);
      return weak ? `If cut: ${fates.map((fate) => `${number(weak[fate])} ${fate}`).join(", ")}` : untouched(link);
    },
    ranked: weakest
      .slice(0, numberedOnMap)
      .map(({ link }) => link)
      .filter((link) => harm(link) > 0),
  };
}

export function FailuresResult({ plan }: { plan: Plan }) {
  const { topology } = useNetwork();
  const tables = useMemo(
    () => ({
      links: numbered(plan.failures.filter((failure) => isAlone(failure, "links"))),
      all: numbered(plan.failures),
    }),
    [plan],
  );
  const shading = useMemo(() => {
    const tried = new Set(tables.links.flatMap(({ links }) => links));
    const untouched = (link: string) => (tried.has(link) ? "A cut touches no LSP" : "Not tried alone");
    return tried.size > 0 ? shadingOf(plan.weakest_links, untouched) : undefined;
  }, [plan, tables]);
  const others = tables.all.length > tables.links.length;
  const { shown, card } = chooseTable(
    { links: ["Weakest links", tables.links.length], all: ["All failures", others ? tables.all.length : 0] },
    "all",
  );
  const rows = tables[shown];
  const failure = rows.length === 1 ? rows[0] : rows[Number(card.selected) - 1];
  useHighlight(
    useMemo(
      () => failure && highlightOfElements(`failure ${shown} ${failure.id}`, topology, failure),
      [failure, shown, topology],
    ),
  );
  const onPick = useCallback(
    (hit: Hit | undefined) => {
      const [table, kind, id] = hit?.node
        ? (["all", "nodes", hit.node] as const)
        : (["links", "links", hit?.link] as const);
      const row = tables[table].find((tried) => isAlone(tried, kind) && tried[kind]?.[0] === id)?.id;
      go(paramsHref(row ? { table, row } : { row }));
    },
    [tables],
  );
  return (
    <div class="forecast">
      <MapCard shading={shading} onPick={onPick} />
      <ListCard
        {...card}
        rows={rows}
        columns={columns}
        empty={<Empty title="No failure was tried" />}
        footer={
          failure ? <Fates failure={failure} /> : <span class="muted">Worst first. Choose one to see its LSPs.</span>
        }
      />
    </div>
  );
}

function Fates({ failure }: { failure: FailureForecast }) {
  const met = fates.filter((fate) => failure[fate] > 0);
  return (
    <div>
      <strong>{describeElements(failure)}</strong>
      {met.length === 0 && <p>Its failure touches no LSP.</p>}
      {met.map((fate) => (
        <p key={fate}>
          {number(failure[fate])} {fate}: <Refs lsps={failure[`${fate}_lsps`]} />
        </p>
      ))}
      {failure.truncated && <p class="muted">Not every LSP is named. Plan this failure alone to see them all.</p>}
    </div>
  );
}
