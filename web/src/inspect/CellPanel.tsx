import { useEffect } from "preact/hooks";
import type { Link } from "../api/types";
import { describeSlot, describeUse, directionOf, runAt } from "../spectrum/cells";
import { useNetwork } from "../state/context";
import { number, thz } from "../ui/format";
import { Ref } from "../ui/parts";
import { useLinkHighlight } from "./LinkPanel";
import { LightpathItem } from "./LightpathPanel";
import { LspList } from "./LspList";
import { Facts, Panel, Section } from "./Panel";

/** One slot of one fibre, and who holds it. */
export function CellPanel({ link, lane, slot }: { link: Link; lane: number; slot: number }) {
  const { store, topology } = useNetwork();
  const { occupancy } = store;
  useLinkHighlight(link.id);
  useEffect(() => {
    const watcher = {};
    occupancy.watch(watcher, [link.id]);
    return () => occupancy.watch(watcher, []);
  }, [occupancy, link.id]);
  const runs = occupancy.runsVersion.value > 0 ? occupancy.runsOf(link.id) : undefined;
  const run = runAt(runs?.[lane], slot);
  return (
    <Panel kind="Spectrum" title={describeSlot(topology.grid, slot)}>
      <Facts
        facts={{
          Link: <Ref to={{ link: link.id }}>{link.id}</Ref>,
          Direction: directionOf(link, lane),
          Use: runs ? describeUse(run) : "Loading…",
          Channel: run && run.use !== "blocked" && `${number(run.width_ghz)} GHz wide at ${thz(run.center_thz)} THz`,
        }}
      />
      {run && run.lsps.length > 0 && (
        <>
          <Section title="LSPs" note={number(run.lsps.length)}>
            <LspList ids={run.lsps} />
          </Section>
          <Section title="Lightpaths" note={number(run.lightpaths.length)}>
            {run.lightpaths.map((id) => (
              <LightpathItem key={id} id={id} />
            ))}
          </Section>
        </>
      )}
    </Panel>
  );
}
