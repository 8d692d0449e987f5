import { useCallback } from "preact/hooks";
import { readAll } from "../api/paging";
import type { Wavelength } from "../api/types";
import { useNetwork } from "../state/context";
import { nameOf, thz } from "../ui/format";
import { usePolled } from "../ui/hooks";
import { wavelengthStates } from "./names";

/** Reservations come and go without an event. */
const restMs = () => 2000;

export function useWavelengths(peering: string) {
  const { store } = useNetwork();
  const read = useCallback(() => readAll((cursor) => store.api.wavelengths(peering, cursor)), [store, peering]);
  return usePolled(read, restMs, store.revision.value);
}

function describeWavelength({ wavelength, center_thz, state, holder }: Wavelength): string {
  const use = nameOf(wavelengthStates, state).toLowerCase() + (holder ? ` for ${holder.customer}` : "");
  return `Wavelength ${wavelength}, ${thz(center_thz)} THz: ${use}`;
}

/** A cell for each wavelength. Its state shows in its edge and fill as well as in its colour. */
export function WavelengthCells({ table }: { table: Wavelength[] }) {
  if (table.length === 0) return <p class="muted">It has no wavelengths, and only exchanges routes.</p>;
  return (
    <ul class="wavelengths" aria-label="Wavelengths">
      {table.map((row) => (
        <li key={row.wavelength} class={`wavelength ${row.state}`} title={describeWavelength(row)}>
          <span aria-hidden="true">{row.wavelength}</span>
          <span class="unseen">{describeWavelength(row)}</span>
        </li>
      ))}
    </ul>
  );
}

export function WavelengthLegend() {
  return (
    <ul class="legend" aria-label="Wavelength legend">
      {Object.entries(wavelengthStates).map(([state, name]) => (
        <li key={state}>
          <span class={`wavelength ${state}`} />
          {name}
        </li>
      ))}
    </ul>
  );
}
