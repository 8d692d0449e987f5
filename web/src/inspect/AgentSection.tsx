import { useCallback } from "preact/hooks";
import type { Agent } from "../api/types";
import { useNetwork } from "../state/context";
import { agentFault } from "../state/topology";
import { dateTime, slotRange } from "../ui/format";
import { useResource } from "../ui/hooks";
import { Badge, Notice, Ref } from "../ui/parts";
import { Facts, Section } from "./Panel";

export function AgentSection({ agent: listed }: { agent: Agent }) {
  const { store } = useNetwork();
  // What an agent says of its switch can change without an event about its node.
  const read = useCallback(() => store.api.node(listed.node), [store, listed.node]);
  const agent = useResource(read, store.revision.value).data?.agent ?? listed;
  const { connected, since, last_seen, condition } = agent;
  const fault = agentFault(agent);
  const { dark_links: dark = [], foreign = [] } = condition ?? {};
  return (
    <Section title="Agent">
      {fault && (
        <Notice tone="warn">
          {connected
            ? "It is connected, but has not reported on its switch. If that lasts, see its log: its driver may not work."
            : "While it is away, no new route is set up from here and its alarms go unheard."}
        </Notice>
      )}
      <Facts
        facts={{
          Status: <Badge tone={fault ? "warn" : "good"} label={fault ?? "Connected"} />,
          Since: since && dateTime(since),
          "Last heard": !connected && last_seen && dateTime(last_seen),
          Switch: condition?.failed ? "Failed" : !fault && "Working",
          "No light on":
            dark.length > 0 &&
            dark.map((link) => (
              <div key={link}>
                <Ref to={{ link }}>{link}</Ref>
              </div>
            )),
          "Foreign light":
            foreign.length > 0 &&
            foreign.map(({ link, slot, slots }) => (
              <div key={`${slot} ${link}`}>
                <Ref to={{ link, slot: String(slot) }}>
                  {link}, {slotRange(slot, slots)}
                </Ref>
              </div>
            )),
        }}
      />
    </Section>
  );
}
