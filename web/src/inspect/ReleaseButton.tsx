import type { Lsp } from "../api/types";
import { useNetwork } from "../state/context";
import { hasAgents } from "../state/topology";
import { ask, perform } from "../ui/dialogs";
import { labelOf, rate } from "../ui/format";

/** Releases an LSP, after asking. One that is waiting for its switches can be removed by force. */
export function ReleaseButton({ lsp, onReleased }: { lsp: Lsp; onReleased: () => void }) {
  const { store, topology } = useNetwork();
  const title = labelOf(lsp);
  const release = async () => {
    const body = (
      <p>
        {lsp.active
          ? `This stops ${rate(lsp.bandwidth_gbps)} of traffic between ${lsp.source} and ${lsp.destination}.`
          : "It carries no traffic now, and will not come back."}{" "}
        {lsp.across && "It is released in every domain that it crosses. "}
        It cannot be undone.
      </p>
    );
    if (!(await ask({ title: `Release ${title}?`, body, action: "Release" }))) return;
    const done = hasAgents(topology) ? `Asked the switches to release ${title}.` : `Released ${title}.`;
    if (await perform(store.api.release(lsp.id, false), done)) onReleased();
  };
  const force = async () => {
    const body = (
      <p>It leaves the inventory now. Its light may still be on, so its slots stay taken until the switches confirm.</p>
    );
    if (!(await ask({ title: `Remove ${title} by force?`, body, action: "Remove" }))) return;
    if (await perform(store.api.release(lsp.id, true), `Removed ${title}.`)) onReleased();
  };
  const lingers = lsp.state === "releasing";
  return (
    <button type="button" class="danger" onClick={() => void (lingers ? force() : release())}>
      {lingers ? "Remove by force…" : "Release…"}
    </button>
  );
}
