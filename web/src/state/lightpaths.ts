import { signal } from "@preact/signals";
import { unlessGone } from "../api/errors";
import type { NetworkApi } from "../api/network";
import { eachPage, inParallel } from "../api/paging";
import type { Lightpath } from "../api/types";
import type { Tone } from "./summary";

const fewLightpaths = 200;

export type LightpathSummary = ReturnType<typeof summarise>;

export function lightpathStatus({ active, working }: Lightpath): { tone: Tone; label: string } {
  if (active)
    return active === "working" ? { tone: "good", label: "Working" } : { tone: "warn", label: `On ${active}` };
  return working.status === "pending" ? { tone: "busy", label: "Being set up" } : { tone: "bad", label: "Down" };
}

function summarise(lightpath: Lightpath) {
  const { id, from, to, layer, protection, active } = lightpath;
  const hops = lightpath[active ?? "working"]?.hops ?? [];
  return {
    ...{ id, from, to, layer, protection },
    status: lightpathStatus(lightpath),
    capacity: lightpath.capacity_gbps,
    load: lightpath.load_gbps,
    lsps: lightpath.lsps.length,
    hops: hops.length,
    thz: hops[0]?.center_thz ?? 0,
  };
}

/** The virtual topology. It is read and kept current only while its view is open. */
export class LightpathStore {
  readonly byId = signal<ReadonlyMap<string, LightpathSummary>>(new Map());
  readonly complete = signal(false);
  wanted = false;
  private current = false;

  constructor(private readonly api: Pick<NetworkApi, "lightpath" | "lightpaths">) {}

  async refresh(changed: ReadonlySet<string> | "all"): Promise<void> {
    if (changed !== "all" && changed.size === 0 && this.current) return;
    const incremental = this.current && changed !== "all" && changed.size <= fewLightpaths;
    this.current = false;
    if (!this.wanted) return;
    const next = new Map(incremental ? this.byId.peek() : []);
    if (incremental) {
      await inParallel(changed, async (id) => {
        const lightpath = await unlessGone(this.api.lightpath(id));
        if (lightpath) next.set(id, summarise(lightpath));
        else next.delete(id);
      });
    } else {
      await eachPage(this.api.lightpaths, (page) => {
        for (const lightpath of page) next.set(lightpath.id, summarise(lightpath));
        if (!this.complete.peek()) this.byId.value = new Map(next);
      });
    }
    this.byId.value = next;
    this.complete.value = this.current = true;
  }
}
