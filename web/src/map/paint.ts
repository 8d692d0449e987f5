import type { Peering } from "../api/types";
import { litNodes } from "../state/highlight";
import type { Highlight } from "../state/highlight";
import type { Palette } from "../state/theme";
import { agentFault, linkInAlarm } from "../state/topology";
import type { Topology } from "../state/topology";
import { clamp } from "../ui/canvas";
import type { Pen } from "../ui/canvas";
import type { Size } from "../ui/hooks";
import { toPlane, toScreen } from "./camera";
import type { Camera } from "./camera";
import type { Geometry } from "./geometry";
import { paintLabels } from "./labels";
import type { Land } from "./land";
import type { Point } from "./layout";
import { paintAbsentAgent, paintDrained, paintOutage, paintRank } from "./marks";
import { paintPeerings } from "./peerings";
import { boxOf, middleOf, overlaps } from "./shapes";
import type { Box, Line } from "./shapes";

export interface Scene {
  geometry: Geometry;
  topology: Topology;
  land?: Land;
  palette: Palette;
  highlight?: Highlight;
  loadOf: (link: string) => number;
  /** The links that maintenance keeps traffic off. */
  drained: string[];
  /** Links to number from 1. */
  ranked: string[];
  peerings: Peering[];
}

export const loadSteps = ["load-0", "load-1", "load-2", "load-3", "load-4"] as const;

interface Stroke {
  colour: string;
  width: number;
  dash?: number[];
}

/** Paints a window of the given size, and a margin round it. */
export function paintMap(pen: Pen, scene: Scene, camera: Camera, size: Size, margin: number): void {
  pen.save();
  pen.translate(margin, margin);
  pen.fillStyle = scene.geometry.projection ? scene.palette.sea : scene.palette.surface;
  pen.fillRect(-margin, -margin, size.width + 2 * margin, size.height + 2 * margin);
  const corners: Point[] = [
    [-margin, -margin],
    [size.width + margin, size.height + margin],
  ];
  new Painter(pen, scene, camera, boxOf(corners.map((corner) => toPlane(camera, corner)))).paint(size);
  pen.restore();
}

class Painter {
  private readonly nodes: [string, Point][] = [];
  /** Marks shrink as the view gets crowded. */
  private readonly weight: number;

  constructor(
    private readonly pen: Pen,
    private readonly scene: Scene,
    private readonly camera: Camera,
    private readonly view: Box,
  ) {
    for (const [id, [x, y]] of scene.geometry.nodes) {
      const inView = x >= view.left && x <= view.right && y >= view.top && y <= view.bottom;
      if (inView) this.nodes.push([id, toScreen(camera, [x, y])]);
    }
    this.weight = clamp(9 / Math.sqrt(this.nodes.length), 0.15, 1);
  }

  paint(size: Size): void {
    const { highlight, palette, drained, ranked } = this.scene;
    const faded = highlight && (highlight.routes.length > 0 || (highlight.blamed && highlight.links.length > 0));
    this.paintLand();
    this.pen.globalAlpha = faded ? 0.25 : 1;
    this.paintLinks();
    this.pen.globalAlpha = 1;
    this.paintHighlight();
    this.strokeLinks(drained, { colour: palette.drained, width: 10, dash: [3, 4] });
    const cuts = this.paintFailedLinks();
    const tags = paintPeerings(this.pen, this.scene, this.camera, size);
    this.paintNodes();
    const [pauses, ranks] = [drained.flatMap((id) => this.middle(id)), ranked.map((id) => this.middle(id))];
    for (const at of pauses) paintDrained(this.pen, palette, at);
    ranks.forEach(([at], index) => at && paintRank(this.pen, palette, at, index + 1));
    for (const { at, alarm } of cuts) paintOutage(this.pen, palette, at, alarm);
    paintLabels(
      this.pen,
      this.scene,
      this.nodes,
      [...cuts.map(({ at }) => at), ...pauses, ...ranks.flat(), ...tags],
      size,
    );
  }

  /** Leaves out what is off the canvas, and points too close together to be seen. */
  private trace(lines: Line[], finest = 0): void {
    const { pen, camera, view } = this;
    pen.beginPath();
    for (const { points, box } of lines) {
      if (!overlaps(box, view) || (box.right - box.left + box.bottom - box.top) * camera.scale < 2 * finest) continue;
      let lastX = NaN;
      let lastY = NaN;
      for (const point of points) {
        const x = point[0] * camera.scale + camera.x;
        const y = point[1] * camera.scale + camera.y;
        if (Number.isNaN(lastX)) pen.moveTo(x, y);
        else if (Math.abs(x - lastX) + Math.abs(y - lastY) >= finest) pen.lineTo(x, y);
        else continue;
        lastX = x;
        lastY = y;
      }
    }
  }

  private stroke({ colour, width, dash = [] }: Stroke): void {
    this.pen.strokeStyle = colour;
    this.pen.lineWidth = width;
    this.pen.setLineDash(dash);
    this.pen.stroke();
  }

