import { unlessGone } from "../api/errors";
import type { ElementKind, NetworkApi } from "../api/network";
import { inParallel, readAll } from "../api/paging";
import type { Agent, Elements, Grid, Link, Mode, NetworkNode } from "../api/types";

export interface Topology {
  grid: Grid;
  modes: Mode[];
  signalling: string;
  downSrlgs: string[];
  nodes: ReadonlyMap<string, NetworkNode>;
  links: ReadonlyMap<string, Link>;
}

function byId<T extends { id: string }>(items: T[]): Map<string, T> {
  return new Map(items.map((item) => [item.id, item]));
}

/** The lists are read as well as the document, since only they have the alarms. */
export async function readTopology(api: NetworkApi): Promise<Topology> {
  const [document, nodes, links] = await Promise.all([api.document(), readAll(api.nodes), readAll(api.links)]);
  return {
    grid: document.grid as Grid, // the server fills in every default
    modes: document.modes ?? [],
    signalling: document.signalling ?? "none",
    downSrlgs: document.down_srlgs ?? [],
    nodes: byId(nodes),
    links: byId(links),
  };
}

const fewElements = 20;

export async function withFreshLinks(api: NetworkApi, topology: Topology, ids: Set<string>): Promise<Topology> {
  if (ids.size > fewElements) return readTopology(api);
  return { ...topology, links: await reread(topology.links, ids, api.link) };
}

export async function withFreshNodes(api: NetworkApi, topology: Topology, ids: Set<string>): Promise<Topology> {
  if (ids.size > fewElements) return { ...topology, nodes: byId(await readAll(api.nodes)) };
  return { ...topology, nodes: await reread(topology.nodes, ids, api.node) };
}

async function reread<T>(old: ReadonlyMap<string, T>, ids: Set<string>, read: (id: string) => Promise<T>) {
  const elements = new Map(old);
  await inParallel(ids, async (id) => {
    const element = await unlessGone(read(id));
    if (element) elements.set(id, element);
    else elements.delete(id);
  });
  return elements;
}

export function hasAgents(topology: Topology): boolean {
  return topology.signalling === "agents";
}

/** Says why an agent is of no use now, or nothing. One whose driver does not work connects, and never reports. */
export function agentFault({ connected, since, generation }: Agent): string | undefined {
  if (!connected) return since ? "Disconnected" : "Never connected";
  return generation === 0 ? "No report yet" : undefined;
}

export function faultyAgents({ nodes }: Topology): Agent[] {
  return [...nodes.values()].flatMap(({ agent }) => (agent && agentFault(agent) ? agent : []));
}

/** Whether an alarm, rather than an operator alone, keeps a link from use. */
export function linkInAlarm({ nodes }: Topology, link: Link): boolean {
  return [link, nodes.get(link.a), nodes.get(link.z)].some((element) => element?.oper_state === "down");
}

/** Says why a node or link cannot be used, or nothing if it can. */
export function outage(
  element: Pick<Link, "admin_state" | "oper_state" | "usable"> & { a?: string },
): string | undefined {
  const [byOperator, byAlarm] = [element.admin_state !== "up", element.oper_state !== "up"];
  if (byOperator && byAlarm) return "Set down by an operator, and in alarm";
  if (byOperator) return "Set down by an operator";
  if (byAlarm) return element.a === undefined ? "Alarm: the switch has failed" : "Alarm: loss of light";
  return element.usable ? undefined : "Down with its node or risk group";
}

/** The links that go down with some elements. */
export function linksCut(topology: Topology, { links = [], nodes = [], srlgs = [] }: Elements): string[] {
  if (nodes.length + srlgs.length === 0) return links;
  return [...topology.links.values()]
    .filter(
      (link) =>
        links.includes(link.id) ||
        nodes.some((id) => id === link.a || id === link.z) ||
        srlgs.some((id) => link.srlgs.includes(id)),
    )
    .map((link) => link.id);
}

/** The links that go down with one element. */
export function linksOf(topology: Topology, kind: ElementKind, id: string): string[] {
  return linksCut(topology, { [`${kind}s`]: [id] });
}

export function centreTHz(grid: Grid, slot: number): number {
  return grid.first_thz + ((slot + (grid.type === "flex" ? 0.5 : 0)) * grid.spacing_ghz) / 1000;
}
