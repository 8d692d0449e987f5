import { useState } from "preact/hooks";
import { number } from "./format";

/** The start of a long list and, while there is more of it, a button that shows some. */
export function useShowMore<T>(items: T[], first: number, step = 50) {
  const [limit, setLimit] = useState(first);
  const more = items.length > limit && (
    <button type="button" class="quiet" onClick={() => setLimit(limit + step)}>
      Show more ({number(items.length - limit)} left)
    </button>
  );
  return [items.slice(0, limit), more] as const;
}
