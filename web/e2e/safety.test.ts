import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { createNetwork, createToken, mesh, server, test, textOf } from "./fixture";
import { call } from "./server";

const markup = "<img src=x onerror=alert(1)>";

test("names stay text, under a strict content security policy", async ({ dashboard }) => {
  const { page, panel } = dashboard;
  const other = "a/b?c#d%";
  const network = await createNetwork(markup, {
    nodes: [{ id: markup }, { id: other }],
    links: [{ id: markup, a: markup, z: other, srlgs: [markup] }],
  });
  const lsp = await network.book({ source: markup, destination: other, name: markup });
  await network.setLink(markup, "down");
  await dashboard.signIn();
  const places: [string, Record<string, string>][] = [
    ["overview", {}],
    ["map", { node: markup }],
    ["map", { node: other }],
    ["spectrum", { link: markup }],
    ["spectrum", { link: markup, slot: "0" }],
    ["lsps", { lsp: lsp.id }],
    ["book", { from: markup, to: other }],
  ];
  for (const [view, params] of places) {
    await dashboard.visit(markup, view, params);
    await textOf(view === "overview" ? page.getByRole("complementary") : panel).toContain(markup);
    expect(await page.locator("main img").count()).toBe(0);
  }
  for (const view of ["lightpaths", "events"]) {
    await dashboard.visit(markup, view);
    await textOf(page.getByRole("table")).toContain(markup);
    expect(await page.locator("main img").count()).toBe(0);
  }
  const policy = (await page.reload())?.headers()["content-security-policy"];
  expect(policy).toContain("default-src 'none'; script-src 'self';");
  expect(policy).not.toContain("unsafe");
});

test("the list is searched, filtered and sorted, and exported with names as text", async ({ dashboard }) => {
  const { page } = dashboard;
  const network = await createNetwork("listed", mesh(8, "A-B", "B-C"));
  for (const name of ["=1+1", "007", "Zürich"]) await network.book({ source: "A", destination: "B", name });
  await network.book({ source: "B", destination: "C", name: "left out", protection: "restorable" });
  await dashboard.signIn();
  await dashboard.visit("listed", "lsps");
  const names = page.getByRole("table").getByRole("link");
  await page.getByRole("searchbox").fill("zür");
  await textOf(names).toBe("Zürich");
  await page.getByRole("searchbox").fill("");
  await page.getByLabel("Protection").selectOption("none");
  await dashboard.button("Id").click();
  await dashboard.button("Id").click();
  await page.reload(); // the address holds the filter and the order
  await textOf(names).toBe("Zürich 007 =1+1");

  const [download] = await Promise.all([page.waitForEvent("download"), dashboard.button("Export CSV").click()]);
  const lines = readFileSync(await download.path(), "utf8")
    .trim()
    .split("\r\n");
  expect(lines.map((line) => line.split(",")[1])).toEqual(['"name"', '"Zürich"', `"'007"`, `"'=1+1"`]);
});

test("a link's token signs in, and leaves the address and the history", async ({ dashboard }) => {
  const { page } = dashboard;
  await dashboard.signIn();
  const cdp = await page.context().newCDPSession(page);
  const { entries } = await cdp.send("Page.getNavigationHistory");
  expect([page.url(), ...entries.map((entry) => entry.url)].join()).not.toContain(server.token);

  await dashboard.button("Account and help").click();
  await dashboard.button("Sign out").click();
  await page.reload();
  await textOf(page.getByRole("heading")).toBe("Sign in to pce");
});

test("a viewer is offered no action, and is signed out when the token is revoked", async ({ dashboard }) => {
  const { page, panel } = dashboard;
  const network = await createNetwork("watched", mesh(4, "A-B", "B-C"));
  const lsp = await network.book({ source: "A", destination: "B" });
  await network.setLink("B-C", "down");
  const viewer = await createToken({ name: "eyes", role: "viewer" });
  await dashboard.signIn(viewer.secret);
  const actions = page.locator("a, button, label").filter({ hasText: /\b(Book|Fail|Repair|Release|Import|Drop)\b/i });
  const places: [string, Record<string, string>, string][] = [
    ["overview", { link: "A-B" }, "List its LSPs"],
    ["overview", { link: "B-C" }, "Set down"],
    ["overview", { node: "A" }, "Find a path from here"],
    ["lsps", { lsp: lsp.id }, "Routes"],
    ["book", { from: "A", to: "B" }, "The route it would take"],
  ];
  for (const [view, params, text] of places) {
    await dashboard.visit("watched", view, params);
    await textOf(panel).toContain(text);
    expect(await actions.allTextContents()).toEqual([]);
  }
  await page.getByTitle("All networks").click();
  await page.getByRole("link", { name: /^watched/ }).waitFor();
  expect(await actions.allTextContents()).toEqual([]);

  await call(server, "DELETE", `/tokens/${viewer.id}`);
  await page.getByRole("link", { name: /^watched/ }).click();
  await textOf(page.getByRole("alert")).toContain("expired or was revoked");
});

test("a question that was open when its token was revoked is not put to the next user", async ({ dashboard }) => {
  const { page, dialog } = dashboard;
  await createNetwork("handed over", mesh(4, "A-B"));
  const operator = await createToken({ name: "leaving", role: "operator" });
  await dashboard.signIn(operator.secret);
  await dashboard.visit("handed over", "map", { link: "A-B" });
  await dashboard.button("Fail link…").click();
  await dialog.waitFor();
  await call(server, "DELETE", `/tokens/${operator.id}`);
  dashboard.relay.cut(); // so that the stream presents the token again at once
  dashboard.relay.mend();
  await page.getByLabel("Token").fill(server.token);
  await page.keyboard.press("Enter");
  await dashboard.panel.waitFor({ state: "attached" });
  expect(await dialog.count()).toBe(0);
});
