import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import type { Browser } from "playwright-core";

export const root = join(import.meta.dirname, "../..");

/** Public topologies, in the folder "shared" beside the repository. */
export function sharedFile(name: string): string {
  return join(root, "../shared/data", name);
}

/** PCE_TEST_CHROMIUM, or the first Chromium on PATH. */
export function findChromium(): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const onPath = ["chromium", "chromium-browser"].flatMap((name) => folders.map((folder) => join(folder, name)));
  return (process.env.PCE_TEST_CHROMIUM ? [process.env.PCE_TEST_CHROMIUM] : onPath).find(existsSync);
}

const unwantedFeatures = [
  // Each window would start processes for an address bar and a spare tab, at a second of CPU a test.
  ...["WebUIOmniboxPopup", "WebUIOmniboxAimPopup", "WebUIOmniboxFullPopup", "SpareRendererForSitePerProcess"],
  // This list replaces Playwright's, so it repeats those that call on other hosts or hold back a page.
  ...["AimEnabled", "LensOverlay", "MediaRouter", "NetworkTimeServiceQuerying", "OptimizationHints"],
  ...["PreconnectToSearch", "Translate", "HttpsUpgrades", "PaintHolding", "DestroyProfileOnBrowserClose"],
];

export function launchChromium(): Promise<Browser> {
  const executablePath = findChromium();
  if (!executablePath) throw new Error("needs chromium on PATH, or its path in PCE_TEST_CHROMIUM");
  const quiet = ["--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update"];
  const args = ["--disable-gpu", "--disable-sync", ...quiet, `--disable-features=${unwantedFeatures.join()}`];
  return chromium.launch({ executablePath, args });
}

/** Builds pce, with the bundle as it is now, unless PCE_TEST_BINARY names one. */
export function buildPce(folder: string): string {
  if (process.env.PCE_TEST_BINARY) return process.env.PCE_TEST_BINARY;
  const binary = join(folder, "pce");
  execFileSync("go", ["build", "-o", binary, "./cmd/pce"], { cwd: root, stdio: "inherit" });
  return binary;
}

/** Whether a test must be skipped for want of something. Under PCE_TEST_STRICT=1 that is a failure. */
export function lacks(what: string, present: boolean): boolean {
  if (present) return false;
  if (process.env.PCE_TEST_STRICT === "1") throw new Error(`needs ${what}, and PCE_TEST_STRICT=1 forbids skipping`);
  console.warn(`skipping tests that need ${what}`);
  return true;
}
