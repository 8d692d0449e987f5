import { useNetwork } from "../state/context";
import { linksOf } from "../state/topology";
import { count } from "../ui/format";
import { StateButton } from "./StateButton";

export function RiskGroupItem({ id }: { id: string }) {
  const { topology } = useNetwork();
  const down = topology.downSrlgs.includes(id);
  return (
    <li>
      <div>
        <span>{id}</span>
        <small>
          {count(linksOf(topology, "srlg", id).length, "link")}
          {down && ", set down"}
        </small>
      </div>
      <StateButton kind="srlg" id={id} down={down} />
    </li>
  );
}
