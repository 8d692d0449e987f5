import { useCallback } from "preact/hooks";
import { explain } from "../api/errors";
import { readAll } from "../api/paging";
import type { Peering } from "../api/types";
import { useNetwork } from "../state/context";
import { usePolled } from "../ui/hooks";
import { useShowMore } from "../ui/more";
import { asPath } from "./names";

/** An AS path can change while the count of routes does not. */
const restMs = () => 15_000;

export function LearntRoutes({ peering, first }: { peering: Peering; first: number }) {
  const { store } = useNetwork();
  const { id, status } = peering;
  const read = useCallback(() => readAll((cursor) => store.api.learntRoutes(id, cursor)), [store, id]);
  const { data: routes, error } = usePolled(read, restMs, status.routes);
  const [shown, more] = useShowMore(routes ?? [], first);
  if (!routes?.length)
    return <p class="muted">{routes ? "No route has been learnt." : error ? explain(error) : "Loading…"}</p>;
  return (
    <ul class="learnt" aria-label="Learnt routes">
      {shown.map(({ prefix, as_path }) => (
        <li key={prefix}>
          <span>{prefix}</span> <small>AS {asPath(as_path)}</small>
        </li>
      ))}
      {more && <li>{more}</li>}
    </ul>
  );
}
