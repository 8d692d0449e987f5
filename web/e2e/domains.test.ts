import { expect, onTestFinished } from "vitest";
import { expectNoViolations } from "./axe";
import { createNetwork, createToken, server, test, textOf } from "./fixture";
import { freePort, startLab } from "./server";

/** Domain n is AS 6450n, with the nodes "Edge" and "Core" at 127.9.n.1 and .2. Only Edge meets its neighbours. */
async function startDomain(
  name: string,
  n: number,
  port: number,
  neighbours: Record<string, number>,
  customers: string[],
) {
  const network = await createNetwork(name, {
    signalling: "agents",
    grid: { slots: 8 },
    nodes: [
      { id: "Edge", address: `127.9.${n}.1`, converts: true },
      { id: "Core", address: `127.9.${n}.2` },
    ],
    links: [{ id: "inside", a: "Core", z: "Edge" }],
  });
  await network.call("PUT", "/domain", { asn: 64500 + n, prefixes: [`127.9.${n}.0/24`] });
  for (const [id, other] of Object.entries(neighbours)) {
    const peering = { node: "Edge", asn: 64500 + other, address: `127.9.${other}.1`, port, wavelengths: [0, 1, 2, 3] };
    await network.call("PUT", `/peerings/${id}`, peering);
  }
  for (const id of customers) await network.call("PUT", `/customers/${id}`, {});
  const stopLab = startLab(server, name);
  onTestFinished(stopLab);
  return { ...network, stopLab };
}

test("an LSP is booked across three domains, and each shows its part", async ({ dashboard }) => {
  const { page, panel } = dashboard;
  const [peerings, list] = [dashboard.region("Peerings"), page.getByRole("table")];
  const port = await freePort();
  const west = await startDomain("west", 1, port, { middle: 2 }, ["bank", "startup"]);
  await startDomain("middle", 2, port, { west: 1, east: 3 }, ["bank"]);
  const east = await startDomain("east", 3, port, { middle: 2 }, ["bank", "startup"]);
  await dashboard.signIn();
  await dashboard.visit("west", "overview");
  await page.getByRole("navigation").getByRole("link", { name: "Domains" }).click();
  await textOf(peerings).toMatch(/middle Edge to AS 64502 Established.*127.9.3.0.24 AS 64502 → 64503/);
  const looks = await peerings
    .locator(".legend .wavelength")
    .evaluateAll((cells) => cells.map((cell) => getComputedStyle(cell).borderTopStyle));
  expect(looks).toEqual(["none", "dashed", "solid", "none"]);

  await page.getByRole("link", { name: "Book to another domain" }).click();
  await panel.getByRole("combobox", { name: "From", exact: true }).fill("Core");
  await panel.getByRole("combobox", { name: "To", exact: true }).fill("127.9.3.2");
  await panel.getByLabel("Name").fill("far");
  await textOf(panel).toContain("Choose the customer");
  await panel.getByRole("combobox", { name: "Customer" }).selectOption("bank");
  await panel.getByRole("combobox", { name: "Set-up" }).selectOption("four");
  await textOf(panel).toContain("AS path 64501 → 64502 → 64503");
  await expectNoViolations(page);
  await dashboard.button("Book this LSP").click();
  await textOf(panel).toMatch(
    /far Working.*To 127.9.3.2.*Mode Four phases Phase Up Leaves at Edge, by middle Wavelength \d, set up/,
  );

  await dashboard.visit("west", "domains", { peering: "middle" });
  await west.book({ source: "Core", destination: "127.9.3.2", name: "unwelcome", customer: "startup" });
  await textOf(panel).toMatch(/3 of 4 idle.*Set up for far/);
  await dashboard.button("Close the panel").click();
  await textOf(list).toMatch(/unwelcome Failed .*AS 64502.*does not admit the customer.*far Working/);
  await list.getByRole("link", { name: "unwelcome" }).click();
  await textOf(panel).toContain("Refused by AS 64502");
  await expectNoViolations(page);

  await page.emulateMedia({ colorScheme: "dark" });
  await dashboard.visit("middle", "domains");
  await textOf(list).toMatch(/Working Transit bank/);
  await list.getByRole("link").click();
  await textOf(panel).toMatch(/Enters at Edge, by west.*Leaves at Edge, by east.*It crosses no link/);
  await expect.poll(() => dashboard.pixels("map", "working")).toBeGreaterThan(50);
  await expectNoViolations(page);
  await dashboard.visit("middle", "overview");
  await east.stopLab();
  await dashboard.region("Needs attention").getByRole("link", { name: "east" }).click();
  await textOf(panel).toMatch(/^Peering east BGP down/);
  await expectNoViolations(page);

  const refused: string[] = [];
  const portal = await createToken({ name: "portal", role: "operator", network: "west", customer: "startup" });
  await dashboard.signIn(portal.secret);
  await textOf(page.getByRole("main")).toMatch(/LSPs of startup in west.*1 LSP unwelcome Failed.*Refused by AS 64502/);
  page.on("response", (response) => {
    if (response.status() >= 400) refused.push(response.url());
  });
  await page.reload();
  await page.getByRole("heading", { name: "unwelcome" }).waitFor();
  expect(refused).toEqual([]);
  await expectNoViolations(page);
});
