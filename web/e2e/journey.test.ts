import { expect } from "vitest";
import { createNetwork, mesh, server, test, textOf } from "./fixture";

test("an operator signs in, imports, books, cuts a link and sees the switchover", async ({ dashboard }) => {
  const { page, panel, dialog } = dashboard;
  let loads = 0;
  page.on("load", () => loads++);
  await page.goto(`${dashboard.origin}/#/`);
  await page.getByLabel("Token").fill("not-a-token");
  await dashboard.button("Sign in").click();
  await textOf(page.getByRole("alert")).toContain("does not accept this token");
  await page.getByLabel("Token").fill(server.token);
  await page.keyboard.press("Enter");

  await page.getByText("Drop a topology file").waitFor();
  await dashboard.drop("ring.csv", "a,z,length_km\nAsh,Birch,80\nBirch,Cedar,90\nCedar,Ash,120\nAsh,Ash,5\n");
  await dashboard.button("Import").click();
  await textOf(page.getByRole("main")).toMatch(/3 nodes and 3 links.* warning.*Ash/);
  await page.getByRole("link", { name: "Open ring" }).click();

  await page.getByRole("link", { name: "Book an LSP" }).click();
  await panel.waitFor();
  await dashboard.find("Ash");
  await dashboard.find("Birch");
  await panel.getByLabel("Dedicated").check();
  await panel.getByLabel("Name").fill("first light");
  await textOf(panel).toMatch(/The pair it would take Working 1 hop · 80 km.*Dedicated backup 2 hops · 210 km/);
  await dashboard.button("Book this LSP").click();
  await textOf(panel).toMatch(/first light Protected.*Working In use/);
  await expect.poll(() => dashboard.pixels("map", "working")).toBeGreaterThan(100);
  await expect.poll(() => dashboard.pixels("spectrum", "working")).toBeGreaterThan(100);
  expect(await dashboard.pixels("spectrum", "dedicated_backup")).toBeLessThan(250);

  await dashboard.find("Ash-Birch");
  await dashboard.button("Fail link…").click();
  await textOf(dialog).toContain("1 LSP can switch to a backup first light");
  await dashboard.button("Fail link").click();
  await textOf(panel).toMatch(/Set down by an operator.*first light .* On backup/);
  await textOf(dashboard.region("Summary")).toMatch(/LSPs down 0 .*Rerouted 1 .*Links up 2\/3/);
  await expect.poll(() => dashboard.pixels("map", "bad")).toBeGreaterThan(50);
  // The backup's four cells turn from outlines to solid.
  await expect.poll(() => dashboard.pixels("spectrum", "dedicated_backup")).toBeGreaterThan(250);
  await panel.getByRole("link", { name: "first light" }).click();
  await textOf(panel).toMatch(/Working Cut.*Dedicated backup In use.*Switched to backup.*Booked/);

  await page.goBack();
  await dashboard.button("Repair link").click();
  await textOf(panel).toMatch(/first light .* Protected/);
  await dashboard.button("Close the panel").click();
  await textOf(page.getByRole("complementary")).toMatch(/Nothing is down or unprotected.*Reverted first light/);
  expect(loads).toBe(1);
});

test("a refusal is shown on the map, and preempting and releasing ask first", async ({ dashboard }) => {
  const { page, panel, dialog } = dashboard;
  const network = await createNetwork("narrow", mesh(1, "A-B", "B-C"));
  await network.book({ source: "A", destination: "B", name: "squatter" });
  const states = async () => (await network.lsps()).map((lsp) => lsp.state);
  await dashboard.signIn();
  await dashboard.visit("narrow", "book", { from: "A", to: "C" });
  await textOf(panel.getByRole("alert")).toMatch(/No free wavelength.*A-B/);
  await expect.poll(() => dashboard.pixels("map", "bad")).toBeGreaterThan(100);
  expect(await dashboard.button("Book this LSP").isDisabled()).toBe(true);

  await panel.getByLabel("Priority").selectOption("0");
  await textOf(panel).toContain("It would preempt squatter");
  await dashboard.button("Preempt 1 LSP and book…").click();
  await textOf(dialog).toContain("squatter");
  await dashboard.button("Cancel").click();
  expect(await states()).toEqual(["reserved"]);
  await dashboard.button("Preempt 1 LSP and book…").click();
  await dashboard.button("Preempt and book").click();
  await textOf(panel).toMatch(/It preempted squatter .* Preempted/);

  await dashboard.button("Release…").click();
  await dialog.waitFor();
  await page.keyboard.press("Escape");
  expect(await states()).toEqual(["preempted", "reserved"]);
  await dashboard.button("Release…").click();
  await dashboard.button("Release").click();
  await textOf(dashboard.region("Summary")).toMatch(/^LSPs 1 /);
});

test("an import explains a bad file, and asks before it replaces a network", async ({ dashboard }) => {
  const { page, dialog } = dashboard;
  await createNetwork("taken", mesh(4, "A-B"));
  await dashboard.signIn();
  await dashboard.visit("taken", "map");
  await dashboard.drop("broken.json", '{"nodes": [');
  await dashboard.button("Import").click();
  await textOf(page.getByRole("alert")).toMatch(/The file was not imported \w/);

  await dashboard.drop("taken.csv", "a,z\nA,B\nB,C\n");
  await page.getByText("taken.csv").waitFor();
  await dashboard.button("Import").click();
  await textOf(dialog).toContain("Replace the network taken?");
  await dashboard.button("Replace").click();
  await textOf(page.getByRole("link", { name: /^taken/ })).toContain("3 nodes · 2 links");
});
