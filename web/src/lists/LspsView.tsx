import { useMemo } from "preact/hooks";
import { useNetwork } from "../state/context";
import { address, select, setParams, viewHref } from "../state/router";
import { canOperate } from "../state/session";
import { conditions, statusOf } from "../state/summary";
import type { Condition, LspSummary } from "../state/summary";
import { download } from "../ui/download";
import { capitalise, count, labelOf, layerNames, nameOf, number, protectionNames } from "../ui/format";
import { Icon } from "../ui/Icon";
import { Badge, Empty, Ref, SearchBox, Select } from "../ui/parts";
import { searchFor, sortRows } from "../ui/sorting";
import { Table } from "../ui/Table";
import type { Column } from "../ui/Table";
import { toCsv } from "./csv";
import type { CsvValue } from "./csv";

const statusOptions: Record<Exclude<Condition, "other"> | "", string> = {
  "": "Any status",
  down: "Down",
  failed: "Failed",
  preempted: "Preempted",
  rerouted: "Rerouted",
  unprotected: "Unprotected",
  provisioning: "Provisioning",
  releasing: "Releasing",
  healthy: "Healthy",
};

// prettier-ignore
const columns: Column<LspSummary>[] = [
  { key: "name", title: "Name", width: "24%", value: labelOf, cell: (lsp) => <Ref to={{ lsp: lsp.id }}>{labelOf(lsp)}</Ref> },
  { key: "status", title: "Status", width: 136,
    value: (lsp) => conditions.indexOf(statusOf(lsp).condition), cell: (lsp) => <Badge {...statusOf(lsp)} /> },
  { key: "source", title: "From", value: (lsp) => lsp.source, cell: (lsp) => <>{lsp.source}{lsp.across?.ingress && <small> from AS {lsp.across.as_path[0]}</small>}</> },
  { key: "destination", title: "To", value: (lsp) => lsp.destination, cell: (lsp) => <>{lsp.destination}{lsp.across?.egress && <small> in AS {lsp.across.as_path.at(-1)}</small>}</> },
  { key: "layer", title: "Layer", width: 88, from: 900, value: (lsp) => lsp.layer, cell: (lsp) => capitalise(lsp.layer) },
  { key: "protection", title: "Protection", width: 108, from: 640,
    value: (lsp) => lsp.protection, cell: (lsp) => nameOf(protectionNames, lsp.protection) },
  { key: "gbps", title: "Gb/s", width: 76, numeric: true, from: 560, value: (lsp) => lsp.gbps, cell: (lsp) => number(lsp.gbps) },
  { key: "km", title: "km", width: 84, numeric: true, from: 900,
    value: (lsp) => lsp.km ?? 0, cell: (lsp) => (lsp.km === undefined ? "–" : number(Math.round(lsp.km))) },
  { key: "priority", title: "Priority", width: 92, numeric: true, from: 1000,
    value: (lsp) => lsp.setupPriority },
  { key: "id", title: "Id", width: 110, numeric: true, from: 1100, value: (lsp) => lsp.id },
];

const exported: Record<string, (lsp: LspSummary) => CsvValue> = {
  id: (lsp) => lsp.id,
  name: (lsp) => lsp.name,
  source: (lsp) => lsp.source,
  destination: (lsp) => lsp.destination,
  layer: (lsp) => lsp.layer,
  bandwidth_gbps: (lsp) => lsp.gbps,
  protection: (lsp) => lsp.protection,
  state: (lsp) => lsp.state,
  active: (lsp) => lsp.active,
  protected: (lsp) => lsp.protected,
  length_km: (lsp) => lsp.km,
  hops: (lsp) => lsp.activeLinks.length,
  setup_priority: (lsp) => lsp.setupPriority,
  reason: (lsp) => lsp.reason,
};

export function LspsView() {
  const { store } = useNetwork();
  const { q, status, layer, protection, over, sort = "status", lsp: selected } = address.value.params;
  const [all, complete] = [store.lsps.all.value, store.lsps.complete.value];
  const sorted = useMemo(() => sortRows(all, columns, sort), [all, sort]);
  const rows = useMemo(() => {
    const matches = searchFor(q);
    return sorted.filter(
      (lsp) =>
        (!status || statusOf(lsp).condition === status) &&
        (!layer || lsp.layer === layer) &&
        (!protection || lsp.protection === protection) &&
        (!over || lsp.links.includes(over)) &&
        matches(lsp.id, lsp.name, lsp.source, lsp.destination, lsp.customer ?? ""),
    );
  }, [sorted, q, status, layer, protection, over]);
  const exportRows = () => {
    const body = rows.map((lsp) => Object.values(exported).map((value) => value(lsp)));
    download(`${store.name}-lsps.csv`, new Blob([toCsv([Object.keys(exported), ...body])], { type: "text/csv" }));
  };

  return (
    <section class="card list" aria-labelledby="list-title">
      <header>
        <h2 id="list-title">LSPs</h2>
        <SearchBox label="Search names and nodes" value={q} onInput={(text) => setParams({ q: text })} />
        <Select label="Status" value={status} options={statusOptions} onChange={(to) => setParams({ status: to })} />
        <Select
          label="Layer"
          value={layer}
          options={{ "": "Any layer", ...layerNames }}
          onChange={(to) => setParams({ layer: to })}
        />
        <Select
          label="Protection"
          value={protection}
          options={{ "": "Any protection", ...protectionNames }}
          onChange={(to) => setParams({ protection: to })}
        />
        {over && (
          <button type="button" title="Remove this filter" onClick={() => setParams({ over: "" })}>
            Over {over} <Icon name="close" />
          </button>
        )}
      </header>
      {rows.length > 0 ? (
        <Table
          {...{ rows, columns, sort, selected }}
          label="LSPs"
          onSort={(by) => setParams({ sort: by })}
          onSelect={(lsp) => select({ lsp: lsp.id })}
        />
      ) : (
        <NoLsps complete={complete} filtered={all.length > 0} />
      )}
      <footer>
        <span class="muted" role="status">
          {rows.length < all.length && `${number(rows.length)} of `}
          {count(all.length, "LSP")}
          {!complete && ", loading more…"}
        </span>
        <button type="button" disabled={!complete || rows.length === 0} onClick={exportRows}>
          <Icon name="download" /> Export CSV
        </button>
      </footer>
    </section>
  );
}

function NoLsps({ complete, filtered }: { complete: boolean; filtered: boolean }) {
  if (!complete) return <Empty title="Loading…" />;
  if (filtered) {
    return (
      <Empty title="No LSP matches">
        <a href={viewHref("lsps", {})}>Clear the filters</a>
      </Empty>
    );
  }
  return (
    <Empty title="No LSPs yet">
      An LSP is a connection between two nodes, with its route and wavelength.
      {canOperate.value && <a href={viewHref("book", {})}>Book the first one</a>}
    </Empty>
  );
}
