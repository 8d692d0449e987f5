import { readFileSync } from "node:fs";
import { expect } from "vitest";
import type { Plan } from "../src/api/types";
import { expectNoViolations } from "./axe";
import { createNetwork, createToken, mesh, test, textOf } from "./fixture";

const markup = "<img src=x onerror=alert(1)>";

test("dropped demands are planned, refused while in conflict, and then applied", async ({ dashboard }) => {
  const { page, panel } = dashboard;
  const plan = dashboard.region("Plan");
  const network = await createNetwork("demanded", mesh(2, "A-B", "B-C", "D-E"));
  await dashboard.signIn();
  await dashboard.visit("demanded", "plans");
  await page.getByText("No plans yet").waitFor();
  await dashboard.drop("demands.csv", "colour\nred\n");
  await dashboard.button("Start planning").click();
  await textOf(panel).toContain("The plan was not started");
  await expectNoViolations(page);
  await dashboard.drop("demands.csv", `name,source,destination,count\npair,A,C,2\n${markup},A,E,1\n`);
  await dashboard.button("Start planning").click();
  await textOf(plan).toMatch(/Done.*Slots used 2 it meets the lower bound.*Lower bound 2.*served 2 of 3.*Unserved 1/);
  await page.getByRole("link", { name: markup }).click();
  await textOf(dashboard.region("Unserved").locator("footer")).toMatch(/"A".*"E"/);
  await expect.poll(() => dashboard.pixels("after", "working")).toBeGreaterThan(1000);
  expect(await dashboard.pixels("before", "working")).toBe(0);
  await expectNoViolations(page);
  const [download] = await Promise.all([page.waitForEvent("download"), dashboard.button("Download CSV").click()]);
  expect(readFileSync(await download.path(), "utf8")).toContain("pair");

  const intruder = await network.book({ source: "A", destination: "B", name: "intruder" });
  await dashboard.button("Apply…").click();
  await textOf(dashboard.dialog).toMatch(/This books 2 LSPs.*1 LSP unserved/);
  await dashboard.button("Apply").click();
  await textOf(plan.getByRole("alert")).toMatch(/Nothing was applied.*In the way: intruder, A-B/);
  await network.call("DELETE", `/lsps/${intruder.id}`);
  await dashboard.button("Apply…").click();
  await dashboard.button("Apply").click();
  await textOf(plan).toMatch(/Applied .* by /);
  expect(await network.lsps()).toHaveLength(2);
  expect(await dashboard.button("Apply…").count()).toBe(0);
  await dashboard.button(/^Delete plan/).click();
  await dashboard.button("Delete").click();
  await page.getByText("No plans yet").waitFor();
});

test("a running plan shows its progress, and is cancelled", async ({ dashboard }) => {
  const { page } = dashboard;
  // On an odd ring these need a quarter more slots than the links' loads, so the search cannot meet its bound.
  const network = await createNetwork("endless", mesh(768, "A-B", "B-C", "C-D", "D-E", "E-A"));
  const demands = ["AC", "BD", "CE", "DA", "EB"].map(([source, destination]) => ({
    source,
    destination,
    count: 300,
    constraints: { max_hops: 2 },
  }));
  await dashboard.signIn();
  const { id } = await network.call<Plan>("POST", "/plans", { kind: "demands", time_limit_s: 60, demands });
  await dashboard.visit("endless", "plans");
  await expect.poll(() => page.getByRole("progressbar").getAttribute("aria-valuenow")).toMatch(/^[1-9]/);
  await expectNoViolations(page);
  await dashboard.button(`Cancel ${id}`).click();
  await textOf(page.getByRole("table")).toContain("Cancelled");
});

