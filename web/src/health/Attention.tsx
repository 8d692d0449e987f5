import type { ComponentChildren } from "preact";
import type { Agent, Link, NetworkNode, ReportedLsp } from "../api/types";
import { PeeringItem } from "../domains/PeeringBadge";
import { LspList } from "../inspect/LspList";
import { RiskGroupItem } from "../inspect/RiskGroupItem";
import { StateBadge } from "../inspect/StateBadge";
import { WindowItem } from "../maintenance/WindowBadge";
import { useNetwork } from "../state/context";
import { peeringFault } from "../state/domain";
import { viewHref } from "../state/router";
import { canOperate } from "../state/session";
import { faultyAgents, outage } from "../state/topology";
import { capitalise, number, when } from "../ui/format";
import { useShowMore } from "../ui/more";
import { Badge, Notice, Ref } from "../ui/parts";

export function Attention() {
  const { store, topology } = useNetwork();
  const { down, failed, preempted, rerouted, unprotected } = store.health.value;
  const lsps = [...down, ...failed, ...preempted, ...rerouted, ...unprotected].map((lsp) => lsp.id);
  // Only causes are listed: a link that is down with its node would repeat the node.
  const elements = [...topology.nodes.values(), ...topology.links.values()].filter(
    (element) => element.admin_state !== "up" || element.oper_state !== "up",
  );
  const agents = faultyAgents(topology);
  const windows = store.windows.data.value?.filter(({ state }) => state === "active") ?? [];
  const peerings = store.domain.data.value?.peerings.filter(peeringFault) ?? [];
  const clashes = store.pcep.data.value?.clashes ?? [];
  const total = [elements, agents, topology.downSrlgs, windows, peerings, clashes, lsps].flat().length;
  return (
    <section class="card attention" aria-labelledby="attention-title">
      <header>
        <h2 id="attention-title">Needs attention</h2>
        {total > 0 && <span class="muted">{number(total)}</span>}
      </header>
      <div class="panel-body" tabIndex={0}>
        {total === 0 && <AllWell />}
        <Group of={topology.downSrlgs} item={(id) => <RiskGroupItem key={id} id={id} />} />
        <Group of={elements} item={elementItem} />
        <Group of={windows} item={(window) => <WindowItem key={window.id} window={window} />} />
        <Group of={peerings} item={(peering) => <PeeringItem key={peering.id} peering={peering} />} />
        <Group of={clashes} item={clashItem} />
        <Group of={agents} item={agentItem} />
        {lsps.length > 0 && <LspList ids={lsps} />}
      </div>
    </section>
  );
}

/** Only the first few of a kind are named, so that the other kinds stay in sight. */
function Group<T>({ of, item }: { of: T[]; item: (one: T) => ComponentChildren }) {
  const [shown, more] = useShowMore(of, 5);
  if (of.length === 0) return null;
  return (
    <ul class="items">
      {shown.map(item)}
      {more && <li>{more}</li>}
    </ul>
  );
}

function elementItem(element: Link | NetworkNode) {
  const kind = "a" in element ? "link" : "node";
  return (
    <li key={`${kind} ${element.id}`}>
      <div>
        <Ref to={{ [kind]: element.id }}>{element.id}</Ref>
        <small>{outage(element)}</small>
      </div>
      <StateBadge of={element} />
    </li>
  );
}

function clashItem({ node, name, clash }: ReportedLsp) {
  return (
    <li key={JSON.stringify([node, name])}>
      <div>
        <Ref to={{ node }}>
          {name} at {node}
        </Ref>
        <small title={clash ?? ""}>{capitalise(clash ?? "")}</small>
      </div>
      <Badge tone="bad" label="PCEP clash" />
    </li>
  );
}

function agentItem({ node, connected, since }: Agent) {
  return (
    <li key={node}>
      <div>
        <Ref to={{ node }}>{node}</Ref>
        <small>
          {since ? `${connected ? "Connected" : "Disconnected"} since ${when(since)}` : "It has never connected"}
        </small>
      </div>
      <Badge tone="warn" label={connected ? "No report yet" : "No agent"} />
    </li>
  );
}

function AllWell() {
  const { store } = useNetwork();
  if (!store.lsps.complete.value) return <p class="muted">Reading the LSPs…</p>;
  if (store.lsps.all.value.length === 0) {
    return (
      <Notice tone="plain" title="No LSPs yet">
        Every node and link is up. {canOperate.value && <a href={viewHref("book", {})}>Book the first LSP.</a>}
      </Notice>
    );
  }
  return (
    <Notice tone="good" title="Nothing is down or unprotected">
      {canOperate.value && "To see protection at work, select a link and fail it."}
    </Notice>
  );
}
