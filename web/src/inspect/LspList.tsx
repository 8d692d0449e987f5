import { useNetwork } from "../state/context";
import { statusOf } from "../state/summary";
import { rate } from "../ui/format";
import { useShowMore } from "../ui/more";
import { Badge, Ref } from "../ui/parts";

export function LspList({ ids, first = 12 }: { ids: string[]; first?: number }) {
  const known = useNetwork().store.lsps.byId.value;
  const [shown, more] = useShowMore(ids, first);
  if (ids.length === 0) return <p class="muted">None.</p>;
  return (
    <ul class="items">
      {shown.map((id) => {
        const lsp = known.get(id);
        return (
          <li key={id}>
            <div>
              <Ref to={{ lsp: id }}>{lsp?.name || id}</Ref>
              {lsp && (
                <small>
                  {lsp.source} – {lsp.destination} · {rate(lsp.gbps)}
                </small>
              )}
            </div>
            {lsp && <Badge {...statusOf(lsp)} />}
          </li>
        );
      })}
      {more && <li>{more}</li>}
    </ul>
  );
}
