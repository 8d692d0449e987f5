import type { PcepConnection } from "../api/types";
import { useNetwork } from "../state/context";
import { address, select } from "../state/router";
import { dateTime, number } from "../ui/format";
import { ListCard } from "../ui/ListCard";
import { Empty, Ref } from "../ui/parts";
import type { Column } from "../ui/Table";
import { abilitiesOf, Clashes, ConnectionBadge } from "./PcepSection";

// prettier-ignore
const columns: Column<PcepConnection>[] = [
  { key: "node", title: "Node", width: "16%", value: (c) => c.node, cell: (c) => <Ref to={{ node: c.node }}>{c.node}</Ref> },
  { key: "status", title: "Status", width: 136, value: (c) => c.state, cell: (c) => <ConnectionBadge state={c.state} /> },
  { key: "address", title: "From", width: 170, from: 700, value: (c) => c.address },
  { key: "offers", title: "Offers", value: abilitiesOf },
  { key: "since", title: "Since", width: 180, from: 1000, value: (c) => c.since, cell: (c) => dateTime(c.since) },
  { key: "lsps", title: "LSPs", width: 68, numeric: true, value: (c) => c.lsps, cell: (c) => number(c.lsps) },
  { key: "clashes", title: "Clashes", width: 92, numeric: true, value: (c) => c.clashes, cell: (c) => number(c.clashes) },
];

export function PcepView() {
  const { data, error } = useNetwork().store.pcep;
  const { connections, clashes = [] } = data.value ?? {};
  return (
    <>
      {clashes.length > 0 && (
        <section class="card clashes" aria-label="Clashes">
          <header>
            <h2>Clashes</h2>
            <span class="muted">LSPs that clients report, and that the inventory cannot hold</span>
          </header>
          <div class="panel-body" tabIndex={0}>
            <Clashes clashes={clashes} />
          </div>
        </section>
      )}
      <ListCard
        title="PCEP connections"
        rows={connections}
        columns={columns}
        error={error.value}
        selected={connections?.find(({ node }) => node === address.value.params.node)?.id}
        onSelect={({ node }) => select({ node })}
        empty={
          <Empty title="No PCEP client is connected">
            <span>
              A node can connect from its address to a server started with <code>--pcep-listen</code>.
            </span>
          </Empty>
        }
      />
    </>
  );
}
