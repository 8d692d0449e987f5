import { useCallback, useMemo } from "preact/hooks";
import { useHighlight, useNetwork } from "../state/context";
import { routesOf } from "../state/highlight";
import { lightpathStatus } from "../state/lightpaths";
import { capitalise, nameOf, number, protectionNames, waysOf } from "../ui/format";
import { useResource } from "../ui/hooks";
import { Badge, Meter, Ref } from "../ui/parts";
import { LspList } from "./LspList";
import { AbsentPanel, Facts, Panel, Section } from "./Panel";
import { Routes } from "./Routes";

function useLightpath(id: string) {
  const { store } = useNetwork();
  const read = useCallback(() => store.api.lightpath(id), [store, id]);
  return useResource(read, store.revision.value);
}

export function LightpathFill({ load, capacity }: { load: number; capacity: number }) {
  return (
    <span class="fill">
      <Meter share={load / capacity} />
      <small>
        {number(load)} of {number(capacity)} Gb/s
      </small>
    </span>
  );
}

export function LightpathItem({ id }: { id: string }) {
  const { data } = useLightpath(id);
  return (
    <div class="segment">
      <Ref to={{ lightpath: id }}>{data ? `${data.from} – ${data.to}` : id}</Ref>
      {data && <LightpathFill load={data.load_gbps} capacity={data.capacity_gbps} />}
    </div>
  );
}

export function LightpathPanel({ id }: { id: string }) {
  const { data, error } = useLightpath(id);
  const lsps = useNetwork().store.lsps.byId.value;
  useHighlight(
    useMemo(() => data && { key: data.id, routes: routesOf(data), nodes: [data.from, data.to], links: [] }, [data]),
  );
  if (!data) return <AbsentPanel kind="Lightpath" id={id} error={error} />;
  return (
    <Panel kind="Lightpath" title={id} badge={<Badge {...lightpathStatus(data)} />}>
      <Facts
        facts={{
          From: <Ref to={{ node: data.from }}>{data.from}</Ref>,
          To: <Ref to={{ node: data.to }}>{data.to}</Ref>,
          Layer: `${capitalise(data.layer)}, ${waysOf(data)}`,
          Protection: nameOf(protectionNames, data.protection),
          Filled: <LightpathFill load={data.load_gbps} capacity={data.capacity_gbps} />,
        }}
      />
      <Section title="Routes">
        <Routes
          of={data}
          releasing={data.lsps.length > 0 && data.lsps.every((lsp) => lsps.get(lsp)?.state === "releasing")}
        />
      </Section>
      <Section title="LSPs" note={number(data.lsps.length)}>
        <LspList ids={data.lsps} />
      </Section>
    </Panel>
  );
}
