import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { expectNoViolations } from "./axe";
import { createNetwork, createToken, mesh, server, test, textOf } from "./fixture";
import { freePort, inLab, startClient, startLab } from "./server";

const ring = (slots: number) => ({
  ...mesh(slots, "A-B", "B-C", "C-A"),
  signalling: "agents" as const,
  restoration: { wait_to_restore_s: 0 },
});

test("agents connect, an LSP comes up, and an alarm heals", async ({ dashboard }) => {
  const { page, panel } = dashboard;
  const [header, health] = [page.getByRole("banner"), page.getByRole("complementary", { name: "Health" })];
  const network = await createNetwork("signalled", ring(8));
  const lsp = await network.book({ source: "A", destination: "B", protection: "shared", name: "first light" });
  await dashboard.signIn();
  await dashboard.visit("signalled", "overview");
  await textOf(header).toContain("Agents 0/3");
  await textOf(health).toContain("A It has never connected No agent");
  await expect.poll(() => dashboard.pixels("map", "agent-absent")).toBeGreaterThan(20);
  await expectNoViolations(page);
  await dashboard.visit("signalled", "lightpaths");
  await textOf(page.getByRole("table")).toContain("Being set up");
  await dashboard.visit("signalled", "overview", { lsp: lsp.id });
  await textOf(panel).toMatch(/first light Provisioning.*Working Being set up/);
  await expectNoViolations(page);

  const stopLab = startLab(server, "signalled");
  onTestFinished(stopLab);
  await textOf(header).toContain("Agents 3/3");
  await textOf(panel).toMatch(/first light Protected.*State Up.*Working In use.*LSP up/);
  await expect.poll(() => dashboard.pixels("map", "agent-absent")).toBe(0);

  await inLab(server, "signalled", "cut", "A-B");
  await textOf(panel).toMatch(/first light On backup.*Working Cut.*Shared backup In use/);
  await dashboard.visit("signalled", "overview", { node: "A" });
  await textOf(panel).toMatch(/Agent Status Connected.*No light on A-B.*A-B Alarm.*Agent connected/);
  await expectNoViolations(page);
  await dashboard.button("Close the panel").click();
  await textOf(health).toMatch(/A-B Alarm: loss of light.*Link alarm A-B/);
  await expectNoViolations(page);
  await inLab(server, "signalled", "repair", "A-B");
  await textOf(health).toMatch(/Nothing is down or unprotected.*Link alarm cleared A-B/);

  await stopLab();
  await textOf(header).toContain("Agents 0/3");
  await textOf(health).toContain("A Disconnected since");
  await dashboard.visit("signalled", "overview", { lsp: lsp.id });
  await dashboard.button("Release…").click();
  await dashboard.button("Release").click();
  await textOf(panel).toMatch(/first light Releasing.*Working Being released.*Shared backup Being released/);
  await dashboard.button("Remove by force…").click();
  await dashboard.button("Remove").click();
  await panel.waitFor({ state: "detached" });
  expect(await network.lsps()).toEqual([]);

  await dashboard.visit("signalled", "overview", { link: "A-B" });
  await textOf(panel).toContain("7 free 1 clearing");
  onTestFinished(startLab(server, "signalled"));
  await textOf(panel).toMatch(/A → B 8 free.*B → A 8 free/);
});

test("the totals end up right after a storm of events", async ({ dashboard }) => {
  const { page } = dashboard;
  const summary = dashboard.region("Summary");
  const network = await createNetwork("stormy", ring(90));
  onTestFinished(startLab(server, "stormy"));
  await dashboard.signIn();
  await dashboard.visit("stormy", "overview");
  await textOf(page.getByRole("banner")).toContain("Agents 3/3");
  for (let n = 0; n < 80; n++) {
    await network.book({ source: "A", destination: n % 2 ? "B" : "C", protection: "dedicated", algorithm: "shortest" });
  }
  const whole = /^LSPs 80 8 Tb.s carried LSPs down 0 .*Rerouted 0 .*Unprotected 0 80 protected/;
  await textOf(summary).toMatch(whole);
  await inLab(server, "stormy", "cut", "A-B");
  await textOf(summary).toMatch(/LSPs down 0 .*Rerouted 40 .*Unprotected 40 0 protected/);
  await textOf(dashboard.region("Events")).toMatch(/Switched to backup \d+ LSPs.*Link alarm A-B/);
  await inLab(server, "stormy", "repair", "A-B");
  await textOf(summary).toMatch(whole);
});

test("an agent does not count until its driver works", async ({ dashboard }) => {
  const header = dashboard.page.getByRole("banner");
  await createNetwork("driven", { signalling: "agents", nodes: [{ id: "A", address: "127.10.0.1" }] });
  const { secret } = await createToken({ name: "driven", role: "agent", network: "driven", node: "A" });
  const program = join(server.home, "driver");
  const writeDriver = (script: string) => writeFileSync(program, `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  writeDriver("exit 1");
  const place = ["--network", "driven", "--node", "A", "--rsvp-port", String(await freePort())];
  const driver = ["--driver", "program", "--program", program, "--log-level", "error"];
  onTestFinished(startClient({ ...server, token: secret }, "agent", ...place, ...driver));
  await dashboard.signIn();
  await dashboard.visit("driven", "overview");
  await textOf(dashboard.region("Needs attention")).toMatch(/A Connected since .* No report yet/);
  await textOf(header).toContain("Agents 0/1");

  writeDriver(
    `grep -q watch && echo '{"failed": false, "dark_links": []}' || echo '{"ok": true, "cross_connects": []}'`,
  );
  await textOf(header).toContain("Agents 1/1");
});
