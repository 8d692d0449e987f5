import { signal } from "@preact/signals";
import type { NetworkApi } from "../api/network";
import { batchesOf, inParallel, readAll } from "../api/paging";
import type { LinkOccupancy, SlotCounts, SlotRun } from "../api/types";

/** A network with no more links than this has its whole spectrum read at once. */
const smallNetwork = 150;

/** Slot counts of every link, and the slots themselves of the links that are looked at. */
export class OccupancyStore {
  readonly counts = signal<ReadonlyMap<string, SlotCounts[]>>(new Map());
  /** Rises when runs arrive or go stale. */
  readonly runsVersion = signal(0);
  private readonly runs = new Map<string, SlotRun[][]>();
  private readonly fresh = new Set<string>();
  private readonly watchers = new Map<object, string[]>();
  private small = false;
  private reading = false;

  constructor(private readonly api: Pick<NetworkApi, "occupancy">) {}

  /** One list for each direction, or undefined until they have been read. */
  runsOf(link: string): SlotRun[][] | undefined {
    return this.runs.get(link);
  }

  /** Names the links that one part of the page shows now. */
  watch(watcher: object, links: string[]): void {
    if (links.length > 0) this.watchers.set(watcher, links);
    else this.watchers.delete(watcher);
    this.readWatched();
  }

  /** The links with slots that come free without an event. */
  unsettledLinks(): string[] {
    return [...this.counts.peek()]
      .filter(([, directions]) => directions.some((counts) => counts.clearing + counts.foreign > 0))
      .map(([link]) => link);
  }

  async load(): Promise<void> {
    this.small = false;
    await this.readEveryLink();
    this.small = this.counts.peek().size <= smallNetwork;
    if (this.small) await this.readEveryLink();
    else this.expire([...this.fresh]);
  }

  async refresh(changed: ReadonlySet<string>, existing: ReadonlyMap<string, unknown>): Promise<void> {
    if (changed.size === 0) return;
    if (this.small) return existing.size <= smallNetwork ? this.readEveryLink() : this.load();
    const links = [...changed].filter((link) => existing.has(link));
    if (links.length > existing.size / 2) {
      await this.readEveryLink();
    } else {
      const counts = new Map(this.counts.peek());
      for (const link of changed) if (!existing.has(link)) counts.delete(link);
      await inParallel(batchesOf(links), async (link) => {
        for (const item of (await this.api.occupancy({ link, runs: false })).items)
          counts.set(item.link, countsOf(item));
      });
      this.counts.value = counts;
    }
    this.expire(links);
  }

  private async readEveryLink(): Promise<void> {
    const items = await readAll((cursor) => this.api.occupancy({ cursor, runs: this.small }));
    if (this.small) {
      for (const item of items) {
        this.keepRuns(item);
        this.fresh.add(item.link);
      }
      this.runsVersion.value++;
    }
    this.counts.value = new Map(items.map((item) => [item.link, countsOf(item)]));
  }

  private expire(links: string[]): void {
    for (const link of links) this.fresh.delete(link);
    this.readWatched();
  }

  private keepRuns(item: LinkOccupancy): void {
    this.runs.set(
      item.link,
      item.directions.map((direction) => direction.runs ?? []),
    );
  }

  private readWatched(): void {
    const [stale] = batchesOf([...this.watchers.values()].flat().filter((link) => !this.fresh.has(link)));
    if (stale && !this.reading) void this.readRuns(stale);
  }

  private async readRuns(links: string[]): Promise<void> {
    // Marked first, so that a change while the answer is on its way has it read again.
    for (const link of links) this.fresh.add(link);
    this.reading = true;
    try {
      for (const item of (await this.api.occupancy({ link: links })).items) this.keepRuns(item);
    } catch {
      for (const link of links) this.fresh.delete(link); // the next repaint asks again
      return;
    } finally {
      this.reading = false;
    }
    this.runsVersion.value++;
    this.readWatched();
  }
}

function countsOf(item: LinkOccupancy): SlotCounts[] {
  return item.directions.map((direction) => direction.counts);
}

/** The share of slots that cannot be booked, in the fuller direction. */
export function loadOf(directions: SlotCounts[] | undefined, slots: number): number {
  return directions ? 1 - Math.min(...directions.map((counts) => counts.free)) / slots : 0;
}
