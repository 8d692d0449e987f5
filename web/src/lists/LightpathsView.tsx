import { useEffect, useMemo } from "preact/hooks";
import { LightpathFill } from "../inspect/LightpathPanel";
import { useNetwork } from "../state/context";
import type { LightpathSummary } from "../state/lightpaths";
import { address, select, setParams } from "../state/router";
import { capitalise, count, layerNames, nameOf, percent, protectionNames, rate, thz } from "../ui/format";
import { Badge, Empty, Ref, SearchBox, Select } from "../ui/parts";
import { searchFor, sortRows } from "../ui/sorting";
import { Table } from "../ui/Table";
import type { Column } from "../ui/Table";

// prettier-ignore
const columns: Column<LightpathSummary>[] = [
  { key: "id", title: "Lightpath", width: 104, value: (l) => l.id, cell: (l) => <Ref to={{ lightpath: l.id }}>{l.id}</Ref> },
  { key: "status", title: "Status", width: 132, value: (l) => l.status.label, cell: (l) => <Badge {...l.status} /> },
  { key: "from", title: "From", value: (l) => l.from },
  { key: "to", title: "To", value: (l) => l.to },
  { key: "fill", title: "Filled", width: 230, value: (l) => l.load / l.capacity, cell: (l) => <LightpathFill {...l} /> },
  { key: "layer", title: "Layer", width: 88, from: 900, value: (l) => l.layer, cell: (l) => capitalise(l.layer) },
  { key: "protection", title: "Protection", width: 108, from: 1000,
    value: (l) => l.protection, cell: (l) => nameOf(protectionNames, l.protection) },
  { key: "lsps", title: "LSPs", width: 72, numeric: true, from: 700, value: (l) => l.lsps },
  { key: "hops", title: "Hops", width: 76, numeric: true, from: 1100, value: (l) => l.hops },
  { key: "thz", title: "THz", width: 100, numeric: true, from: 1100, value: (l) => l.thz, cell: (l) => thz(l.thz) },
];

export function LightpathsView() {
  const { store } = useNetwork();
  const { q, layer, sort = "fill", lightpath: selected } = address.value.params;
  const [byId, complete] = [store.lightpaths.byId.value, store.lightpaths.complete.value];
  useEffect(() => {
    store.showLightpaths(true);
    return () => store.showLightpaths(false);
  }, [store]);
  const sorted = useMemo(() => sortRows([...byId.values()], columns, sort), [byId, sort]);
  const { rows, load, capacity } = useMemo(() => {
    const matches = searchFor(q);
    const rows = sorted.filter((l) => (!layer || l.layer === layer) && matches(l.id, l.from, l.to));
    const total = (of: "load" | "capacity") => rows.reduce((sum, lightpath) => sum + lightpath[of], 0);
    return { rows, load: total("load"), capacity: total("capacity") };
  }, [sorted, q, layer]);

  return (
    <section class="card list" aria-labelledby="list-title">
      <header>
        <h2 id="list-title">Lightpaths</h2>
        <SearchBox label="Search ids and nodes" value={q} onInput={(text) => setParams({ q: text })} />
        <Select
          label="Layer"
          value={layer}
          options={{ "": "Any layer", ...layerNames }}
          onChange={(to) => setParams({ layer: to })}
        />
      </header>
      {rows.length > 0 ? (
        <Table
          {...{ rows, columns, sort, selected }}
          label="Lightpaths"
          onSort={(by) => setParams({ sort: by })}
          onSelect={(lightpath) => select({ lightpath: lightpath.id })}
        />
      ) : (
        <Empty title={!complete ? "Loading…" : byId.size > 0 ? "No lightpath matches" : "No lightpaths yet"}>
          {complete && "A lightpath is lit when an LSP needs it. Packet LSPs share one until it is full."}
        </Empty>
      )}
      <footer>
        <span class="muted" role="status">
          {count(rows.length, "lightpath")}
          {!complete && ", loading more…"}
          {complete && capacity > 0 && `, ${percent(load / capacity)} of ${rate(capacity)} filled`}
        </span>
      </footer>
    </section>
  );
}
