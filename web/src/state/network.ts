import { computed, signal } from "@preact/signals";
import { hasStatus } from "../api/errors";
import { networkApi } from "../api/network";
import type { NetworkApi } from "../api/network";
import { readAll } from "../api/paging";
import { follow, pause } from "../api/stream";
import type { MaintenanceWindow, NetworkEvent } from "../api/types";
import { Changes } from "./changes";
import { readDomain } from "./domain";
import type { DomainState } from "./domain";
import { assessLsps } from "./health";
import type { Highlight } from "./highlight";
import { LightpathStore } from "./lightpaths";
import { LspStore } from "./lsps";
import { drainedLinks, isUnderWay } from "./maintenance";
import { OccupancyStore } from "./occupancy";
import { hasPcep, readPcep } from "./pcep";
import type { PcepState } from "./pcep";
import { Polled } from "./polled";
import { faultyAgents, hasAgents, readTopology, withFreshLinks, withFreshNodes } from "./topology";
import type { Topology } from "./topology";

export const keptEvents = 500;
const restMs = 200;
const longestRestMs = 2000;
const retryMs = 2000;
const firstRecheckMs = 500;
const longestRecheckMs = 15_000;
const pollMs = 3000;

/** One network, kept current. Events say what to read again; one loop reads it, so answers never cross. */
export class NetworkStore {
  readonly api: NetworkApi;
  readonly lsps: LspStore;
  readonly occupancy: OccupancyStore;
  readonly lightpaths: LightpathStore;
  readonly domain: Polled<DomainState | null>;
  readonly windows: Polled<MaintenanceWindow[]>;
  readonly pcep: Polled<PcepState>;
  /** Set once there is enough for a first view. */
  readonly topology = signal<Topology>();
  /** Newest first. */
  readonly events = signal<NetworkEvent[]>([]);
  readonly highlight = signal<Highlight>();
  readonly health = computed(() => assessLsps(this.lsps.all.value));
  readonly drained = computed(() => {
    const topology = this.topology.value;
    return topology && drainedLinks(topology, this.windows.data.value ?? []);
  });
  /** Rises after each round of reading. */
  readonly revision = signal(0);
  readonly stream = signal<"connecting" | "live" | "lost">("connecting");
  /** Why the last read failed. It is being tried again. */
  readonly error = signal<unknown>();

  private readonly life = new AbortController();
  private pending?: Changes;
  private arrived: NetworkEvent[] = [];
  private syncing = false;
  private recheckMs = firstRecheckMs;
  private recheckTimer?: ReturnType<typeof setTimeout>;

  constructor(readonly name: string) {
    this.api = networkApi(name, this.life.signal);
    this.lsps = new LspStore(this.api);
    this.occupancy = new OccupancyStore(this.api);
    this.lightpaths = new LightpathStore(this.api);
    this.domain = new Polled(
      () => readDomain(this.api),
      (domain) => (domain ? pollMs : undefined),
    );
    this.windows = new Polled(
      () => readAll(this.api.windows),
      (windows) => (windows.some(isUnderWay) ? pollMs : undefined),
    );
    this.pcep = new Polled(
      () => readPcep(this.api),
      (pcep) => (hasPcep(pcep) ? pollMs : undefined),
    );
  }

  /** Runs until stop. It starts afresh when the stream cannot resume, as after the network was made anew. */
  async run(): Promise<void> {
    while (!this.life.signal.aborted) {
      try {
        // The place in the history is taken before anything is read, so that no change falls between.
        const { items } = await this.api.events({ limit: keptEvents });
        this.events.value = items;
        this.arrived = [];
        this.request((changes) => (changes.everything = true));
        await this.followEvents(items[0]?.id ?? 0);
      } catch (error) {
        this.stream.value = "lost";
        this.error.value = error;
        if (hasStatus(error, 404)) this.topology.value = undefined;
        await pause(retryMs);
      }
    }
  }

