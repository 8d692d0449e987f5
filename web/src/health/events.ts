import type { NetworkEvent } from "../api/types";
import type { Selection } from "../state/address";
import type { Tone } from "../state/summary";
import { capitalise, nameOf } from "../ui/format";
import type { IconName } from "../ui/Icon";

const known: Partial<Record<string, [label: string, tone: Tone]>> = {
  "lsp.created": ["Booked", "plain"],
  "lsp.up": ["LSP up", "good"],
  "lsp.crankback": ["Set-up retried", "warn"],
  "lsp.failed": ["LSP failed", "bad"],
  "lsp.releasing": ["Releasing", "plain"],
  "lsp.deleted": ["Released", "plain"],
  "lsp.preempted": ["Preempted", "bad"],
  "lsp.down": ["LSP down", "bad"],
  "lsp.switched": ["Switched to backup", "warn"],
  "lsp.rerouted": ["Rerouted", "warn"],
  "lsp.reverted": ["Reverted", "good"],
  "lsp.reprotected": ["Protected again", "good"],
  "lsp.moving": ["Moving", "plain"],
  "lsp.moved": ["Moved", "plain"],
  "lsp.move_abandoned": ["Move given up", "warn"],
  "lsp.refused": ["Refused on the way", "warn"],
  "link.down": ["Link set down", "bad"],
  "link.up": ["Link repaired", "good"],
  "link.failed": ["Link alarm", "bad"],
  "link.recovered": ["Link alarm cleared", "good"],
  "node.down": ["Node set down", "bad"],
  "node.up": ["Node repaired", "good"],
  "node.failed": ["Node alarm", "bad"],
  "node.recovered": ["Node alarm cleared", "good"],
  "node.drift": ["Switch drifted", "warn"],
  "srlg.down": ["Risk group set down", "bad"],
  "srlg.up": ["Risk group repaired", "good"],
  "agent.connected": ["Agent connected", "good"],
  "agent.disconnected": ["Agent disconnected", "warn"],
  "plan.applied": ["Plan applied", "plain"],
  "maintenance.scheduled": ["Maintenance set", "plain"],
  "maintenance.started": ["Maintenance began", "plain"],
  "maintenance.drained": ["Drained for work", "good"],
  "maintenance.blocked": ["Cannot be drained", "warn"],
  "maintenance.ended": ["Maintenance ended", "plain"],
  "maintenance.cancelled": ["Maintenance cancelled", "plain"],
  "maintenance.restored": ["Traffic put back", "good"],
  "domain.updated": ["Domain settings saved", "plain"],
  "domain.deleted": ["No longer a domain", "plain"],
  "peering.up": ["BGP established", "good"],
  "peering.down": ["BGP down", "bad"],
  "connection.refused": ["Neighbour turned down", "warn"],
  "pcep.connected": ["PCEP client connected", "good"],
  "pcep.disconnected": ["PCEP client left", "warn"],
  "pcep.clash": ["PCEP clash", "bad"],
  "pcep.cleared": ["PCEP clash cleared", "good"],
};

/** A type that this build does not know is shown by its own name. */
export function kindOfEvent(type: string): { label: string; tone: Tone; icon?: IconName } {
  const tone = type.endsWith(".down") ? "bad" : type.endsWith(".up") ? "good" : "plain";
  const [label, knownTone] = known[type] ?? [nameOf({}, type.replace(/^lsp\b/, "LSP")), tone];
  const alarm = type === "link.failed" || type === "node.failed";
  return { label, tone: knownTone, icon: alarm ? "warn" : undefined };
}

const panels: Partial<Record<string, keyof Selection>> = {
  lsp: "lsp",
  link: "link",
  node: "node",
  agent: "node",
  pcep: "node",
  peering: "peering",
  maintenance: "window",
};

/** What an event's subject opens, if it has a panel. */
export function subjectOf({ type, subject }: NetworkEvent): Selection | undefined {
  const [kind = "", verb] = type.split(".");
  const panel = panels[kind];
  return panel && verb !== "deleted" ? { [panel]: subject } : undefined;
}

/** A booking's detail opens with the LSP's name in quotes, which a list shows beside it already. */
export function detailOf({ type, detail }: NetworkEvent): string {
  return capitalise(type === "lsp.created" ? detail.replace(/^"(?:[^"\\]|\\.)*": /, "") : detail);
}
