import { defineConfig } from "vitest/config";
import { licenceNotices } from "./scripts/licences.ts";

export default defineConfig({
  // Relative addresses let a proxy serve the product under a prefix.
  base: "./",
  plugins: [licenceNotices()],
  build: { assetsInlineLimit: 0, modulePreload: false },
  server: { proxy: { "/api": process.env.PCE_SERVER ?? "http://127.0.0.1:8080" } },
  test: {
    projects: [
      { test: { name: "unit", include: ["src/**/*.test.ts"], testTimeout: 60_000 } },
      {
        test: {
          name: "browser",
          include: ["e2e/*.test.ts"],
          globalSetup: "e2e/setup.ts",
          fileParallelism: false,
          isolate: false, // so that the files share one Chromium
          testTimeout: 90_000,
          hookTimeout: 90_000,
          expect: { poll: { timeout: 20_000 } },
        },
      },
    ],
  },
});
