import { MathUtils, Vector3 } from 'three';
import type { SweepExercise, Vec3 } from '../../sdk';
import { TARGETS } from '../kinds';
import { distance, type Moment, type Step } from '../moment';
import { type Bench, COLOURS, type Pen, type Size, THUMBNAIL_PIXELS } from './bench';
import { disc, Flat, flag, Ink, label, line, type Pixel } from './flat';

type Sweep = Pick<SweepExercise, 'origin' | 'size' | 'head' | 'height' | 'speed' | 'radius'>;

const PEBBLES = 260;
/** As the server allows, since samples come in bursts. */
const LEEWAY_SECONDS = 0.25;

/** A lane to sweep, from above. */
export class Lane implements Bench {
  private flat: Flat | undefined;
  /** Metres that the next step may take at once. */
  private allowance = 0;
  private readonly swept = new Ink((pen, step, before) => {
    if (this.counts(step, before)) this.swathe(pen, step, before, '#eef3d8', 2);
  });
  private readonly colours = new Ink((pen, step, before) => {
    if (step.colour) this.swathe(pen, step, before.colour ? before : step, `rgb(${step.colour})`, 0.9);
  });

  constructor(private readonly sweep: Sweep) {}

  /** On the ground. */
  pointAt(x: number, y: number): Vec3 | undefined {
    return this.flat?.pointAt(x, y);
  }

  paint(pen: Pen, size: Size, moment: Moment): void {
    const flat = this.fit(size);
    const small = size.width < THUMBNAIL_PIXELS;
    this.paintGround(pen, size, flat, moment);
    for (const { kind, position } of moment.hidden ?? []) {
      const { colour, name } = TARGETS[kind];
      const [x, y] = flat.pixelOf(position);
      if (kind !== 'clutter') disc(pen, [x, y], this.sweep.radius * flat.scale, `${colour}30`);
      disc(pen, [x, y], small ? 4 : 7, colour, '#fff');
      if (!small) label(pen, size, [x, y + 20], name, colour);
    }
    for (const mark of moment.marks) flag(pen, flat.pixelOf(mark), small ? 12 : 24);
    const { origin, height } = this.sweep;
    const atRest: Vec3 = [origin[0], origin[1] + (height[0] + height[1]) / 2, origin[2]];
    for (const { position } of moment.tools.length > 0 ? moment.tools : [{ position: atRest }]) {
      const [x, y] = flat.pixelOf(position);
      const radius = this.sweep.head * flat.scale;
      const lift = Math.min((position[1] - this.sweep.origin[1]) * flat.scale * 0.4, radius);
      disc(pen, [x + lift, y + lift], radius, '#00000026');
      line(
        pen,
        [
          [x, y],
          [x + radius * 1.4, y + radius * 3.4],
        ],
        COLOURS.ink,
        Math.max(radius / 7, 2),
      );
      disc(pen, [x, y], radius, '#ffffff38');
      pen.strokeStyle = this.atHeight(position) ? COLOURS.ink : COLOURS.bad;
      pen.lineWidth = Math.max(radius / 5, 2);
      pen.stroke();
      disc(pen, [x, y], 3, '#fff', COLOURS.ink);
    }
  }

  /** The lane's long side goes along the canvas's. */
  private fit(size: Size): Flat {
    const [x, z] = this.sweep.size;
    const centre = new Vector3(...this.sweep.origin);
    this.flat =
      x !== z && z > x === size.width > size.height
        ? new Flat(centre, new Vector3(0, 0, -1), new Vector3(-1, 0, 0), [z, x], size)
        : new Flat(centre, new Vector3(1, 0, 0), new Vector3(0, 0, -1), [x, z], size);
    return this.flat;
  }

  private paintGround(pen: Pen, size: Size, flat: Flat, moment: Moment): void {
    const { origin, size: sides } = this.sweep;
    const at = (x: number, z: number): Pixel =>
      flat.pixelOf([origin[0] + x * sides[0], origin[1], origin[2] + z * sides[1]]);
    const corners = [at(-0.5, -0.5), at(0.5, -0.5), at(0.5, 0.5), at(-0.5, 0.5), at(-0.5, -0.5)];
    pen.fillStyle = '#9fbb80';
    pen.fillRect(0, 0, size.width, size.height);
    pen.save();
    line(pen, corners, '#fff', 1);
    pen.fillStyle = '#bf9f6f';
    pen.fill();
    pen.clip();
    pen.globalAlpha = 0.6;
    this.swept.paint(pen, size, moment);
    pen.globalAlpha = 0.8;
    this.colours.paint(pen, size, moment);
    pen.globalAlpha = 1;
    // Strewn by a formula, so that they stay put and tell nothing of the targets.
    for (let n = 1; n <= PEBBLES; n++) {
      const pixel = at((Math.sin(n) * 4375.85) % 0.5, (Math.cos(n * 1.7) * 2871.13) % 0.5);
      disc(pen, pixel, ((1 + (n % 3)) * Math.min(size.width, 600)) / 900, n % 2 ? '#6b512a38' : '#fff3');
    }
    pen.restore();
    line(pen, corners, '#fff', 3);
    pen.setLineDash([9, 15]);
    line(pen, corners, '#d2372c', 3);
    pen.setLineDash([]);
  }

  private atHeight(position: Vec3): boolean {
    const height = position[1] - this.sweep.origin[1];
    return height >= this.sweep.height[0] && height <= this.sweep.height[1];
  }

  private counts(step: Step, before: Step): boolean {
    const { speed } = this.sweep;
    const leeway = speed * LEEWAY_SECONDS;
    const spare = speed * (step.time - before.time) - distance(step.position, before.position);
    this.allowance = step === before ? leeway : MathUtils.clamp(this.allowance + spare, -leeway, leeway);
    return this.allowance >= 0 && this.atHeight(step.position);
  }

  private swathe(pen: Pen, step: Step, before: Step, colour: string, radii: number): void {
    const flat = this.flat as Flat;
    const [x, y] = flat.pixelOf(step.position);
    line(pen, [flat.pixelOf(before.position), [x + 0.01, y]], colour, radii * this.sweep.head * flat.scale);
  }
}
