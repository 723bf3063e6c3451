import { Vector3 } from 'three';
import type { Vec3 } from '../../sdk';
import type { Moment, Step } from '../moment';
import { COLOURS, type Pen, type Size } from './bench';

export type Pixel = [x: number, y: number];

/** A rectangle of the world, seen square on and fitted to a canvas. */
export class Flat {
  /** Pixels in a metre. */
  readonly scale: number;

  constructor(
    private readonly centre: Vector3,
    private readonly right: Vector3,
    private readonly up: Vector3,
    [across, high]: [number, number],
    private readonly size: Size,
  ) {
    const margin = 0.1 * Math.min(size.width, size.height);
    this.scale = Math.min((size.width - margin) / across, (size.height - margin) / high);
  }

  pixelOf(position: Vec3): Pixel {
    const offset = new Vector3(...position).sub(this.centre).multiplyScalar(this.scale);
    return [this.size.width / 2 + offset.dot(this.right), this.size.height / 2 - offset.dot(this.up)];
  }

  pointAt(x: number, y: number): Vec3 {
    return this.centre
      .clone()
      .addScaledVector(this.right, (x - this.size.width / 2) / this.scale)
      .addScaledVector(this.up, (this.size.height / 2 - y) / this.scale)
      .toArray();
  }
}

/** A trail on a canvas of its own, to which each picture adds only the steps that are new. */
export class Ink {
  private readonly canvas = document.createElement('canvas');
  private drawn: { trail: readonly Step[]; size: Size; steps: number } | undefined;

  constructor(private readonly drawStep: (pen: Pen, step: Step, before: Step) => void) {}

  paint(onto: Pen, size: Size, { trail, steps = trail.length }: Moment): void {
    if (steps === 0) return;
    const pen = this.canvas.getContext('2d') as Pen;
    if (this.drawn?.trail !== trail || this.drawn.size !== size || this.drawn.steps > steps) {
      this.drawn = { trail, size, steps: 0 };
      fitCanvas(pen, size);
    }
    for (let at = this.drawn.steps; at < steps; at++)
      this.drawStep(pen, trail[at], trail[at - 1] ?? trail[0]);
    this.drawn.steps = steps;
    onto.drawImage(this.canvas, 0, 0, size.width, size.height);
  }
}

/** Also clears it. */
export function fitCanvas(pen: Pen, { width, height, ratio }: Size): void {
  pen.canvas.width = Math.round(width * ratio);
  pen.canvas.height = Math.round(height * ratio);
  pen.scale(ratio, ratio);
  pen.lineCap = 'round';
  pen.lineJoin = 'round';
}

export function line(pen: Pen, pixels: Pixel[], colour: string, width: number): void {
  pen.beginPath();
  for (const pixel of pixels) pen.lineTo(...pixel);
  pen.strokeStyle = colour;
  pen.lineWidth = width;
  pen.stroke();
}

export function disc(pen: Pen, [x, y]: Pixel, radius: number, fill: string, rim?: string): void {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.fillStyle = fill;
  pen.fill();
  if (!rim) return;
  pen.strokeStyle = rim;
  pen.lineWidth = 2;
  pen.stroke();
}

/** Words on a pill, kept within the canvas. */
export function label(pen: Pen, size: Size, [wanted, y]: Pixel, text: string, colour = COLOURS.ink): void {
  pen.font = '600 11.5px Inter, system-ui, sans-serif';
  pen.textAlign = 'center';
  pen.textBaseline = 'middle';
  const half = pen.measureText(text).width / 2;
  const x = Math.min(Math.max(wanted, half + 12), size.width - half - 12);
  const middle = Math.max(y, 12);
  line(
    pen,
    [
      [x - half, middle],
      [x + half, middle],
    ],
    colour,
    19,
  );
  pen.fillStyle = '#fff';
  pen.fillText(text, x, middle + 0.5);
}

export function flag(pen: Pen, [x, y]: Pixel, height: number): void {
  const pole: Pixel[] = [
    [x, y],
    [x, y - height],
  ];
  line(pen, [pole[1], [x + 0.6 * height, y - 0.76 * height], [x, y - 0.52 * height]], '#fff', 2.5);
  pen.fillStyle = COLOURS.hands[0];
  pen.fill();
  line(pen, pole, COLOURS.ink, 2);
}
