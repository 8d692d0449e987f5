import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { useNetwork } from "../state/context";
import { loadOf } from "../state/occupancy";
import { select } from "../state/router";
import { useElementSuggestions } from "../state/suggestions";
import { palette as themePalette } from "../state/theme";
import { agentFault, outage } from "../state/topology";
import type { Topology } from "../state/topology";
import { Combobox } from "../ui/Combobox";
import { km, nameOf, nodeKindNames, percent } from "../ui/format";
import { useResource, useSize } from "../ui/hooks";
import { Icon, IconButton } from "../ui/Icon";
import { Tooltip } from "../ui/parts";
import { buildGeometry, geometryKey } from "./geometry";
import type { Geometry, Hit } from "./geometry";
import { attachGestures, zoomStep } from "./gestures";
import type { Listener } from "./gestures";
import { loadLand } from "./land";
import { MapLegend } from "./MapLegend";
import type { Shading } from "./shading";
import { Viewport } from "./viewport";

/** Outlives the component, so that neither a change of view nor a failure lays the network out again. */
let remembered: { key: string; geometry: Geometry } | undefined;

function geometryOf({ nodes, links }: Topology): Geometry {
  const key = geometryKey(nodes.values(), links.values());
  if (remembered?.key !== key) remembered = { key, geometry: buildGeometry([...nodes.values()], [...links.values()]) };
  return remembered.geometry;
}

const selectHit = (hit: Hit | undefined) => select(hit ?? {});

export function MapCard({ onPick = selectHit, shading }: { onPick?: Listener["onPick"]; shading?: Shading }) {
  const { store, topology } = useNetwork();
  const frame = useRef<HTMLDivElement>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const size = useSize(frame);
  const [viewport, setViewport] = useState<Viewport>();
  const [hover, setHover] = useState<Parameters<Listener["onHover"]>[0]>();
  const geometry = useMemo(() => geometryOf(topology), [topology]);
  const { projection } = geometry;
  const land = useResource(useMemo(() => projection && (() => loadLand(projection)), [projection])).data;
  const [counts, highlight, palette] = [store.occupancy.counts.value, store.highlight.value, themePalette.value];
  const [windows, domain] = [store.drained.value, store.domain.data.value];

  useEffect(() => {
    const created = canvas.current ? new Viewport(canvas.current) : undefined;
    setViewport(created);
    return () => created?.dispose();
  }, []);
  useEffect(() => {
    const attached = new AbortController();
    if (frame.current && viewport)
      attachGestures(frame.current, viewport, { onPick, onHover: setHover }, attached.signal);
    return () => attached.abort();
  }, [viewport, onPick]);
  useEffect(() => {
    const load = (link: string) => loadOf(counts.get(link), topology.grid.slots);
    const marks = {
      drained: [...(windows?.keys() ?? [])],
      ranked: shading?.ranked ?? [],
      peerings: domain?.peerings ?? [],
    };
    const scene = { geometry, topology, land, palette, highlight, loadOf: shading?.shareOf ?? load, ...marks };
    if (size.width > 0) viewport?.show(scene, size);
  }, [viewport, geometry, topology, land, palette, highlight, counts, windows, domain, shading, size]);

  const describe = ({ node: nodeId, link: linkId }: Hit): string[] => {
    const [node, link] = [topology.nodes.get(nodeId ?? ""), topology.links.get(linkId ?? "")];
    if (node) {
      const agent = node.agent ? [`Agent: ${(agentFault(node.agent) ?? "connected").toLowerCase()}`] : [];
      return [node.id, outage(node) ?? nameOf(nodeKindNames, node.kind), ...agent];
    }
    if (!link) return [];
    const load = loadOf(counts.get(link.id), topology.grid.slots);
    const usual = shading?.describe(link.id) ?? `${km(link.length_km)} · ${percent(load)} of slots taken`;
    const window = windows?.get(link.id);
    return [link.id, outage(link) ?? usual, ...(window ? [`In maintenance: ${window.id}`] : [])];
  };

  return (
    <section class="card map" aria-label="Map">
      <div
        ref={frame}
        class={hover ? "map-frame pointing" : "map-frame"}
        role="application"
        tabIndex={0}
        aria-label="Network map. Arrow keys pan, plus and minus zoom, 0 shows everything."
      >
        <canvas ref={canvas} />
      </div>
      <MapSearch onPick={onPick} />
      <div class="map-zoom">
        <IconButton icon="plus" label="Zoom in" onClick={() => viewport?.zoom(zoomStep)} />
        <IconButton icon="minus" label="Zoom out" onClick={() => viewport?.zoom(1 / zoomStep)} />
        <IconButton icon="fit" label="Show the whole network" onClick={() => viewport?.fit()} />
      </div>
      <MapLegend {...{ highlight, geometry, shading }} />
      {hover && <Tooltip x={hover.x} y={hover.y} lines={describe(hover.hit)} />}
    </section>
  );
}

function MapSearch({ onPick }: Pick<Listener, "onPick">) {
  const { nodes, links } = useElementSuggestions();
  const [text, setText] = useState("");
  const suggestions = useMemo(() => [...nodes, ...links], [nodes, links]);
  return (
    <div class="search map-search">
      <Icon name="search" />
      <Combobox
        type="search"
        label="Find a node or link"
        placeholder="Find a node or link"
        text={text}
        suggestions={suggestions}
        onInput={setText}
        onPick={({ id, kind }) => {
          setText("");
          onPick(kind === "node" ? { node: id } : { link: id });
        }}
      />
    </div>
  );
}
