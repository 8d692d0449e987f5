import { useNetwork } from "../state/context";
import type { Highlight } from "../state/highlight";
import { hasAgents } from "../state/topology";
import { count, slotUseNames } from "../ui/format";
import { Icon } from "../ui/Icon";
import type { Geometry } from "./geometry";
import { loadSteps } from "./paint";
import type { Shading } from "./shading";

export function MapLegend({
  highlight,
  geometry,
  shading,
}: {
  highlight?: Highlight;
  geometry: Geometry;
  shading?: Shading;
}) {
  const { guessed, nodes } = geometry;
  const { store, topology } = useNetwork();
  const signalled = hasAgents(topology);
  const routes = highlight?.routes ?? [];
  const blamed = highlight?.blamed;
  return (
    <div class="map-legend">
      <ul class="legend" aria-label="Map legend">
        {routes.map(({ use, active }) => (
          <li key={use}>
            <span class={`stroke ${use} ${active ? "" : "idle"}`} />
            {slotUseNames[use]}
          </li>
        ))}
        {blamed && (
          <li>
            <span class="stroke blamed" />
            In the way
          </li>
        )}
        {routes.length === 0 && !blamed && (
          <li>
            {shading?.least ?? "Slots taken: 0"}
            <span class="ramp">
              {loadSteps.map((step) => (
                <span key={step} class={step} />
              ))}
            </span>
            {shading?.most ?? "100%"}
          </li>
        )}
        <li>
          <span class="bad">
            <Icon name="bad" />
          </span>
          Set down
        </li>
        {Boolean(store.drained.value?.size) && (
          <li>
            <span class="drained-mark">
              <Icon name="pause" />
            </span>
            In maintenance
          </li>
        )}
        {signalled && (
          <>
            <li>
              <span class="bad">
                <Icon name="warn" />
              </span>
              Alarm
            </li>
            <li>
              <span class="agent-mark" />
              Agent connected
            </li>
            <li>
              <span class="agent-mark absent" />
              Away or silent
            </li>
          </>
        )}
      </ul>
      {guessed > 0 && (
        <p>
          {guessed === nodes.size
            ? "No coordinates: laid out automatically"
            : `${count(guessed, "position")} estimated`}
        </p>
      )}
    </div>
  );
}
