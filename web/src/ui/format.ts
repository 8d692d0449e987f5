import type { Elements, Lsp, Protection, SlotUse } from "../api/types";

const whole = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });
const decimal = new Intl.NumberFormat("en", { maximumFractionDigits: 3 });
const clock = new Intl.DateTimeFormat(undefined, { timeStyle: "medium", hourCycle: "h23" });
const calendar = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "medium", hourCycle: "h23" });
const day = new Intl.DateTimeFormat(undefined, { month: "short", day: "numeric" });

export const number = (value: number) => decimal.format(value);
export const km = (value: number) => `${(value < 10 ? decimal : whole).format(value)} km`;
export const percent = (share: number) => (share > 0 && share < 0.005 ? "<1%" : `${Math.round(share * 100)}%`);
export const count = (n: number, noun: string) => `${whole.format(n)} ${noun}${n === 1 ? "" : "s"}`;
export const dateTime = (iso: string) => calendar.format(new Date(iso));
export const capitalise = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);

/** Two decimals, and more only where the grid needs them. */
export const thz = (value: number) => value.toFixed(5).replace(/0{1,3}$/, "");

export function rate(gbps: number): string {
  return gbps >= 1000 ? `${decimal.format(Math.round(gbps / 100) / 10)} Tb/s` : `${decimal.format(gbps)} Gb/s`;
}

/** The time of day for today, and the day for anything older. */
export function when(iso: string): string {
  const at = new Date(iso);
  return (at.toDateString() === new Date().toDateString() ? clock : day).format(at);
}

/** An LSP goes by its name, if it has one. */
export const labelOf = ({ id, name }: Pick<Lsp, "id" | "name">) => name || id;

export const waysOf = ({ bidirectional }: Pick<Lsp, "bidirectional">) => (bidirectional ? "both ways" : "one way");

export function slotRange(first: number, slots: number): string {
  return slots > 1 ? `slots ${first}–${first + slots - 1}` : `slot ${first}`;
}

export function describeElements({ links = [], nodes = [], srlgs = [] }: Elements): string {
  return [...links, ...nodes.map((id) => `node ${id}`), ...srlgs.map((id) => `risk group ${id}`)].join(", ");
}

/** Orders "lsp-9" before "lsp-10". */
export const compareText = new Intl.Collator("en", { numeric: true }).compare;

export const slotUseNames: Record<SlotUse, string> = {
  working: "Working",
  dedicated_backup: "Dedicated backup",
  shared_backup: "Shared backup",
  detour: "Detour",
  blocked: "Blocked",
  foreign: "Foreign light",
  clearing: "Clearing",
};

export const protectionNames: Record<Protection, string> = {
  none: "None",
  restorable: "Restorable",
  shared: "Shared",
  dedicated: "Dedicated",
};

/** Falls back on the server's own word, since a later server may know more values. */
export function nameOf(names: Partial<Record<string, string>>, value: string): string {
  return names[value] ?? capitalise(value.replace(/[._]/g, " "));
}

export const layerNames = { optical: "Optical", packet: "Packet" };
export const nodeKindNames = { router: "Router", oxc: "Optical cross-connect" };
export const signallingNames = { none: "Inventory only", agents: "Signalled by agents" };
