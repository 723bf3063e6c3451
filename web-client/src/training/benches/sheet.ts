import { Box3, Line3, Vector3 } from 'three';
import type { Vec3 } from '../../sdk';
import type { Moment } from '../moment';
import { type Bench, COLOURS, type Pen, type Size, THUMBNAIL_PIXELS } from './bench';
import { disc, Flat, Ink, label, line, type Pixel } from './flat';

export interface Corridor {
  path: Vec3[];
  width: number;
  tolerance: number;
}

const PIXELS_BETWEEN_ARROWS = 110;
const PIXELS_A_NEWTON = 28;
/** Where a path in space crosses itself on the sheet, the tool keeps to the depth that it has. */
const WEIGHT_OF_DEPTH = 0.2;

/** From the front, from above or from the side: whichever shows the most of the path. */
function bestView(extent: Vector3): [right: Vector3, up: Vector3] {
  const least = Math.min(extent.x, extent.y, extent.z);
  if (extent.z === least) return [new Vector3(1, 0, 0), new Vector3(0, 1, 0)];
  if (extent.y === least) return [new Vector3(1, 0, 0), new Vector3(0, 0, -1)];
  return [new Vector3(0, 0, -1), new Vector3(0, 1, 0)];
}

/** A path to trace, on paper. */
export class Sheet implements Bench {
  private readonly segments: Line3[];
  private readonly bounds: Box3;
  private readonly view: [right: Vector3, up: Vector3];
  private flat: Flat | undefined;
  private depth: number;
  private readonly ink = new Ink((pen, step, before) => {
    const flat = this.flat as Flat;
    const width = Math.min(Math.max(flat.scale * this.corridor.width * 0.09, 2), 3);
    line(
      pen,
      [flat.pixelOf(before.position), flat.pixelOf(step.position)],
      this.colourAt(step.position),
      width,
    );
  });

  /** `frame` is the part of the world to show, if not just the path. */
  constructor(
    private readonly corridor: Corridor,
    frame?: Box3,
  ) {
    const points = corridor.path.map((point) => new Vector3(...point));
    this.segments = points.slice(1).map((end, at) => new Line3(points[at], end));
    this.bounds = frame ?? new Box3().setFromPoints(points).expandByScalar(corridor.width);
    this.view = bestView(this.bounds.getSize(new Vector3()));
    this.depth = points[0]?.dot(this.normal) ?? 0;
  }

  /** The point under a pixel, at the depth of the nearest part of the path. */
  pointAt(x: number, y: number): Vec3 | undefined {
    if (!this.flat) return undefined;
    const { normal } = this;
    const point = new Vector3(...this.flat.pointAt(x, y)).projectOnPlane(normal);
    const squash = (end: Vector3): Vector3 =>
      end.clone().addScaledVector(normal, WEIGHT_OF_DEPTH * (end.dot(normal) - this.depth) - end.dot(normal));
    let best = { away: Infinity, depth: this.depth };
    for (const segment of this.segments) {
      const seen = new Line3(squash(segment.start), squash(segment.end));
      const share = seen.closestPointToPointParameter(point, true);
      const away = seen.at(share, new Vector3()).distanceTo(point);
      if (away < best.away) best = { away, depth: segment.at(share, new Vector3()).dot(normal) };
    }
    this.depth = best.depth;
    return point.addScaledVector(normal, this.depth).toArray();
  }

  pixelOf(position: Vec3): Pixel | undefined {
    return this.flat?.pixelOf(position);
  }

  paint(pen: Pen, size: Size, moment: Moment): void {
    const extent = this.bounds.getSize(new Vector3());
    const [across, high] = this.view.map((axis) => Math.abs(extent.dot(axis)));
    const flat = new Flat(this.bounds.getCenter(new Vector3()), ...this.view, [across, high], size);
    this.flat = flat;
    pen.fillStyle = '#ece7db';
    pen.fillRect(0, 0, size.width, size.height);
    if (this.segments.length === 0) return;
    this.paintCorridor(pen, size, flat, moment.along ?? 0);
    this.ink.paint(pen, size, moment);
    for (const { position } of moment.tools) {
      const tip = flat.pixelOf(position);
      if (moment.pull) {
        const pulled = new Vector3(...moment.pull)
          .clampLength(0, 2)
          .multiplyScalar(PIXELS_A_NEWTON / flat.scale);
        line(pen, [tip, flat.pixelOf(pulled.add(new Vector3(...position)).toArray())], COLOURS.hands[0], 3);
      }
      disc(pen, tip, size.width < THUMBNAIL_PIXELS ? 4 : 6.5, this.colourAt(position), '#fff');
    }
  }

  private get normal(): Vector3 {
    return this.view[0].clone().cross(this.view[1]);
  }

  private colourAt(position: Vec3): string {
    const [point, nearest] = [new Vector3(...position), new Vector3()];
    let away = Infinity;
    for (const segment of this.segments) {
      const gap = segment.closestPointToPoint(point, true, nearest).distanceTo(point);
      if (gap < away) away = gap;
    }
    if (away <= this.corridor.tolerance) return COLOURS.good;
    return away <= this.corridor.width / 2 ? COLOURS.fair : COLOURS.bad;
  }

  private paintCorridor(pen: Pen, size: Size, flat: Flat, along: number): void {
    const { path, width, tolerance } = this.corridor;
    const pixels = path.map((point) => flat.pixelOf(point));
    const small = size.width < THUMBNAIL_PIXELS;
    const wide = Math.max(width * flat.scale, 2);
    line(pen, pixels, '#55636b', wide + (small ? 2 : 4));
    line(pen, pixels, '#fff', wide);
    line(pen, pixels, '#e3f1ee', Math.min(2 * tolerance * flat.scale, wide));
    if (along > 0) {
      pen.setLineDash([along * flat.scale, 1e9]);
      line(pen, pixels, '#a9dcc9', Math.min(2 * tolerance * flat.scale, wide));
      pen.setLineDash([]);
    }
    if (!small) paintArrows(pen, pixels, Math.min(wide / 5, 4.5));
    const ends = [
      { at: pixels[pixels.length - 1], text: 'Finish', colour: COLOURS.ink },
      { at: pixels[0], text: 'Start', colour: COLOURS.start },
    ];
    for (const { at, text, colour } of ends) {
      disc(pen, at, Math.max(wide / 2 - 1, 3), colour);
      if (!small) label(pen, size, [at[0], at[1] - wide / 2 - 14], text, colour);
    }
  }
}

/** They show which way to go where the path crosses itself. */
function paintArrows(pen: Pen, pixels: Pixel[], reach: number): void {
  let next = PIXELS_BETWEEN_ARROWS / 2;
  for (let at = 1; at < pixels.length; at++) {
    const [[x, y], [toX, toY]] = [pixels[at - 1], pixels[at]];
    const length = Math.hypot(toX - x, toY - y);
    for (; next < length; next += PIXELS_BETWEEN_ARROWS) {
      const [dx, dy] = [(toX - x) / length, (toY - y) / length];
      const corner = (ahead: number, aside: number): Pixel => [
        x + dx * (next + ahead) - dy * aside,
        y + dy * (next + ahead) + dx * aside,
      ];
      line(
        pen,
        [corner(-reach / 2, reach), corner(reach / 2, 0), corner(-reach / 2, -reach)],
        '#7fa9a2',
        1.5,
      );
    }
    next -= length;
  }
}