test("moves and failures are planned, and a viewer can only read them", async ({ dashboard }) => {
  const { page, panel } = dashboard;
  const plan = dashboard.region("Plan");
  const network = await createNetwork("moved", mesh(8, "A-B", "B-C", "C-A", "C-D"));
  await network.book({ source: "A", destination: "B", name: "stray", protection: "restorable", bandwidth_gbps: 100 });
  const gone = await network.book({ source: "C", destination: "D" });
  await network.book({ source: "C", destination: "D", name: "spur" });
  await network.call("DELETE", `/lsps/${gone.id}`);
  await page.emulateMedia({ colorScheme: "dark" });
  await dashboard.signIn();
  await dashboard.visit("moved", "plans", { new: "defragment" });
  await dashboard.button("Start planning").click();
  await textOf(plan).toMatch(/Moves 1 .*Slots used 2 → 1/);
  expect(await plan.innerText()).not.toContain("Fragmentation"); // every mode takes one slot
  await textOf(dashboard.region("Moves")).toContain("spur Slot 1 over C → D Slot 0 over C → D");

  await dashboard.visit("moved", "plans", { new: "evacuate" });
  await dashboard.find("A-B");
  await dashboard.find("C-D");
  await panel.getByRole("button", { name: "Remove C-D" }).waitFor();
  await dashboard.button("Start planning").click();
  await textOf(dashboard.region("Moves")).toMatch(/stray Slot 0 over A → B Slot \d over A → C → B/);
  await page.getByLabel("Cannot leave (1)").click();
  await textOf(dashboard.region("Cannot leave")).toContain("spur");
  await expectNoViolations(page);

  await dashboard.visit("moved", "plans", { new: "failures" });
  await dashboard.button("Start planning").click();
  const weakest = dashboard.region("Weakest links");
  await textOf(weakest).toMatch(/1 C-D 100 1 0 0 2 A-B 0 0 1 0/);
  await expect.poll(() => dashboard.pixels("map", "load-4")).toBeGreaterThan(50);
  await weakest.getByRole("link", { name: "C-D" }).click();
  await textOf(weakest).toContain("1 lost: spur");
  await expectNoViolations(page);

  await dashboard.signIn((await createToken({ name: "plan reader", role: "viewer" })).secret);
  await page.getByText("Role: viewer").waitFor({ state: "attached" });
  await dashboard.visit("moved", "plans", { new: "defragment" });
  await page.getByRole("table").waitFor();
  const actions = page.getByRole("main").getByText(/^(New plan|Start planning|Delete…|Apply…)$/);
  expect(await actions.count()).toBe(0);
  await page
    .getByRole("row", { name: /Defragment/ })
    .getByRole("link")
    .click();
  await dashboard.button("Download CSV").waitFor();
  expect(await actions.count()).toBe(0);
});

test("a maintenance window drains a link, shows on the map, and is ended", async ({ dashboard }) => {
  const { page, panel } = dashboard;
  const network = await createNetwork("worked on", mesh(8, "A-B", "B-C", "C-A"));
  await network.book({ source: "A", destination: "B", protection: "restorable" });
  const hops = async () => (await network.lsps())[0]?.working?.hops.length;
  await dashboard.signIn();
  await dashboard.visit("worked on", "map", { link: "A-B" });
  await panel.getByRole("link", { name: "Schedule a window" }).click();
  await panel.getByLabel("Ends").fill(new Date(Date.now() + 2 * 86_400_000).toISOString().slice(0, 16));
  await panel.getByLabel("Name").fill(markup);
  await expectNoViolations(page);
  expect(await dashboard.pixels("map", "drained")).toBe(0);
  await dashboard.button("Schedule").click();
  await dashboard.button("Start now").click();
  await textOf(panel).toMatch(/<img .* Drained No traffic is left.*Drained for work/);
  await expect.poll(() => dashboard.pixels("map", "drained")).toBeGreaterThan(50);
  expect(await hops()).toBe(2);
  await expectNoViolations(page);

  await dashboard.visit("worked on", "overview");
  await dashboard
    .region("Needs attention")
    .getByRole("link", { name: `${markup} on A-B` })
    .click();
  await dashboard.button("End now…").click();
  await dashboard.button("End now").click();
  await textOf(panel).toContain("Maintenance cancelled");
  await expect.poll(() => dashboard.pixels("map", "drained")).toBe(0);
  await expect.poll(hops).toBe(1);
  expect(await page.getByRole("navigation").innerText()).not.toMatch(/Domains|PCEP/);
});
