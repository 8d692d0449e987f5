import type { Size } from "../ui/hooks";

export const axisHeight = 38;
export const rowHeight = 28;
export const laneHeight = 11;
/** From the top of a row to its first lane. */
const laneInset = 2;
const rightInset = 14;

/** One slot in one direction of one row. Lane 0 runs from a link's a to its z. */
export interface Cell {
  row: number;
  lane: number;
  slot: number;
}

/** Where the rows and slots of the grid fall on its canvas, at one size, zoom and scroll position. */
export class Metrics {
  /** The width of the column of names. */
  readonly gutter: number;
  readonly slotWidth: number;
  readonly content: Size;

  constructor(
    readonly size: Size,
    readonly rows: number,
    readonly slots: number,
    zoom: number,
    readonly scroll = { left: 0, top: 0 },
  ) {
    this.gutter = size.width < 440 ? 150 : size.width < 900 ? 200 : 240;
    this.slotWidth = (Math.max(size.width - this.gutter - rightInset, 1) / slots) * zoom;
    this.content = {
      width: Math.round(this.gutter + this.slotWidth * slots + rightInset),
      height: axisHeight + rows * rowHeight + 4,
    };
  }

  /** The left edge of a slot, on a whole pixel. */
  x(slot: number): number {
    return Math.round(this.gutter + slot * this.slotWidth - this.scroll.left);
  }

  y(row: number): number {
    return Math.round(axisHeight + row * rowHeight - this.scroll.top);
  }

  laneY(row: number, lane: number): number {
    return this.y(row) + laneInset + lane * (laneHeight + 1);
  }

  /** The rows in view, as the bounds of a slice. */
  visibleRows(): [first: number, end: number] {
    const end = Math.ceil((this.scroll.top + this.size.height - axisHeight) / rowHeight);
    return [Math.max(0, Math.floor(this.scroll.top / rowHeight)), Math.min(end, this.rows)];
  }

  /** Over a row's name, the slot is -1. */
  cellAt(x: number, y: number): Cell | undefined {
    const down = y - axisHeight + this.scroll.top;
    const row = Math.floor(down / rowHeight);
    const slot = x < this.gutter ? -1 : Math.floor((x - this.gutter + this.scroll.left) / this.slotWidth);
    if (y < axisHeight || row >= this.rows || slot >= this.slots) return undefined;
    return { row, slot, lane: down - row * rowHeight <= laneInset + laneHeight ? 0 : 1 };
  }

  /** The scroll position that puts a cell's row in the middle, unless it is in view already. */
  centreOn(cell: Cell): { left: number; top: number } {
    const { left, top } = this.scrollTo(cell);
    const middle = cell.row - Math.floor((this.size.height - axisHeight) / rowHeight / 2);
    return { left, top: Math.abs(top - this.scroll.top) < rowHeight ? top : middle * rowHeight };
  }

  /** The nearest scroll position at which a cell is in view. */
  scrollTo({ row, slot }: Cell): { left: number; top: number } {
    const nearest = (now: number, start: number, length: number, window: number) =>
      Math.min(start, Math.max(now, start + length - window));
    return {
      left: nearest(
        this.scroll.left,
        Math.max(slot, 0) * this.slotWidth,
        this.slotWidth,
        this.size.width - this.gutter,
      ),
      top: nearest(this.scroll.top, row * rowHeight, rowHeight, this.size.height - axisHeight),
    };
  }
}
