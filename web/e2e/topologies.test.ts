import { existsSync } from "node:fs";
import { expect } from "vitest";
import { legendRoom } from "../src/map/camera";
import { lacks, sharedFile } from "./environment";
import { createNetwork, test, textOf } from "./fixture";

const absent = lacks("the folder ../shared", existsSync(sharedFile("")));

test.skipIf(absent).for([
  { file: "gnpy/CORONET_CONUS_Topology.json", nodes: "75 nodes", land: true },
  { file: "zoo/Nsfcnet.gml", nodes: "10 nodes", land: false },
  { file: "topohub/world.json", nodes: "3,815 nodes", land: true },
])("$file is imported and drawn, and its spectrum scrolls to the end", async ({ file, nodes, land }, { dashboard }) => {
  const { page, panel } = dashboard;
  await dashboard.signIn();
  await page.goto(`${dashboard.origin}/#/`);
  await page.locator("input[type=file]").setInputFiles(sharedFile(file));
  await dashboard.button("Import").click();
  await page.getByRole("link", { name: /^Open / }).click();
  await textOf(dashboard.region("Summary")).toContain(nodes);
  await page.locator('.map canvas[data-painted="all"]').waitFor();
  expect(await dashboard.pixels("map", "node")).toBeGreaterThan(10);
  expect((await dashboard.pixels("map", "land")) > 20_000).toBe(land);
  expect(await page.getByText("laid out automatically").isVisible()).toBe(!land);

  const grid = page.getByRole("application", { name: /^Slots by link/ });
  await grid.evaluate((scroller) => scroller.scrollTo(0, scroller.scrollHeight));
  await grid.locator('canvas[data-painted="all"]').click({ position: { x: 600, y: 150 } });
  await textOf(panel).toMatch(/Slot \d+ · 19\d\.\d+ THz.*Use Free/);
});

test("the map is dragged, zoomed, pointed at and clicked", async ({ dashboard }) => {
  const { page, panel } = dashboard;
  const nodes = ["west", "middle", "east"].map((id, n) => ({ id, x: 100 * n, y: 0 }));
  await createNetwork("line", { nodes, links: [{ id: "span", a: "middle", z: "east" }] });
  await dashboard.signIn();
  await dashboard.visit("line", "map");
  await page.locator('.map canvas[data-painted="all"]').waitFor();
  const frame = await page.getByRole("application").boundingBox();
  if (!frame) throw new Error("the map is not shown");
  const [x, y] = [frame.x + frame.width / 2, frame.y + (frame.height - legendRoom) / 2];
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x - 100, y + 120, { steps: 4 });
  await page.mouse.up();
  expect(await panel.count()).toBe(0);
  await page.mouse.wheel(0, -300);
  await page.mouse.move(x - 99, y + 120);
  await textOf(page.locator(".tooltip")).toBe("middle Router");
  await page.mouse.click(x + 620, y + 120); // beyond the link's end, until the zoom
  await textOf(panel).toMatch(/^Link span/);
});
