import { Color, MathUtils, Vector3 } from 'three';
import { shortestTurn } from '../controls/shot';
import type { Figure } from './figures';
import type { Gait } from './gait';

const SHIRTS = ['#d4795f', '#45968e', '#ddb05c', '#6a84c2', '#9a76a8', '#7ca266', '#c97a95', '#5ba3c4'].map(
  (colour) => new Color(colour),
);
/** Anything faster is a jump to another place, not a walk. */
const TOP_SPEED = 12;

export function shirtFor(name: string): Color {
  let hash = 0;
  for (let i = 0; i < name.length; i++) hash = (Math.imul(hash, 31) + name.charCodeAt(i)) >>> 0;
  return SHIRTS[hash % SHIRTS.length];
}

/** A figure whose steps fit the ground that it covers. */
export class Strider implements Figure {
  readonly position = new Vector3(Infinity, 0, 0);
  size = 1;
  heading = 0;
  phase = Math.random();
  pace = 0;
  airborne = 0;

  constructor(
    readonly colour: Color,
    private readonly gait: Gait,
  ) {}

  /** Returns how far that is over the ground: infinite the first time. */
  placeAt(place: readonly number[]): number {
    const distance = Math.sqrt((place[0] - this.position.x) ** 2 + (place[2] - this.position.z) ** 2);
    this.position.fromArray(place);
    return distance;
  }

  /** Takes `seconds` to settle towards the pace of this speed. */
  stride(distance: number, speed: number, seconds: number): void {
    this.pace = MathUtils.damp(this.pace, this.gait.paceAt(speed), 10, seconds);
    this.phase = (this.phase + distance / (this.size * this.gait.strideLength(this.pace))) % 1;
  }
}

/** An avatar's figure, which works out its speed from where it is, frame after frame. */
export class Walker extends Strider {
  /** Whether it looks different from the frame before. */
  changing = true;

  constructor(
    readonly name: string,
    gait: Gait,
  ) {
    super(shirtFor(name), gait);
  }

  moveTo(place: readonly number[], yaw: number, grounded: boolean, seconds: number): void {
    const unsettled = [
      place[1] - this.position.y,
      shortestTurn(this.heading, yaw),
      this.pace / 4,
      this.airborne - (grounded ? 0 : 1),
    ];
    const distance = this.placeAt(place);
    this.changing = distance > 1e-4 || unsettled.some((amount) => Math.abs(amount) > 0.005);
    if (!Number.isFinite(distance)) this.heading = yaw;
    if (seconds <= 0 || distance > TOP_SPEED * seconds + 0.5) return;
    this.stride(distance, distance / seconds, seconds);
    this.airborne = MathUtils.damp(this.airborne, grounded ? 0 : 1, 12, seconds);
    this.heading += shortestTurn(this.heading, yaw) * (1 - Math.exp(-14 * seconds));
  }
}