  private strokeLinks(ids: string[], ...strokes: Stroke[]): void {
    // One path for each link: a single path of thousands of crossing lines is far slower to fill.
    for (const stroke of strokes) {
      for (const id of ids) {
        const lines = this.scene.geometry.links.get(id);
        if (!lines?.some((line) => overlaps(line.box, this.view))) continue;
        this.trace(lines);
        this.stroke(stroke);
      }
    }
  }

  private paintLand(): void {
    const { land, palette } = this.scene;
    if (!land) return;
    this.trace(land.coasts, 2);
    this.pen.fillStyle = palette.land;
    this.pen.fill("evenodd");
    this.stroke({ colour: palette.border, width: 0.7 });
    this.trace(land.borders, 2);
    this.stroke({ colour: palette.border, width: 0.7 });
  }

  private paintLinks(): void {
    const { topology, palette, loadOf } = this.scene;
    const byLoad = loadSteps.map((): string[] => []);
    for (const { id, usable } of topology.links.values()) {
      if (usable) byLoad[Math.min(Math.floor(loadOf(id) * loadSteps.length), loadSteps.length - 1)]?.push(id);
    }
    loadSteps.forEach((colour, step) => {
      this.strokeLinks(byLoad[step] ?? [], {
        colour: palette[colour],
        width: (1.8 + 0.7 * step) * clamp(1.8 * this.weight, 0.5, 1),
      });
    });
  }

  private paintHighlight(): void {
    const { highlight, palette, topology } = this.scene;
    if (!highlight) return;
    const casing = { colour: palette.surface, width: 8 };
    this.pen.lineCap = "round";
    const colour = highlight.blamed ? palette.bad : palette.accent;
    this.strokeLinks(highlight.links, { colour: `${colour}44`, width: 16 });
    const usable = (id: string) => topology.links.get(id)?.usable;
    this.strokeLinks(highlight.links.filter(usable), { colour: highlight.blamed ? colour : palette.text, width: 4 });
    for (const route of highlight.routes.toSorted((a, b) => Number(a.active) - Number(b.active))) {
      const line = { colour: palette[route.use], width: route.active ? 4.5 : 3, dash: route.active ? [] : [5, 7] };
      this.strokeLinks(route.hops.map((hop) => hop.link).filter(usable), casing, line);
    }
    this.pen.lineCap = "butt";
  }

  /** Returns their middles, where the marks go. */
  private paintFailedLinks(): { at: Point; alarm: boolean }[] {
    const { topology, palette } = this.scene;
    const down = [...topology.links.values()].filter((link) => !link.usable);
    this.strokeLinks(
      down.map((link) => link.id),
      { colour: palette.bad, width: 2, dash: [4, 4] },
    );
    return down.flatMap((link) => this.middle(link.id).map((at) => ({ at, alarm: linkInAlarm(topology, link) })));
  }

  /** One point, or none if the link is not on the map. */
  private middle(link: string): Point[] {
    const line = this.scene.geometry.links.get(link)?.[0];
    return line ? [toScreen(this.camera, middleOf(line))] : [];
  }

  private paintNodes(): void {
    const { pen, weight } = this;
    const { topology, palette, highlight } = this.scene;
    const lit = new Set(litNodes(highlight));
    const special = this.nodes.filter(([id]) => lit.has(id) || !topology.nodes.get(id)?.usable);
    const radius = Math.max(4 * weight, 1.3);
    for (const [id, [x, y]] of this.nodes) {
      const { agent, kind } = topology.nodes.get(id) ?? {};
      const absent = agent && agentFault(agent);
      if (weight < 0.5) {
        pen.fillStyle = agent ? palette[absent ? "agent-absent" : "agent-connected"] : palette.node;
        pen.fillRect(x - radius / 2, y - radius / 2, radius, radius);
        continue;
      }
      if (absent) paintAbsentAgent(pen, palette, [x, y], radius);
      pen.fillStyle = agent && !absent ? palette["agent-connected"] : palette.surface;
      pen.beginPath();
      if (kind === "oxc") pen.rect(x - radius + 0.5, y - radius + 0.5, 2 * radius - 1, 2 * radius - 1);
      else pen.arc(x, y, radius, 0, 2 * Math.PI);
      pen.fill();
      this.stroke({ colour: palette.node, width: 1.6 * weight });
    }
    for (const [id, [x, y]] of special) {
      if (lit.has(id)) {
        pen.beginPath();
        pen.arc(x, y, 6.5, 0, 2 * Math.PI);
        pen.fillStyle = highlight?.blamed?.nodes.includes(id) ? palette.bad : palette.text;
        pen.fill();
        this.stroke({ colour: palette.surface, width: 2.5 });
      }
      const node = topology.nodes.get(id);
      if (!node?.usable) paintOutage(pen, palette, [x, y], node?.oper_state === "down");
    }
  }
}
