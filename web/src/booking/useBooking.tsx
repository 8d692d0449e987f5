import { useRef, useState } from "preact/hooks";
import { ApiError } from "../api/errors";
import type { LspRequest } from "../api/types";
import { useNetwork } from "../state/context";
import { go, viewHref } from "../state/router";
import type { LspSummary } from "../state/summary";
import { announce, ask } from "../ui/dialogs";
import { count, labelOf, rate } from "../ui/format";
import { idempotencyKey } from "./request";

/** Books a request, after asking if that would preempt anyone. */
export function useBooking(request: LspRequest) {
  const { store } = useNetwork();
  const asked = JSON.stringify(request);
  const [busy, setBusy] = useState(false);
  const [failed, setFailed] = useState<{ asked: string; error: unknown }>();
  // Kept after a lost answer, so that pressing again cannot book twice.
  const unanswered = useRef<{ asked: string; victims: string[]; key: string }>(undefined);

  /** Resolves to the LSPs that may be evicted, or to undefined if the user declines. */
  const confirmVictims = async () => {
    // The preview may be a moment old, so whom it would preempt is asked afresh.
    const { preempted } = await store.api.dryRun(request);
    const body = <Victims ids={preempted} lsps={store.lsps.byId.peek()} />;
    const title = `Preempt ${count(preempted.length, "LSP")}?`;
    return preempted.length === 0 || (await ask({ title, body, action: "Preempt and book" })) ? preempted : undefined;
  };
  const book = async () => {
    setBusy(true);
    try {
      if (unanswered.current?.asked !== asked) {
        const victims = await confirmVictims();
        if (!victims) return;
        unanswered.current = { asked, victims, key: idempotencyKey() };
      }
      const lsp = await store.api.book(request, unanswered.current.victims, unanswered.current.key);
      announce(
        `Booked ${labelOf(lsp)}${lsp.preempted.length > 0 ? `, preempting ${count(lsp.preempted.length, "LSP")}` : ""}.`,
      );
      go(viewHref("overview", { lsp: lsp.id }));
    } catch (error) {
      if (error instanceof ApiError && error.status < 500) unanswered.current = undefined;
      setFailed({ asked, error });
    } finally {
      setBusy(false);
    }
  };
  return { book: () => void book(), busy, failure: failed?.asked === asked ? failed.error : undefined };
}

function Victims({ ids, lsps }: { ids: string[]; lsps: ReadonlyMap<string, LspSummary> }) {
  return (
    <>
      <p>These lose their slots, and carry no traffic unless another route is found for them:</p>
      <ul class="bullets">
        {ids.map((id) => {
          const lsp = lsps.get(id);
          return (
            <li key={id}>{lsp ? `${labelOf(lsp)}: ${rate(lsp.gbps)}, ${lsp.source} – ${lsp.destination}` : id}</li>
          );
        })}
      </ul>
    </>
  );
}
