import type { Lsp, Route } from "../api/types";
import { capitalise } from "../ui/format";

/** An LSP without its hops, which are most of its size. Its state may be one that a later server added. */
export interface LspSummary extends Pick<
  Lsp,
  | "id"
  | "source"
  | "destination"
  | "layer"
  | "protection"
  | "protected"
  | "active"
  | "reason"
  | "bidirectional"
  | "customer"
  | "across"
> {
  name: string;
  state: string;
  gbps: number;
  setupPriority: number;
  /** Of the route in use. */
  km?: number;
  activeLinks: string[];
  /** Of every route that holds slots. */
  links: string[];
  lightpaths: string[];
}

function linksOf(route: Route | null): string[] {
  return route?.links ?? [];
}

/** Takes an LSP from a list without hops. */
export function summarise(lsp: Lsp): LspSummary {
  const active = lsp.active && lsp[lsp.active];
  return {
    id: lsp.id,
    name: lsp.name ?? "",
    source: lsp.source,
    destination: lsp.destination,
    layer: lsp.layer,
    protection: lsp.protection,
    protected: lsp.protected,
    active: lsp.active,
    state: lsp.state,
    reason: lsp.reason,
    bidirectional: lsp.bidirectional,
    customer: lsp.customer,
    across: lsp.across,
    gbps: lsp.bandwidth_gbps,
    setupPriority: lsp.setup_priority,
    km: active?.length_km,
    activeLinks: linksOf(active),
    links: [lsp.working, lsp.backup, lsp.detour].flatMap(linksOf),
    lightpaths: lsp.segments.map((segment) => segment.lightpath),
  };
}

export function wantsBackup(lsp: Pick<LspSummary, "protection">): boolean {
  return lsp.protection === "shared" || lsp.protection === "dedicated";
}

/** Whether it is passing through phases with other domains, which have no events. */
export function isNegotiating({ across }: Pick<LspSummary, "across">): boolean {
  return across?.phase !== undefined && across.phase !== "up";
}

/** Its last node in this network. The destination of an LSP across domains is an address. */
export function lastNodeOf(lsp: Pick<LspSummary, "across" | "destination">): string {
  return lsp.across?.last_node ?? lsp.destination;
}

export type Tone = "good" | "warn" | "bad" | "busy" | "plain";

/** From worst to best. */
export const conditions = [
  "down",
  "failed",
  "preempted",
  "rerouted",
  "unprotected",
  "provisioning",
  "releasing",
  "other",
  "healthy",
] as const;
export type Condition = (typeof conditions)[number];

export interface Status {
  condition: Condition;
  label: string;
  tone: Tone;
}

export function statusOf(lsp: Pick<LspSummary, "state" | "active" | "protection" | "protected">): Status {
  if (lsp.state === "down") return { condition: "down", label: "Down", tone: "bad" };
  if (lsp.state === "failed") return { condition: "failed", label: "Failed", tone: "bad" };
  if (lsp.state === "preempted") return { condition: "preempted", label: "Preempted", tone: "bad" };
  if (lsp.state === "provisioning") return { condition: "provisioning", label: "Provisioning", tone: "busy" };
  if (lsp.state === "releasing") return { condition: "releasing", label: "Releasing", tone: "busy" };
  if (lsp.state !== "reserved" && lsp.state !== "up") {
    return { condition: "other", label: capitalise(lsp.state), tone: "plain" };
  }
  if (lsp.active && lsp.active !== "working") return { condition: "rerouted", label: `On ${lsp.active}`, tone: "warn" };
  if (wantsBackup(lsp) && !lsp.protected) return { condition: "unprotected", label: "Unprotected", tone: "warn" };
  return { condition: "healthy", label: lsp.protected ? "Protected" : "Working", tone: "good" };
}
