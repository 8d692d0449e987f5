import type { ElementKind } from "../api/network";
import { useNetwork } from "../state/context";
import { impactOf } from "../state/health";
import type { Impact } from "../state/health";
import { canOperate } from "../state/session";
import type { LspSummary } from "../state/summary";
import { linksOf } from "../state/topology";
import { ask, perform } from "../ui/dialogs";
import { count, labelOf, rate } from "../ui/format";
import { Notice } from "../ui/parts";

const nouns = { link: "link", node: "node", srlg: "risk group" };
const namedAtMost = 5;

/** Fails an element, after asking, or repairs it. A viewer gets nothing. */
export function StateButton({ kind, id, down }: { kind: ElementKind; id: string; down: boolean }) {
  const { store, topology } = useNetwork();
  if (!canOperate.value) return null;
  const fail = async () => {
    const links = new Set(linksOf(topology, kind, id));
    const impact = impactOf(store.lsps.all.peek(), links, kind === "node" ? id : undefined);
    const body = store.lsps.complete.peek() ? (
      <ImpactReport {...impact} />
    ) : (
      <Notice tone="warn">The LSPs are still loading, so it is not known yet whose traffic this interrupts.</Notice>
    );
    if (await ask({ title: `Fail ${nouns[kind]} ${id}?`, body, action: `Fail ${nouns[kind]}` })) {
      await perform(store.api.setState(kind, id, "down"), `Set ${id} down.`);
    }
  };
  const repair = () => perform(store.api.setState(kind, id, "up"), `Set ${id} up.`);
  return (
    <button type="button" class={down ? "primary" : "danger"} onClick={() => void (down ? repair() : fail())}>
      {down ? `Repair ${nouns[kind]}` : `Fail ${nouns[kind]}…`}
    </button>
  );
}

function names(lsps: LspSummary[]): string {
  const shown = lsps.slice(0, namedAtMost).map(labelOf);
  return shown.join(", ") + (lsps.length > shown.length ? ` and ${lsps.length - shown.length} more` : "");
}

function ImpactReport({ lost, switching, rerouting }: Impact) {
  const groups = [
    { lsps: lost, tone: "bad", fate: "will go down" },
    { lsps: rerouting, tone: "warn", fate: "will need a new route" },
    { lsps: switching, tone: "good", fate: "can switch to a backup" },
  ] as const;
  const hit = [...lost, ...switching, ...rerouting];
  const gbps = hit.reduce((sum, lsp) => sum + lsp.gbps, 0);
  return (
    <>
      <p>
        {hit.length > 0 ? `It carries ${rate(gbps)} in ${count(hit.length, "LSP")}.` : "No traffic crosses it now."}{" "}
        Backups that cross it are unusable until it is repaired.
      </p>
      {groups
        .filter(({ lsps }) => lsps.length > 0)
        .map(({ lsps, tone, fate }) => (
          <Notice key={fate} tone={tone} title={`${count(lsps.length, "LSP")} ${fate}`}>
            {names(lsps)}
          </Notice>
        ))}
    </>
  );
}
