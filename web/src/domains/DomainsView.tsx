import { useMemo } from "preact/hooks";
import { explain } from "../api/errors";
import type { Across, Peering } from "../api/types";
import { MapCard } from "../map/MapCard";
import { useNetwork } from "../state/context";
import type { DomainState } from "../state/domain";
import { address, select, viewHref } from "../state/router";
import { canOperate } from "../state/session";
import { conditions, statusOf } from "../state/summary";
import type { LspSummary } from "../state/summary";
import { capitalise, labelOf } from "../ui/format";
import { Icon } from "../ui/Icon";
import { ListCard } from "../ui/ListCard";
import { useShowMore } from "../ui/more";
import { Badge, Empty, Ref } from "../ui/parts";
import type { Column } from "../ui/Table";
import { LearntRoutes } from "./LearntRoutes";
import { asPath, modeOf, phaseOf } from "./names";
import { PeeringBadge } from "./PeeringBadge";
import { useWavelengths, WavelengthCells, WavelengthLegend } from "./wavelengths";

type Row = LspSummary & { across: Across };

/** Each peering that is shown is polled. */
const shownPeerings = 6;

const refusal = (lsp: Row) => capitalise(lsp.across.refusals.at(-1)?.detail ?? "");

// prettier-ignore
const columns: Column<Row>[] = [
  { key: "name", title: "Name", width: 150, value: labelOf, cell: (lsp) => <Ref to={{ lsp: lsp.id }}>{labelOf(lsp)}</Ref> },
  { key: "status", title: "Status", width: 124,
    value: (lsp) => conditions.indexOf(statusOf(lsp).condition), cell: (lsp) => <Badge {...statusOf(lsp)} /> },
  { key: "role", title: "We are", width: 96, from: 1200, value: (lsp) => lsp.across.role, cell: (lsp) => capitalise(lsp.across.role) },
  { key: "customer", title: "Customer", width: 100, from: 1300, value: (lsp) => lsp.customer ?? "" },
  { key: "destination", title: "To", width: 116, from: 1000, value: (lsp) => lsp.destination },
  { key: "path", title: "AS path", width: 190, value: (lsp) => asPath(lsp.across.as_path) },
  { key: "mode", title: "Mode", width: 104, from: 900, value: (lsp) => modeOf(lsp.across) },
  { key: "phase", title: "Phase", width: 96, from: 700, value: (lsp) => phaseOf(lsp.across) },
  { key: "refusal", title: "Last refusal", from: 600, value: refusal, cell: (lsp) => <span title={refusal(lsp)}>{refusal(lsp)}</span> },
];

export function DomainsView() {
  const { store } = useNetwork();
  const [domain, error] = [store.domain.data.value, store.domain.error.value];
  const [all, complete] = [store.lsps.all.value, store.lsps.complete.value];
  const rows = useMemo(() => all.filter((lsp): lsp is Row => lsp.across !== undefined).reverse(), [all]);
  if (!domain) {
    return (
      <section class="card" aria-label="Domains">
        {domain === null ? (
          <Empty title="This network is not a domain">
            <span>
              With an AS number and peerings, it can set up lightpaths through other operators' networks. See{" "}
              <code>pce domain --help</code>.
            </span>
          </Empty>
        ) : (
          <Empty title={error ? explain(error) : "Loading…"} />
        )}
      </section>
    );
  }
  return (
    <div class="domains">
      <MapCard />
      <Peerings domain={domain} />
      <ListCard
        title="LSPs across domains"
        rows={complete ? rows : undefined}
        columns={columns}
        selected={address.value.params.lsp}
        onSelect={({ id }) => select({ lsp: id })}
        controls={
          canOperate.value && (
            <a class="button" href={viewHref("book", {})}>
              <Icon name="plus" /> Book to another domain
            </a>
          )
        }
        empty={
          <Empty title="No LSP crosses a border">
            One does when its destination is an address within a learnt route.
          </Empty>
        }
      />
    </div>
  );
}

function Peerings({ domain }: { domain: DomainState }) {
  const { asn, prefixes, peerings } = domain;
  const [shown, more] = useShowMore(peerings, shownPeerings, shownPeerings);
  return (
    <section class="card peerings" aria-label="Peerings">
      <header>
        <h2>Peerings of AS {asn}</h2>
        <span class="muted clip" title={prefixes.join(", ")}>
          Advertises {prefixes.join(", ") || "nothing"}
        </span>
      </header>
      <div class="panel-body" tabIndex={0}>
        {peerings.length === 0 && (
          <Empty title="No peerings yet">
            <span>
              A peering joins a border node to another domain. See <code>pce peering --help</code>.
            </span>
          </Empty>
        )}
        {shown.map((peering) => (
          <PeeringSummary key={peering.id} peering={peering} />
        ))}
        {more}
      </div>
      <footer>
        <WavelengthLegend />
      </footer>
    </section>
  );
}

function PeeringSummary({ peering }: { peering: Peering }) {
  const { id, node, asn, status } = peering;
  const { data: table, error } = useWavelengths(id);
  return (
    <section class="section">
      <header>
        <h3>
          <Ref to={{ peering: id }}>{id}</Ref>{" "}
          <span>
            {node} to AS {asn}
          </span>
        </h3>
        <PeeringBadge peering={peering} />
      </header>
      {status.reason && <small>{capitalise(status.reason)}.</small>}
      {table ? <WavelengthCells table={table} /> : <p class="muted">{error ? explain(error) : "Loading…"}</p>}
      <LearntRoutes peering={peering} first={3} />
    </section>
  );
}
