import type { PcepConnection, ReportedLsp } from "../api/types";
import { Facts, Section } from "../inspect/Panel";
import { Refs } from "../inspect/Refs";
import { useNetwork } from "../state/context";
import { capitalise, dateTime, number, slotRange } from "../ui/format";
import { useShowMore } from "../ui/more";
import { Badge, Notice, Ref } from "../ui/parts";

export function ConnectionBadge({ state }: Pick<PcepConnection, "state">) {
  return <Badge tone={state === "up" ? "good" : "busy"} label={capitalise(state)} />;
}

export function abilitiesOf({ drives, stateful, updates, initiates, gmpls, tls }: PcepConnection): string {
  const abilities = [
    stateful ? "Stateful" : "Stateless",
    updates && "updates",
    initiates && "initiation",
    gmpls && "GMPLS",
    tls && "TLS",
    drives && "drives the node",
  ];
  return abilities.filter(Boolean).join(", ");
}

export function Clashes({ clashes }: { clashes: ReportedLsp[] }) {
  const [shown, more] = useShowMore(clashes, 12);
  return (
    <>
      {shown.map(({ node, name, clash, hops, in_the_way }) => (
        <Notice key={JSON.stringify([node, name])} tone="warn" title={`Clash: ${name} at ${node}`}>
          {capitalise(clash ?? "")}.
          {hops.length > 0 && (
            <p>
              Reported on{" "}
              {hops.flatMap(({ link, slot, slots }, index) => [
                index > 0 && "; ",
                <Ref to={{ link, slot: String(slot) }}>
                  {link}, {slotRange(slot, slots)}
                </Ref>,
              ])}
            </p>
          )}
          {in_the_way.length > 0 && (
            <p>
              In the way: <Refs lsps={in_the_way} />
            </p>
          )}
        </Notice>
      ))}
      {more}
    </>
  );
}

/** A node's PCEP client, if it has one. Its clashes outlast its connection. */
export function PcepSection({ node }: { node: string }) {
  const pcep = useNetwork().store.pcep.data.value;
  const connections = pcep?.connections.filter((connection) => connection.node === node) ?? [];
  const clashes = pcep?.clashes.filter((clash) => clash.node === node) ?? [];
  if (connections.length + clashes.length === 0) return null;
  return (
    <Section title="PCEP client" note={connections.length === 0 ? "not connected" : undefined}>
      {connections.map((connection) => (
        <Facts
          key={connection.id}
          facts={{
            Status: <ConnectionBadge state={connection.state} />,
            From: connection.address,
            Offers: abilitiesOf(connection),
            Since: dateTime(connection.since),
            "Last heard": dateTime(connection.last_seen),
            Timers: `Keepalive ${connection.keepalive_s} s, dead ${connection.dead_timer_s} s`,
            Messages: `${number(connection.messages_received)} received, ${number(connection.messages_sent)} sent`,
            LSPs: number(connection.lsps),
            "Held by": connection.replica,
          }}
        />
      ))}
      <Clashes clashes={clashes} />
    </Section>
  );
}
