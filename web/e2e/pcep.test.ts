import { connect } from "node:net";
import { expect, inject, onTestFinished } from "vitest";
import { expectNoViolations } from "./axe";
import { createNetwork, test, textOf } from "./fixture";

/** Messages, objects and TLVs all have two bytes that say what they are, and then a length. */
function framed(first: number, second: number, body: number[], counted = 4): number[] {
  return [first, second, 0, body.length + counted, ...body];
}
const message = (type: number, ...objects: number[][]) => Buffer.from(framed(0x20, type, objects.flat()));
const object = (objectClass: number, ...body: number[]) => framed(objectClass, 0x10, body);
const tlv = (type: number, ...value: number[]) => framed(0, type, value, 0);

// RFC 5440 and 8231. The name fills whole words, so it needs no padding.
const [a, b, name] = [[127, 0, 0, 1], [127, 8, 0, 2], [...Buffer.from("<i>mine</i>!")]] as const;
const open = message(1, object(1, 0x20, 30, 120, 1, ...tlv(16, 0, 0, 0, 1)));
const keepalive = message(2);
const identifiers = tlv(18, ...a, 0, 1, 0, 1, ...a, ...b);
// To B on channel -35 of the 50 GHz grid (RFC 6205), which is slot 0.
const route = object(7, 1, 8, ...b, 32, 0, 3, 8, 0, 2, 0x24, 0, 0xff, 0xdd);
const report = message(10, object(32, 0, 0, 0x10, 0x1a, ...tlv(17, ...name), ...identifiers), route);
const synchronised = message(10, object(32, 0, 0, 0, 0), object(7));

test("a PCEP client is shown, and its clash while that lasts", async ({ dashboard }) => {
  const { page, panel } = dashboard;
  const [tabs, attention] = [page.getByRole("navigation"), dashboard.region("Needs attention")];
  const network = await createNetwork("routers", {
    grid: { slots: 8 },
    nodes: [
      { id: "A", address: a.join(".") },
      { id: "B", address: b.join(".") },
    ],
    links: [{ id: "A-B", a: "A", z: "B" }],
  });
  const lsp = await network.book({ source: "A", destination: "B", name: "first" });
  await dashboard.signIn();
  await dashboard.visit("routers", "overview");
  await textOf(attention).toContain("Nothing is down");
  expect(await tabs.innerText()).not.toContain("PCEP");

  const client = connect(inject("pcepPort"), "127.0.0.1").resume();
  onTestFinished(() => void client.destroy());
  client.write(Buffer.concat([open, keepalive]));
  await textOf(tabs).toContain("PCEP");
  client.write(Buffer.concat([report, synchronised]));
  await textOf(attention).toMatch(/<i>mine<.i>! at A .*PCEP clash/);
  await tabs.getByRole("link", { name: "PCEP" }).click();
  await textOf(dashboard.region("Clashes")).toMatch(/Reported on A-B, slot 0 In the way: first/);
  await textOf(page.getByRole("table")).toMatch(/A Up 127.0.0.1:\d+ Stateful, updates/);
  await page.getByRole("table").getByRole("link").click();
  await textOf(panel).toMatch(/PCEP client Status Up.*Clash: <i>mine/);
  await expectNoViolations(page);

  await network.call("DELETE", `/lsps/${lsp.id}`);
  await textOf(panel).toContain("PCEP clash cleared");
  await dashboard.region("Clashes").waitFor({ state: "detached" });
});
