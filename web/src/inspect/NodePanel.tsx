import { useMemo } from "preact/hooks";
import type { NetworkNode } from "../api/types";
import { PeeringItem } from "../domains/PeeringBadge";
import { MaintenanceSection } from "../maintenance/MaintenanceSection";
import { PcepSection } from "../pcep/PcepSection";
import { useHighlight, useNetwork } from "../state/context";
import { loadOf } from "../state/occupancy";
import { viewHref } from "../state/router";
import { canOperate } from "../state/session";
import { lastNodeOf } from "../state/summary";
import { linksOf, outage } from "../state/topology";
import { nameOf, nodeKindNames, number, percent, signallingNames } from "../ui/format";
import { Notice, Ref } from "../ui/parts";
import { AgentSection } from "./AgentSection";
import { History } from "./History";
import { LspList } from "./LspList";
import { Facts, Panel, Section } from "./Panel";
import { StateBadge } from "./StateBadge";
import { StateButton } from "./StateButton";

export function NodePanel({ node }: { node: NetworkNode }) {
  const { store, topology } = useNetwork();
  const { id, lat, lon } = node;
  useHighlight(useMemo(() => ({ key: `node ${id}`, routes: [], nodes: [id], links: [] }), [id]));
  const links = linksOf(topology, "node", id).flatMap((link) => topology.links.get(link) ?? []);
  const ending = store.lsps.all.value.filter((lsp) => lsp.source === id || lastNodeOf(lsp) === id);
  const peerings = store.domain.data.value?.peerings.filter((peering) => peering.node === id) ?? [];
  const actions = (
    <>
      <a class="button" href={viewHref("book", { from: id })}>
        {canOperate.value ? "Book from here" : "Find a path from here"}
      </a>
      <StateButton kind="node" id={id} down={node.admin_state === "down"} />
    </>
  );
  return (
    <Panel kind="Node" title={id} badge={<StateBadge of={node} />} actions={actions}>
      {!node.usable && <Notice tone="bad">{outage(node)}.</Notice>}
      <Facts
        facts={{
          Kind: nameOf(nodeKindNames, node.kind) + (node.converts ? ", converts wavelengths" : ""),
          State: `Admin ${node.admin_state}, operational ${node.oper_state}`,
          Signalling: !node.agent && nameOf(signallingNames, topology.signalling),
          Address: node.address,
          Position: lat !== undefined && lon !== undefined && `${number(lat)}°, ${number(lon)}°`,
        }}
      />
      {node.agent && <AgentSection agent={node.agent} />}
      <PcepSection node={id} />
      {peerings.length > 0 && (
        <Section title="Peerings">
          <ul class="items">
            {peerings.map((peering) => (
              <PeeringItem key={peering.id} peering={peering} />
            ))}
          </ul>
        </Section>
      )}
      <Section title="Links" note={number(links.length)}>
        <ul class="items">
          {links.map((link) => (
            <li key={link.id}>
              <div>
                <Ref to={{ link: link.id }}>{link.id}</Ref>
              </div>
              {link.usable ? (
                <small>{percent(loadOf(store.occupancy.counts.value.get(link.id), topology.grid.slots))} taken</small>
              ) : (
                <StateBadge of={link} />
              )}
            </li>
          ))}
        </ul>
      </Section>
      <Section title="LSPs that end here" note={number(ending.length)}>
        <LspList ids={ending.map((lsp) => lsp.id)} first={6} />
      </Section>
      <MaintenanceSection kind="nodes" id={id} />
      <History kinds={["node", "agent", "pcep"]} subject={id} />
    </Panel>
  );
}
