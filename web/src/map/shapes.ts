import { geoPath } from "d3-geo";
import type { GeoPermissibleObjects, GeoProjection } from "d3-geo";
import type { Point } from "./layout";

export interface Box {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

export interface Line {
  points: Point[];
  box: Box;
}

export function boxOf(points: Iterable<Point>): Box {
  const box = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
  for (const [x, y] of points) {
    box.left = Math.min(box.left, x);
    box.right = Math.max(box.right, x);
    box.top = Math.min(box.top, y);
    box.bottom = Math.max(box.bottom, y);
  }
  return box;
}

export function overlaps(a: Box, b: Box): boolean {
  return a.left <= b.right && b.left <= a.right && a.top <= b.bottom && b.top <= a.bottom;
}

function lineThrough(points: Point[]): Line {
  return { points, box: boxOf(points) };
}

/** Projects a shape on the globe. One that crosses the map's edge comes out in pieces. */
export function project(projection: GeoProjection, shape: GeoPermissibleObjects): Line[] {
  const pieces: Point[][] = [];
  const ignore = () => undefined;
  geoPath(projection, {
    moveTo: (x, y) => pieces.push([[x, y]]),
    lineTo: (x, y) => pieces.at(-1)?.push([x, y]),
    ...{ beginPath: ignore, closePath: ignore, arc: ignore },
  })(shape);
  return pieces.map(lineThrough);
}

/** A curve from a to z whose middle stands off by a share of its length. */
export function arc([ax, ay]: Point, [zx, zy]: Point, bend: number): Line {
  const steps = bend === 0 ? 1 : 12;
  return lineThrough(
    Array.from({ length: steps + 1 }, (_, step): Point => {
      const t = step / steps;
      const off = 4 * t * (1 - t) * bend;
      return [ax + (zx - ax) * t - (zy - ay) * off, ay + (zy - ay) * t + (zx - ax) * off];
    }),
  );
}

export function middleOf({ points }: Line): Point {
  const half = (points.length - 1) / 2;
  const [a = [0, 0], b = a] = [points[Math.floor(half)], points[Math.ceil(half)]];
  return [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];
}

export function distanceTo({ points }: Line, [x, y]: Point): number {
  let least = Infinity;
  points.forEach(([bx, by], n) => {
    const [ax, ay] = points[n - 1] ?? [bx, by];
    const along = ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2 || 1);
    const t = Math.max(0, Math.min(along, 1));
    least = Math.min(least, Math.hypot(x - ax - t * (bx - ax), y - ay - t * (by - ay)));
  });
  return least;
}
