import { useCallback, useMemo, useState } from "preact/hooks";
import { explain } from "../api/errors";
import type { SlotCounts } from "../api/types";
import { litFirst, SlotZoom, SpectrumLegend } from "../spectrum/SpectrumCard";
import { SpectrumGrid } from "../spectrum/SpectrumGrid";
import { useNetwork } from "../state/context";
import { litLinks } from "../state/highlight";
import type { Highlight } from "../state/highlight";
import { OccupancyStore } from "../state/occupancy";
import { compareText } from "../ui/format";
import { useResource } from "../ui/hooks";
import { Empty } from "../ui/parts";

const freeIn = (directions: SlotCounts[] = []) => directions.reduce((sum, counts) => sum + counts.free, 0);

/** Keeps the two grids at the same place. */
function scrollTogether({ target, currentTarget }: Event): void {
  const { scrollLeft, scrollTop } = target as Element;
  for (const grid of (currentTarget as Element).querySelectorAll(".spectrum-grid")) {
    if (grid !== target) grid.scrollTo(scrollLeft, scrollTop);
  }
}

/** The spectrum as the plan found it, beside what the plan makes of it. */
export function PlanSpectra({ id, before, after }: { id: string; before?: Highlight; after?: Highlight }) {
  const { store, topology } = useNetwork();
  const { links } = topology;
  const [zoom, setZoom] = useState(1);
  const read = useCallback(async () => {
    const load = async (side: "before" | "after") => {
      const occupancy = new OccupancyStore({ occupancy: (query) => store.api.planOccupancy(id, side, query) });
      await occupancy.load();
      return occupancy;
    };
    return Promise.all([load("before"), load("after")]);
  }, [store, id]);
  const { data: sides, error } = useResource(read);
  // The links that change most come first, and then the fullest.
  const sorted = useMemo(() => {
    const [was, willBe] = sides?.map(({ counts }) => counts.peek()) ?? [];
    return [...links.values()]
      .filter((link) => willBe?.has(link.id))
      .map((link) => {
        const free = freeIn(willBe?.get(link.id));
        return { link, free, change: Math.abs(free - freeIn(was?.get(link.id))) };
      })
      .sort((a, b) => b.change - a.change || a.free - b.free || compareText(a.link.id, b.link.id))
      .map(({ link }) => link);
  }, [sides, links]);
  const rows = useMemo(
    () => litFirst([...litLinks(before), ...litLinks(after)], sorted, links),
    [before, after, sorted, links],
  );

  return (
    <section class="card spectrum" aria-label="Spectrum before and after">
      <header>
        <h2>Spectrum</h2>
        <SpectrumLegend />
        <SlotZoom zoom={zoom} onZoom={setZoom} />
      </header>
      {sides ? (
        <div class="sides" onScrollCapture={scrollTogether}>
          {sides.map((occupancy, side) => {
            const [name, highlight] = side === 0 ? ["Before", before] : ["After", after];
            return (
              <div key={name} class={name.toLowerCase()}>
                <h3>{name}</h3>
                <SpectrumGrid {...{ rows, zoom, occupancy, highlight }} foreseen={name} />
              </div>
            );
          })}
        </div>
      ) : (
        <Empty title={error ? "The spectrum could not be read" : "Loading…"}>
          {error !== undefined && explain(error)}
        </Empty>
      )}
    </section>
  );
}
