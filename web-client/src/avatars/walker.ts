import { Color, MathUtils, Vector3 } from 'three';
import { shortestTurn } from '../controls/shot';
import type { Figure } from './figures';

const SHIRTS = ['#d4795f', '#45968e', '#ddb05c', '#6a84c2', '#9a76a8', '#7ca266', '#c97a95', '#5ba3c4'].map(
  (colour) => new Color(colour),
);
const WALKING_SPEED = 2;
const RUNNING_SPEED = 5;
/** Anything faster is a jump to another place, not a walk. */
const TOP_SPEED = 12;

export function shirtFor(name: string): Color {
  let hash = 0;
  for (let i = 0; i < name.length; i++) hash = (Math.imul(hash, 31) + name.charCodeAt(i)) >>> 0;
  return SHIRTS[hash % SHIRTS.length];
}

/** Works out a gait from where a person is, frame after frame, so that the stride fits the speed. */
export class Walker implements Figure {
  readonly position = new Vector3(Infinity, 0, 0);
  readonly colour: Color;
  heading = 0;
  phase = 0;
  effort = 0;
  airborne = 0;

  constructor(readonly name: string) {
    this.colour = shirtFor(name);
  }

  /** Whether it looks different from the frame before. */
  changing = true;

  moveTo(place: readonly number[], yaw: number, grounded: boolean, seconds: number): void {
    const unsettled = [
      place[1] - this.position.y,
      shortestTurn(this.heading, yaw),
      this.effort,
      this.airborne - (grounded ? 0 : 1),
    ];
    const distance = Math.hypot(place[0] - this.position.x, place[2] - this.position.z);
    this.changing = distance > 1e-4 || unsettled.some((amount) => Math.abs(amount) > 0.005);
    this.position.fromArray(place);
    if (!Number.isFinite(distance)) this.heading = yaw;
    if (seconds <= 0 || distance > TOP_SPEED * seconds + 0.5) return;
    const speed = distance / seconds;
    const running = MathUtils.clamp((speed - WALKING_SPEED) / (RUNNING_SPEED - WALKING_SPEED), 0, 1);
    this.effort = MathUtils.damp(this.effort, Math.min(speed / 1.4, 1) + running, 10, seconds);
    this.airborne = MathUtils.damp(this.airborne, grounded ? 0 : 1, 12, seconds);
    const twoSteps = 1.7 + 1.4 * Math.max(this.effort - 1, 0);
    this.phase = (this.phase + (2 * Math.PI * distance) / twoSteps) % (2 * Math.PI);
    this.heading += shortestTurn(this.heading, yaw) * (1 - Math.exp(-14 * seconds));
  }
}
