import { useMemo } from "preact/hooks";
import type { Link, SlotCounts } from "../api/types";
import { MaintenanceSection } from "../maintenance/MaintenanceSection";
import { directionOf } from "../spectrum/cells";
import { useHighlight, useNetwork } from "../state/context";
import { viewHref } from "../state/router";
import { outage } from "../state/topology";
import { km, nameOf, number, slotUseNames } from "../ui/format";
import { Notice, Ref } from "../ui/parts";
import { History } from "./History";
import { LspList } from "./LspList";
import { Facts, Panel, Section } from "./Panel";
import { RiskGroupItem } from "./RiskGroupItem";
import { StateBadge } from "./StateBadge";
import { StateButton } from "./StateButton";

export function useLinkHighlight(id: string): void {
  useHighlight(useMemo(() => ({ key: `link ${id}`, routes: [], nodes: [], links: [id] }), [id]));
}

export function LinkPanel({ link }: { link: Link }) {
  const { store, topology } = useNetwork();
  const { id, a, z } = link;
  useLinkHighlight(id);
  const lsps = store.lsps.all.value;
  const users = useMemo(() => lsps.filter((lsp) => lsp.links.includes(id)).map((lsp) => lsp.id), [lsps, id]);
  const parallel = [...topology.links.values()].filter(
    (other) => other !== link && ((other.a === a && other.z === z) || (other.a === z && other.z === a)),
  );
  const window = store.drained.value?.get(id);
  const actions = (
    <>
      <a class="button" href={viewHref("lsps", { over: id })}>
        List its LSPs
      </a>
      <StateButton kind="link" id={id} down={link.admin_state === "down"} />
    </>
  );
  return (
    <Panel kind="Link" title={id} badge={<StateBadge of={link} />} actions={actions}>
      {!link.usable && (
        <Notice tone="bad">
          {outage(link)}.{link.oper_state !== "up" && " It clears by itself when the light returns."}
        </Notice>
      )}
      {window && (
        <Notice tone="warn">
          Traffic is kept off it for the maintenance window <Ref to={{ window: window.id }}>{window.id}</Ref>.
        </Notice>
      )}
      <Facts
        facts={{
          Between: (
            <>
              <Ref to={{ node: a }}>{a}</Ref> and <Ref to={{ node: z }}>{z}</Ref>
            </>
          ),
          Length: `${km(link.length_km)}, cost ${number(link.cost)}`,
          State: `Admin ${link.admin_state}, operational ${link.oper_state}`,
          "Parallel to":
            parallel.length > 0 &&
            parallel.map((other) => (
              <div key={other.id}>
                <Ref to={{ link: other.id }}>{other.id}</Ref>
              </div>
            )),
        }}
      />
      <Section title="Slots" note={`${topology.grid.slots} each way`}>
        {store.occupancy.counts.value.get(id)?.map((counts, lane) => (
          <SlotBar key={lane} label={directionOf(link, lane)} counts={counts} />
        ))}
      </Section>
      {link.srlgs.length > 0 && (
        <Section title="Shared risk groups">
          <ul class="items">
            {link.srlgs.map((srlg) => (
              <RiskGroupItem key={srlg} id={srlg} />
            ))}
          </ul>
        </Section>
      )}
      <Section title="LSPs with a route here" note={number(users.length)}>
        <LspList ids={users} first={6} />
      </Section>
      <MaintenanceSection kind="links" id={id} />
      <History kinds={["link"]} subject={id} />
    </Panel>
  );
}

function SlotBar({ label, counts }: { label: string; counts: SlotCounts }) {
  const order = [...Object.keys(slotUseNames), "free"] as (keyof SlotCounts)[];
  const uses = order.filter((use) => counts[use] > 0);
  return (
    <div class="slot-bar">
      <p>
        <span class="clip">{label}</span> <small>{counts.free} free</small>
      </p>
      <div aria-hidden="true">
        {uses.map((use) => (
          <span key={use} class={use} style={{ flexGrow: String(counts[use]) }} />
        ))}
      </div>
      <small>
        {uses
          .filter((use) => use !== "free")
          .map((use) => `${counts[use]} ${nameOf(slotUseNames, use).toLowerCase()}`)
          .join(", ")}
      </small>
    </div>
  );
}
