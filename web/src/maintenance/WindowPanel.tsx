import { useMemo } from "preact/hooks";
import type { Stay } from "../api/types";
import { History } from "../inspect/History";
import { AbsentPanel, Facts, Panel, Section } from "../inspect/Panel";
import { Refs } from "../inspect/Refs";
import { useHighlight, useNetwork } from "../state/context";
import { highlightOfElements } from "../state/highlight";
import { canOperate } from "../state/session";
import { ask, perform } from "../ui/dialogs";
import { capitalise, count, dateTime, number } from "../ui/format";
import { useShowMore } from "../ui/more";
import { Badge, Notice } from "../ui/parts";
import { windowStatus } from "./WindowBadge";

export function WindowPanel({ id }: { id: string }) {
  const { store, topology } = useNetwork();
  const windows = store.windows.data.value;
  const window = windows?.find((known) => known.id === id);
  useHighlight(useMemo(() => window && highlightOfElements(`window ${id}`, topology, window), [id, topology, window]));
  if (!window)
    return <AbsentPanel kind="Maintenance window" id={id} error={store.windows.error.value} gone={Boolean(windows)} />;

  const active = window.state === "active";
  const cancel = async () => {
    const body = (
      <p>
        {active
          ? "Traffic returns to its elements now, so the work on them must be over."
          : "No traffic will be moved for it."}
      </p>
    );
    const [title, action] = active ? [`End ${id} now?`, "End now"] : [`Call off ${id}?`, "Call off"];
    if (await ask({ title, body, action })) await perform(store.api.cancelWindow(id), `Cancelled ${id}.`);
  };
  const actions = canOperate.value && (active || window.state === "scheduled") && (
    <button type="button" class="danger" onClick={() => void cancel()}>
      {active ? "End now…" : "Call off…"}
    </button>
  );
  return (
    <Panel kind="Maintenance window" title={id} badge={<Badge {...windowStatus(window)} />} actions={actions}>
      {active && (
        <Notice tone={window.drained ? "good" : "warn"}>
          {window.drained
            ? "No traffic is left on its elements."
            : "Routes still cross its elements, and work on them could cut traffic."}
        </Notice>
      )}
      <Facts
        facts={{
          On: <Refs links={window.links} nodes={window.nodes} srlgs={window.srlgs} />,
          Starts: dateTime(window.starts_at),
          Ends: dateTime(window.ends_at),
          Cancelled: window.cancelled_at && dateTime(window.cancelled_at),
          "To go back": window.displaced.length > 0 && count(window.displaced.length, "lightpath"),
          Scheduled: `${dateTime(window.created_at)} by ${window.created_by}`,
        }}
      />
      <Stays title="Cannot leave" stays={window.stuck} />
      <Stays title="Left unprotected" stays={window.unprotected} />
      <History kinds={["maintenance"]} subject={id} />
    </Panel>
  );
}

function Stays({ title, stays }: { title: string; stays: Stay[] }) {
  const [shown, more] = useShowMore(stays, 12);
  if (stays.length === 0) return null;
  return (
    <Section title={title} note={number(stays.length)}>
      <ul class="items wrapping">
        {shown.map(({ lightpath, lsps, reason }) => (
          <li key={lightpath}>
            <div>
              <Refs lsps={lsps} />
              <small>{capitalise(reason)}</small>
            </div>
          </li>
        ))}
        {more && <li>{more}</li>}
      </ul>
    </Section>
  );
}
