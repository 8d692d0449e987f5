import { expect } from "vitest";
import { expectNoViolations } from "./axe";
import { createNetwork, mesh, test, textOf } from "./fixture";

test("the form's constraints steer the route and reach the LSP", async ({ dashboard }) => {
  const { page, panel } = dashboard;
  const document = mesh(4, "A-Z", "A-B", "B-Z", "A-C", "C-Z", "A-D", "D-Z", "A-E, east", "E, east-Z", "A-F", "F-Z");
  const links = document.links?.map((link) => ({ ...link, srlgs: link.id === "A-C" ? ["duct"] : [] }));
  const network = await createNetwork("constrained", { ...document, links });
  const leader = await network.book({ source: "A", destination: "Z", name: "leader" });
  await dashboard.signIn();
  await dashboard.visit("constrained", "book", { from: "A", to: "Z" });
  await panel.getByText("Include and avoid").click();
  const add = async (name: string, text: string) => {
    await panel.getByRole("combobox", { name }).fill(text);
    await panel.getByRole("listbox").getByRole("option").first().click();
  };
  await add("Diverse from", "lead");
  await textOf(panel).toContain("Working 2 hops");
  await add("Avoid nodes", "B");
  await add("Avoid nodes", "F");
  await add("Avoid risk groups", "duct");
  await add("Avoid links", "D-Z");
  await add("Pass through, in order", "east");
  await dashboard.button("Remove F").click();
  await expectNoViolations(page);
  await dashboard.button("Book this LSP").click();
  await textOf(panel).toContain("Passes: E, east");
  expect((await network.lsps())[1]?.constraints).toEqual({
    include_nodes: ["E, east"],
    exclude_nodes: ["B"],
    exclude_links: ["D-Z"],
    exclude_srlgs: ["duct"],
    diverse_from: [leader.id],
  });
});

test("a booking evicts nobody who arrived while the question was open", async ({ dashboard }) => {
  const { panel, dialog } = dashboard;
  const network = await createNetwork("contested", mesh(1, "A-B", "B-C"));
  await network.book({ source: "A", destination: "B", name: "squatter" });
  await dashboard.signIn();
  await dashboard.visit("contested", "book", { from: "A", to: "C", priority: "0" });
  await dashboard.button("Preempt 1 LSP and book…").click();
  await dialog.waitFor();
  await network.book({ source: "B", destination: "C", name: "latecomer" });
  await dashboard.button("Preempt and book").click();
  await textOf(panel).toMatch(/It would preempt.*latecomer.*Nothing was booked/);
  expect((await network.lsps()).map((lsp) => lsp.state)).toEqual(["reserved", "reserved"]);
  await dashboard.button("Preempt 2 LSPs and book…").click();
  await dashboard.button("Preempt and book").click();
  await textOf(panel).toMatch(/It preempted.*latecomer/);
});

test("a limit that is not a number is refused, not lifted", async ({ dashboard }) => {
  await createNetwork("mistyped", mesh(1, "A-B"));
  await dashboard.signIn();
  await dashboard.visit("mistyped", "book", { from: "A", to: "B", km: "50km" });
  await textOf(dashboard.panel.getByRole("alert")).toContain("max_km");
  expect(await dashboard.panel.getByLabel("At most, km").isVisible()).toBe(true);
  expect(await dashboard.button("Book this LSP").isDisabled()).toBe(true);
});
