import { client, unwrap } from "./client";
import { pageSize, readAll } from "./paging";
import type { Page } from "./paging";
import type { operations } from "./schema.gen";
import type { LspRequest, NetworkDocument, NetworkEvent, PlanRequest, WindowRequest } from "./types";

export type ElementKind = "link" | "node" | "srlg";
export type NetworkApi = ReturnType<typeof networkApi>;
type Query<Operation extends keyof operations> = operations[Operation]["parameters"]["query"];

const base = "/api/v1/networks/{net}";

export function listNetworks() {
  return readAll((cursor) =>
    unwrap(client.GET("/api/v1/networks", { params: { query: { cursor, limit: pageSize } } })),
  );
}

/** The document types a binary body as a string; the serializer sends the bytes. */
function upload(file: File) {
  return { headers: { "Content-Type": "application/octet-stream" }, body: "", bodySerializer: () => file };
}

export function importFile(net: string, file: File, query: Query<"importNetwork">, replace: boolean) {
  return unwrap(
    client.POST(`${base}/import`, {
      params: { path: { net }, query, header: replace ? {} : { "If-None-Match": "*" } },
      ...upload(file),
    }),
  );
}

/** The routes of one network. Reads end when the signal does; writes are left to finish. */
export function networkApi(net: string, signal?: AbortSignal) {
  const path = { net };
  const one = (id: string) => ({ params: { path: { net, id } }, signal });
  const page = <Q>(query: Q) => ({ params: { path, query: { limit: pageSize, ...query } }, signal });
  const pageOf = <Q>(id: string, query: Q) => ({
    params: { path: { net, id }, query: { limit: pageSize, ...query } },
    signal,
  });
  const change = (id: string) => ({ params: { path: { net, id } } });
  return {
    // This route and the events have a second media type, so their JSON type must be named.
    document: () => unwrap(client.GET(base, { params: { path }, signal })) as Promise<NetworkDocument>,
    nodes: (cursor?: string) => unwrap(client.GET(`${base}/nodes`, page({ cursor }))),
    node: (id: string) => unwrap(client.GET(`${base}/nodes/{id}`, one(id))),
    links: (cursor?: string) => unwrap(client.GET(`${base}/links`, page({ cursor }))),
    link: (id: string) => unwrap(client.GET(`${base}/links/{id}`, one(id))),
    occupancy: (query: Query<"listOccupancy">) => unwrap(client.GET(`${base}/occupancy`, page(query))),
    lsps: (query: Query<"listLSPs">) => unwrap(client.GET(`${base}/lsps`, page({ ...query, hops: false }))),
    lsp: (id: string) => unwrap(client.GET(`${base}/lsps/{id}`, one(id))),
    lightpaths: (cursor?: string) => unwrap(client.GET(`${base}/lightpaths`, page({ cursor }))),
    lightpath: (id: string) => unwrap(client.GET(`${base}/lightpaths/{id}`, one(id))),
    events: (query: Query<"listEvents">) =>
      unwrap(client.GET(`${base}/events`, page({ ...query, order: "newest" as const }))) as Promise<Page<NetworkEvent>>,
    eventStream: (after: number, attempt: AbortSignal) =>
      unwrap(
        client.GET(`${base}/events`, {
          params: { path },
          headers: { Accept: "text/event-stream", "Last-Event-ID": String(after) },
          parseAs: "stream",
          // Otherwise a second tab may wait for this answer to end, in the hope of reusing it.
          cache: "no-store",
          signal: attempt,
        }),
      ),
    dryRun: (body: LspRequest) => unwrap(client.POST(`${base}/paths`, { params: { path }, body, signal })),
    /** It is refused if it would evict anyone but the victims. */
    book(body: LspRequest, victims: string[], key: string) {
      const query = { may_preempt: victims.length > 0 ? victims : ["none"] };
      return unwrap(client.POST(`${base}/lsps`, { params: { path, query, header: { "Idempotency-Key": key } }, body }));
    },
    release: (id: string, force: boolean) =>
      unwrap(client.DELETE(`${base}/lsps/{id}`, { params: { path: { net, id }, query: { force } } })),
    async setState(kind: ElementKind, id: string, state: "up" | "down") {
      await unwrap(client.PUT(`${base}/${kind}s/{id}/state`, { params: { path: { net, id } }, body: { state } }));
    },

    plans: (limit: number) => unwrap(client.GET(`${base}/plans`, page({ limit }))),
    plan: (id: string) => unwrap(client.GET(`${base}/plans/{id}`, one(id))),
    planCsv: (id: string) => unwrap(client.GET(`${base}/plans/{id}/csv`, { ...one(id), parseAs: "blob" })),
    planOccupancy: (id: string, side: "before" | "after", query: Query<"listOccupancyAfter">) =>
      unwrap(client.GET(`${base}/plans/{id}/occupancy/${side}`, pageOf(id, query))),
    startPlan: (body: PlanRequest) => unwrap(client.POST(`${base}/plans`, { params: { path }, body })),
    importPlan: (file: File, query: Query<"importPlan">) =>
      unwrap(client.POST(`${base}/plans/import`, { params: { path, query }, ...upload(file) })),
    applyPlan: (id: string) => unwrap(client.POST(`${base}/plans/{id}/apply`, change(id))),
    cancelPlan: (id: string) => unwrap(client.POST(`${base}/plans/{id}/cancel`, change(id))),
    deletePlan: (id: string) => unwrap(client.DELETE(`${base}/plans/{id}`, change(id))),
    windows: (cursor?: string) => unwrap(client.GET(`${base}/maintenance`, page({ cursor }))),
    scheduleWindow: (body: WindowRequest) => unwrap(client.POST(`${base}/maintenance`, { params: { path }, body })),
    cancelWindow: (id: string) => unwrap(client.POST(`${base}/maintenance/{id}/cancel`, change(id))),

    domain: () => unwrap(client.GET(`${base}/domain`, { params: { path }, signal })),
    customers: (cursor?: string) => unwrap(client.GET(`${base}/customers`, page({ cursor }))),
    peerings: (cursor?: string) => unwrap(client.GET(`${base}/peerings`, page({ cursor }))),
    learntRoutes: (id: string, cursor?: string) =>
      unwrap(client.GET(`${base}/peerings/{id}/routes`, pageOf(id, { cursor }))),
    wavelengths: (id: string, cursor?: string) =>
      unwrap(client.GET(`${base}/peerings/{id}/wavelengths`, pageOf(id, { cursor }))),

    pcepConnections: (cursor?: string) => unwrap(client.GET(`${base}/pcep/connections`, page({ cursor }))),
    clashes: (cursor?: string) => unwrap(client.GET(`${base}/pcep/lsps`, page({ cursor, clash: true }))),
  };
}
