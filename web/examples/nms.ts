// A management system's first order: npx tsx examples/nms.ts NETWORK SOURCE DESTINATION ORDER
import createClient from "openapi-fetch";
import type { paths } from "../src/api/schema.gen";

const [net = "", source = "", destination = "", order = ""] = process.argv.slice(2);
const pce = createClient<paths>({
  baseUrl: process.env.PCE_SERVER ?? "http://127.0.0.1:8080",
  headers: { Authorization: `Bearer ${process.env.PCE_TOKEN ?? ""}` },
});

const { data: lsp, error } = await pce.POST("/api/v1/networks/{net}/lsps", {
  // With the order's number as the key, sending it again books nothing more.
  params: { path: { net }, header: { "Idempotency-Key": order } },
  body: { name: order, source, destination, protection: "shared" },
});

if (error) {
  console.error(`${error.code}: ${error.detail}`);
  process.exitCode = 1;
} else {
  const hops = lsp.working?.hops.map((hop) => `${hop.link} at ${hop.center_thz} THz`) ?? [];
  console.log(`${lsp.id} is ${lsp.state} over ${hops.join(", ")}`);
}
