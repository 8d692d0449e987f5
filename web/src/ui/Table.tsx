import type { ComponentChildren } from "preact";
import { useRef, useState } from "preact/hooks";
import { useSize } from "./hooks";
import type { SortKey } from "./sorting";

export interface Column<Row> extends SortKey<Row> {
  title: string;
  /** In pixels, or a share of the table. Columns without a width share the rest. */
  width?: number | `${number}%`;
  numeric?: boolean;
  /** The column is left out of a table narrower than this. */
  from?: number;
  /** Without it, the cell shows the value that it is sorted by. */
  cell?: (row: Row) => ComponentChildren;
}

interface Props<Row> {
  label: string;
  rows: Row[];
  columns: Column<Row>[];
  /** A column's key, after a minus sign if descending. */
  sort: string;
  selected?: string;
  onSort: (sort: string) => void;
  onSelect: (row: Row) => void;
}

const rowHeight = 36;
const spareRows = 6;

/** Up and down move between the rows' links. */
function moveFocus(event: KeyboardEvent): void {
  const row = (event.target as Element).closest("tr");
  const next = { ArrowDown: row?.nextElementSibling, ArrowUp: row?.previousElementSibling }[event.key];
  if (!next) return;
  event.preventDefault();
  next.querySelector("a")?.focus();
}

/** A table that has elements only for the rows in view. */
export function Table<Row extends { id: string }>(props: Props<Row>) {
  const { label, rows, sort, selected, onSort, onSelect } = props;
  const scroller = useRef<HTMLDivElement>(null);
  const { width, height } = useSize(scroller);
  const [topRow, setTopRow] = useState(0);
  const columns = props.columns.filter((column) => width >= (column.from ?? 0));
  const fitting = Math.ceil(height / rowHeight);
  const first = Math.max(0, Math.min(topRow, rows.length - fitting) - spareRows);
  const shown = rows.slice(first, first + fitting + 2 * spareRows);
  const padding = `${first * rowHeight}px 0 ${(rows.length - first - shown.length) * rowHeight}px`;
  return (
    <div
      class="table"
      ref={scroller}
      onScroll={(event) => setTopRow(Math.floor(event.currentTarget.scrollTop / rowHeight))}
    >
      <div style={{ padding }}>
        <table aria-label={label} aria-rowcount={rows.length + 1}>
          <thead>
            <tr aria-rowindex={1}>
              {columns.map(({ key, title, numeric, width }) => (
                <th
                  key={key}
                  class={numeric ? "numeric" : undefined}
                  style={{ width: typeof width === "number" ? `${width}px` : width }}
                  aria-sort={sort === key ? "ascending" : sort === `-${key}` ? "descending" : undefined}
                >
                  <button type="button" onClick={() => onSort(sort === key ? `-${key}` : key)}>
                    {title}
                  </button>
                </th>
              ))}
            </tr>
          </thead>
          <tbody onKeyDown={moveFocus}>
            {shown.map((row, index) => (
              <tr
                key={row.id}
                aria-rowindex={first + index + 2}
                aria-current={row.id === selected ? "true" : undefined}
                onClick={(event) => {
                  if (!(event.target as Element).closest("a, button")) onSelect(row);
                }}
              >
                {columns.map(({ key, numeric, value, cell = value }) => (
                  <td key={key} class={numeric ? "numeric" : undefined}>
                    {cell(row)}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </div>
  );
}
