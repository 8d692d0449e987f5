import { useMemo } from "preact/hooks";
import type { MaintenanceWindow } from "../api/types";
import { MapCard } from "../map/MapCard";
import { toggleElement } from "../plans/ElementFields";
import { hasSelection } from "../state/address";
import { useNetwork } from "../state/context";
import { address, select, viewHref } from "../state/router";
import { canOperate } from "../state/session";
import { dateTime, describeElements } from "../ui/format";
import { Icon } from "../ui/Icon";
import { ListCard } from "../ui/ListCard";
import { Badge, Empty, Ref } from "../ui/parts";
import type { Column } from "../ui/Table";
import { windowStatus } from "./WindowBadge";

// prettier-ignore
const columns: Column<MaintenanceWindow>[] = [
  { key: "id", title: "Window", width: "18%", value: (w) => w.id, cell: (w) => <Ref to={{ window: w.id }}>{w.id}</Ref> },
  { key: "status", title: "Status", width: 130, value: (w) => windowStatus(w).label, cell: (w) => <Badge {...windowStatus(w)} /> },
  { key: "on", title: "On", value: describeElements },
  { key: "starts", title: "Starts", width: 172, from: 640, value: (w) => w.starts_at, cell: (w) => dateTime(w.starts_at) },
  { key: "ends", title: "Ends", width: 180, from: 740, value: (w) => w.ends_at, cell: (w) => dateTime(w.ends_at) },
  { key: "actor", title: "By", width: 130, from: 1200, value: (w) => w.created_by },
];

/** Those that are not over come first, by their start; then the past, latest first. */
function inOrder(windows: MaintenanceWindow[]): MaintenanceWindow[] {
  const sorted = windows.toSorted((a, b) => Date.parse(a.starts_at) - Date.parse(b.starts_at));
  const isOver = ({ state }: MaintenanceWindow) => state === "done" || state === "cancelled";
  return [...sorted.filter((window) => !isOver(window)), ...sorted.filter(isOver).reverse()];
}

export function MaintenanceView() {
  const { data, error } = useNetwork().store.windows;
  const [windows, { params }] = [data.value, address.value];
  const rows = useMemo(() => windows && inOrder(windows), [windows]);
  const drafting = canOperate.value && params.new && !hasSelection(params);
  return (
    <div class="map-over-list">
      <MapCard onPick={drafting ? toggleElement : undefined} />
      <ListCard
        title="Maintenance windows"
        {...{ rows, columns }}
        error={error.value}
        selected={params.window}
        onSelect={({ id }) => select({ window: id })}
        controls={
          canOperate.value &&
          !drafting && (
            <a class="button" href={viewHref("maintenance", { new: "window" })}>
              <Icon name="plus" /> New window
            </a>
          )
        }
        empty={
          <Empty title="No maintenance is scheduled">
            A window moves traffic off some links or nodes at a set time, keeps new LSPs away, and puts things back
            afterwards.
          </Empty>
        }
      />
    </div>
  );
}