  stop(): void {
    this.life.abort();
    for (const polled of [this.domain, this.windows, this.pcep]) polled.stop();
    clearTimeout(this.recheckTimer);
  }

  showLightpaths(wanted: boolean): void {
    this.lightpaths.wanted = wanted;
    if (wanted) this.request();
  }

  private followEvents(after: number): Promise<void> {
    const onEvents = (events: NetworkEvent[]) => {
      this.arrived = [...this.arrived, ...events].slice(-keptEvents);
      this.recheckMs = firstRecheckMs;
      this.request((changes) => events.forEach((event) => changes.add(event)));
    };
    const onConnection = (connected: boolean) => (this.stream.value = connected ? "live" : "lost");
    return follow({ open: this.api.eventStream, onEvents, onConnection }, after, this.life.signal);
  }

  private request(note?: (changes: Changes) => unknown): void {
    this.pending ??= new Changes();
    note?.(this.pending);
    if (!this.syncing) void this.sync();
  }

  private async sync(): Promise<void> {
    this.syncing = true;
    clearTimeout(this.recheckTimer);
    while (this.pending && !this.life.signal.aborted) {
      const [changes, started] = [this.pending, performance.now()];
      this.pending = undefined;
      this.events.value = [...this.arrived.splice(0).reverse(), ...this.events.peek()].slice(0, keptEvents);
      for (const part of ["domain", "windows", "pcep"] as const) {
        if (changes.everything || changes.polled.has(part)) this[part].refresh();
      }
      try {
        await (changes.everything ? this.readEverything() : this.readChanges(changes));
        this.error.value = undefined;
        this.revision.value++;
        // Resting as long as the reading took keeps a storm of events from saturating either end.
        await pause(Math.min(Math.max(restMs, performance.now() - started), longestRestMs));
      } catch (error) {
        this.error.value = error;
        this.request((again) => (again.everything = true));
        await pause(retryMs);
      }
    }
    this.syncing = false;
    const topology = this.topology.peek();
    if (topology && hasAgents(topology) && !this.life.signal.aborted) this.recheckLater(topology);
  }

  /** Cleared slots, mended backups and an agent's first report have no event. They are looked for ever less often. */
  private recheckLater(topology: Topology): void {
    const recheck = (changes: Changes) => {
      changes.protection = true;
      for (const { node, connected } of faultyAgents(topology)) if (connected) changes.reportingNodes.add(node);
    };
    this.recheckTimer = setTimeout(() => this.request(recheck), this.recheckMs);
    this.recheckMs = Math.min(2 * this.recheckMs, longestRecheckMs);
  }

  private async readEverything(): Promise<void> {
    const [topology] = await Promise.all([readTopology(this.api), this.occupancy.load()]);
    this.error.value = undefined;
    this.topology.value = topology;
    await Promise.all([this.lsps.load(), this.lightpaths.refresh("all")]);
  }

  private async readChanges(changes: Changes): Promise<void> {
    const [topology, touched] = await Promise.all([this.changedTopology(changes), this.lsps.apply(changes)]);
    this.topology.value = topology;
    const links = new Set([...touched.links, ...changes.editedLinks, ...this.occupancy.unsettledLinks()]);
    for (const { id, a, z } of changes.reportingNodes.size > 0 ? topology.links.values() : []) {
      if (changes.reportingNodes.has(a) || changes.reportingNodes.has(z)) links.add(id);
    }
    await this.occupancy.refresh(links, topology.links);
    await this.lightpaths.refresh(touched.lightpaths);
  }

  private async changedTopology({ topology: stale, editedLinks, reportingNodes }: Changes): Promise<Topology> {
    let topology = this.topology.peek();
    if (stale || !topology) return readTopology(this.api);
    if (reportingNodes.size > 0) topology = await withFreshNodes(this.api, topology, reportingNodes);
    return editedLinks.size > 0 ? withFreshLinks(this.api, topology, editedLinks) : topology;
  }
}
