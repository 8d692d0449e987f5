import { expect, test } from "vitest";
import type { LinkOccupancy } from "../api/types";
import { OccupancyStore } from "./occupancy";

test.for([3, 300])("a deleted link is no longer counted among %i", async (size) => {
  const links = new Map<string, LinkOccupancy>();
  for (let n = 0; n < size; n++) links.set(`link-${n}`, { link: `link-${n}`, slots: 1, usable: true, directions: [] });
  const store = new OccupancyStore({ occupancy: () => Promise.resolve({ items: [...links.values()], next: null }) });
  await store.load();
  links.delete("link-1");
  await store.refresh(new Set(["link-1"]), links);
  expect([...store.counts.value.keys()]).toEqual([...links.keys()]);
});
