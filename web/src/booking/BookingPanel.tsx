import { useMemo } from "preact/hooks";
import { ApiError, explain } from "../api/errors";
import type { Lsp, LspRequest } from "../api/types";
import { AcrossSection } from "../domains/AcrossSection";
import { LspList } from "../inspect/LspList";
import { Panel, Section } from "../inspect/Panel";
import { Routes } from "../inspect/Routes";
import type { Hit } from "../map/geometry";
import { useHighlight, useNetwork } from "../state/context";
import { highlightOfLsp, routesOf } from "../state/highlight";
import type { Highlight } from "../state/highlight";
import { address, setParams, viewHref } from "../state/router";
import { canOperate } from "../state/session";
import { linksOf } from "../state/topology";
import type { Topology } from "../state/topology";
import { count, nameOf } from "../ui/format";
import { useResource } from "../ui/hooks";
import type { Resource } from "../ui/hooks";
import { Notice } from "../ui/parts";
import { BookingForm } from "./BookingForm";
import { isAddress, requestOf } from "./request";
import { useBooking } from "./useBooking";

const typingMs = 120;

const refusalTitles = {
  no_route: "No route",
  no_spectrum: "No free wavelength",
  no_disjoint_route: "No disjoint backup",
  constraint_unmet: "A constraint cannot be met",
  out_of_reach: "Out of reach",
  admission_denied: "The customer is not admitted",
  search_limit: "The search gave up",
};

/** A click on the map sets the source, then the destination, then starts over. */
export function pickEnd(hit: Hit | undefined): void {
  const { from, to } = address.peek().params;
  if (hit?.node)
    setParams(from && !to && from !== hit.node ? { to: hit.node } : { from: hit.node, to: from ? "" : to });
}

/** With agents a new LSP starts dark, but a preview shows the route that will carry it. */
const asIfLit = (lsp: Lsp): Lsp => ({ ...lsp, active: lsp.active ?? "working" });

function highlightOf({ data, error }: Resource<Lsp>, ends: string[], topology: Topology): Highlight {
  if (data) return highlightOfLsp(`path ${ends.join()}`, data);
  const { links = [], nodes = [], srlgs = [] } = error instanceof ApiError ? error.problem : {};
  const blamedLinks = [...links, ...srlgs.flatMap((id) => linksOf(topology, "srlg", id))];
  const blamed = blamedLinks.length + nodes.length > 0 ? { nodes } : undefined;
  return { key: `${blamed ? "refusal" : "ends"} ${ends.join()}`, routes: [], nodes: ends, links: blamedLinks, blamed };
}

export function BookingPanel() {
  const { store, topology } = useNetwork();
  const form = address.value.params;
  const { from = "", to = "" } = form;
  const ends = useMemo(() => [from, to].filter((id) => topology.nodes.has(id)), [from, to, topology]);
  const isDomain = Boolean(store.domain.data.value);
  const across = isDomain && isAddress(to) && !topology.nodes.has(to);
  const ready = across ? ends.length === 1 && form.customer : ends.length === 2;
  const question = ready ? JSON.stringify(requestOf(form, across)) : undefined;
  const dryRun = useMemo(
    () => (question ? () => store.api.dryRun(JSON.parse(question) as LspRequest).then(asIfLit) : undefined),
    [store, question],
  );
  const { data, error } = useResource(dryRun, store.revision.value, typingMs);
  useHighlight(useMemo(() => highlightOf({ data, error }, ends, topology), [data, error, ends, topology]));
  const { book, busy, failure } = useBooking({ ...requestOf(form, across), name: form.name });

  const victims = data?.preempted ?? [];
  const button = canOperate.value && (
    <button type="button" class={victims.length > 0 ? "danger" : "primary"} disabled={!data || busy} onClick={book}>
      {victims.length > 0 ? `Preempt ${count(victims.length, "LSP")} and book…` : "Book this LSP"}
    </button>
  );
  // It stands by the button, where a long form cannot push it out of sight.
  const refusal = failure ?? error;
  const actions = (button || refusal !== undefined) && (
    <>
      {refusal !== undefined && <Refusal error={refusal} />}
      {button}
    </>
  );
  return (
    <Panel
      kind="Request"
      title={canOperate.value ? "Book an LSP" : "Find a path"}
      closeTo={viewHref("overview", {})}
      actions={actions}
    >
      <BookingForm across={across} />
      <div class="preview">
        {question ? (
          !error && <Preview lsp={data} />
        ) : (
          <Notice tone="plain">{across ? promptAcross(from, ends) : promptFor(from, to, ends, isDomain)}</Notice>
        )}
      </div>
    </Panel>
  );
}

function promptAcross(from: string, ends: string[]): string {
  if (ends.length > 0) return "Choose the customer. Every domain on the way must know it.";
  return from ? `There is no node named “${from}”.` : "Pick the source on the map or by name.";
}

function promptFor(from: string, to: string, ends: string[], isDomain: boolean): string {
  const unknown = [from, to].find((id) => id && !ends.includes(id));
  if (unknown) return `There is no node named “${unknown}”.`;
  return `Pick ${ends.length === 0 ? "two nodes" : "the other end"} on the map or by name${isDomain ? ", or give an IPv4 address in another domain as the destination" : ""}. Nothing is booked until you confirm.`;
}

function Preview({ lsp }: { lsp?: Lsp }) {
  if (!lsp) return <p class="muted">Computing…</p>;
  const lit = lsp.segments.filter((segment) => segment.lightpath.startsWith("new-")).length;
  const note = lsp.layer === "packet" ? `${count(lsp.segments.length, "lightpath")}, ${lit} new` : undefined;
  return (
    <>
      {lsp.preempted.length > 0 && (
        <Section title="It would preempt">
          <LspList ids={lsp.preempted} />
        </Section>
      )}
      {lsp.across && <AcrossSection lsp={lsp} across={lsp.across} planned />}
      {routesOf(lsp).length > 0 && (
        <Section title={lsp.backup ? "The pair it would take" : "The route it would take"} note={note}>
          <Routes of={lsp} planned />
        </Section>
      )}
    </>
  );
}

function Refusal({ error }: { error: unknown }) {
  const { code = "", links = [], nodes = [], srlgs = [] } = error instanceof ApiError ? error.problem : {};
  if (code === "unconfirmed_preemption") {
    return (
      <Notice tone="bad" title="Nothing was booked">
        The network has changed, and it would now preempt an LSP that you did not confirm. Check the list and book
        again.
      </Notice>
    );
  }
  return (
    <Notice tone="bad" title={nameOf(refusalTitles, code)}>
      {explain(error)}
      {links.length + nodes.length + srlgs.length > 0 && " The map marks what stands in the way."}
    </Notice>
  );
}
