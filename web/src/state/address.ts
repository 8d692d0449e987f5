/** In the order of their number keys. */
export const tabs = [
  "overview",
  "map",
  "spectrum",
  "lsps",
  "lightpaths",
  "events",
  "plans",
  "maintenance",
  "domains",
  "pcep",
] as const;
const views = [...tabs, "book"] as const;
export type View = (typeof views)[number];

export type Params = Readonly<Record<string, string | undefined>>;

/** What the fragment of the URL says: #/NETWORK/VIEW?PARAMS. */
export interface Address {
  network?: string;
  view: View;
  params: Params;
}

export function parseAddress(hash: string): Address {
  const [, path = "", query = ""] = /^#?\/?([^?]*)\??(.*)$/s.exec(hash) ?? [];
  const [network, view] = path.split("/");
  return {
    network: network ? decode(network) : undefined,
    view: views.find((known) => known === view) ?? "overview",
    params: Object.fromEntries(new URLSearchParams(query)),
  };
}

export function formatAddress({ network, view, params }: Address): string {
  if (network === undefined) return "#/";
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries(params)) if (value) query.set(name, value);
  return `#/${encodeURIComponent(network)}/${view}${query.size > 0 ? "?" : ""}${query.toString()}`;
}

/** Leaves text that was not percent-encoded as it is. */
export function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

const selectionKeys = ["lsp", "lightpath", "node", "link", "slot", "lane", "peering", "window"] as const;

/** What the side panel shows. A link with a slot and a lane is one cell of the spectrum. */
export type Selection = Partial<Record<(typeof selectionKeys)[number], string>>;

/** Every key is present, so that spreading the result replaces an earlier selection. */
export function selectionIn(params: Params): Selection {
  return Object.fromEntries(selectionKeys.map((key) => [key, params[key]]));
}

export function hasSelection(params: Params): boolean {
  return Boolean(params.lsp || params.lightpath || params.node || params.link || params.peering || params.window);
}

/** An id may hold any printable text, so only a line break can divide a list. */
export const joinIds = (ids: string[]) => ids.join("\n");
export const splitIds = (text: string | undefined) => (text ? text.split("\n") : []);

export const listIn = (text: string | undefined) => (text ? splitIds(text) : undefined);

/** Text that is no number is passed on for the server to refuse. NaN would be sent as null, which lifts a limit. */
export function numberIn(text: string | undefined): number | undefined {
  if (!text) return undefined;
  return Number.isFinite(Number(text)) ? Number(text) : (text as never);
}
