import { useCallback, useEffect, useMemo, useState } from "preact/hooks";
import { hasStatus } from "../api/errors";
import type { Lsp } from "../api/types";
import { AcrossSection } from "../domains/AcrossSection";
import { useHighlight, useNetwork } from "../state/context";
import { highlightOfLsp, routesOf } from "../state/highlight";
import { select } from "../state/router";
import { canOperate } from "../state/session";
import { statusOf, wantsBackup } from "../state/summary";
import { capitalise, dateTime, labelOf, nameOf, protectionNames, rate, waysOf } from "../ui/format";
import { useResource } from "../ui/hooks";
import { Badge, Notice, Ref } from "../ui/parts";
import { History } from "./History";
import { LightpathItem } from "./LightpathPanel";
import { LspList } from "./LspList";
import { AbsentPanel, Facts, Panel, Section } from "./Panel";
import { ReleaseButton } from "./ReleaseButton";
import { Routes } from "./Routes";

const waits: Partial<Record<string, string>> = {
  provisioning: "It is booked, and waiting for the switches to confirm its routes.",
  releasing: "It is waiting for the switches to confirm that its light has gone.",
};

const waitAcross = "It is waiting for every domain on its way to admit it and set its switches.";

const constraintNames = {
  include_nodes: "Passes",
  exclude_nodes: "Avoids nodes",
  exclude_links: "Avoids links",
  exclude_srlgs: "Avoids risk groups",
  diverse_from: "Diverse from",
  max_km: "At most, km",
  max_hops: "At most, hops",
  max_latency_ms: "At most, ms",
};

export function LspPanel({ id }: { id: string }) {
  const { store } = useNetwork();
  const read = useCallback(() => store.api.lsp(id), [store, id]);
  // A route's status has no event of its own, so each round of reading includes this LSP.
  const { data: lsp, error } = useResource(read, store.revision.value);
  const [released, setReleased] = useState(false);
  useEffect(() => {
    if (released && hasStatus(error, 404)) select({});
  }, [released, error]);
  useHighlight(useMemo(() => lsp && highlightOfLsp(lsp.id, lsp), [lsp]));
  if (!lsp) return <AbsentPanel kind="LSP" id={id} error={error} />;

  const title = labelOf(lsp);
  const wait = lsp.across && lsp.state === "provisioning" ? waitAcross : waits[lsp.state];
  const actions = canOperate.value && <ReleaseButton lsp={lsp} onReleased={() => setReleased(true)} />;
  return (
    <Panel kind="LSP" title={title} badge={<Badge {...statusOf(lsp)} />} actions={actions}>
      {lsp.reason && <Notice tone="bad">{capitalise(lsp.reason)}.</Notice>}
      {wait && <Notice tone="busy">{wait}</Notice>}
      <Facts facts={factsOf(lsp)} />
      {lsp.across && <AcrossSection lsp={lsp} across={lsp.across} />}
      {routesOf(lsp).length > 0 && (
        <Section title="Routes">
          <Routes of={lsp} releasing={lsp.state === "releasing"} />
        </Section>
      )}
      {lsp.segments.length > 0 && (
        <Section title="Lightpaths">
          {lsp.segments.map((segment) => (
            <LightpathItem key={segment.lightpath} id={segment.lightpath} />
          ))}
        </Section>
      )}
      {lsp.preempted.length > 0 && (
        <Section title="It preempted">
          <LspList ids={lsp.preempted} />
        </Section>
      )}
      <History kinds={["lsp"]} subject={id} />
    </Panel>
  );
}

function factsOf(lsp: Lsp) {
  const disjoint = nameOf({ srlg: "SRLG", link: "link", node: "node" }, lsp.disjoint);
  const constraints = Object.entries(lsp.constraints ?? {}).map(
    ([name, value]) => `${nameOf(constraintNames, name)}: ${[value].flat().join(", ")}`,
  );
  return {
    From: <Ref to={{ node: lsp.source }}>{lsp.source}</Ref>,
    To: lsp.across ? lsp.destination : <Ref to={{ node: lsp.destination }}>{lsp.destination}</Ref>,
    Customer: lsp.customer,
    Service: `${rate(lsp.bandwidth_gbps)} ${lsp.layer}, ${waysOf(lsp)}`,
    Protection: nameOf(protectionNames, lsp.protection) + (wantsBackup(lsp) ? `, ${disjoint}-disjoint` : ""),
    Priority: `Setup ${lsp.setup_priority}, hold ${lsp.hold_priority}`,
    Constraints: constraints.join("; "),
    State: capitalise(lsp.state),
    Algorithm: lsp.algorithm,
    Booked: `${dateTime(lsp.created_at)} by ${lsp.created_by}, as ${lsp.id}`,
  };
}
