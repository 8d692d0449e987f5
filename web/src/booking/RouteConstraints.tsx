import { useMemo } from "preact/hooks";
import { useNetwork } from "../state/context";
import { useElementSuggestions } from "../state/suggestions";
import { Fold, IdList } from "../ui/fields";
import type { IdListProps } from "../ui/fields";

/** The constraints that name nodes, links, risk groups and other LSPs. */
export function RouteConstraints() {
  const { store } = useNetwork();
  const { nodes, links, srlgs } = useElementSuggestions();
  const all = store.lsps.all.value;
  const lsps = useMemo(
    () =>
      all.map(({ id, name, source, destination }) => ({
        id,
        name: name || id,
        kind: name ? id : `${source} – ${destination}`,
      })),
    [all],
  );
  const lists: IdListProps[] = [
    { label: "Pass through, in order", param: "include_nodes", placeholder: "Add a node", suggestions: nodes },
    { label: "Avoid nodes", param: "exclude_nodes", placeholder: "Add a node", suggestions: nodes },
    { label: "Avoid links", param: "exclude_links", placeholder: "Add a link", suggestions: links },
    { label: "Avoid risk groups", param: "exclude_srlgs", placeholder: "Add a risk group", suggestions: srlgs },
    { label: "Diverse from", param: "diverse_from", placeholder: "Add an LSP", suggestions: lsps },
  ];
  return (
    <Fold title="Include and avoid" params={lists.map(({ param }) => param)}>
      {lists.map((list) => (
        <IdList key={list.param} {...list} />
      ))}
    </Fold>
  );
}
