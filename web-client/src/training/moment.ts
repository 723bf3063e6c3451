import type { AttemptScene, HiddenTarget, MarkRow, Replay, Vec3 } from '../sdk';

export type ToolState = AttemptScene['tools'][number];

export interface Step {
  position: Vec3;
  /** Seconds, from any start. */
  time: number;
  /** In newtons. */
  force?: number | undefined;
  /** What the detector showed there. */
  colour?: Vec3 | null | undefined;
}

/** An attempt at one instant. Doing, watching and replaying all come down to drawing these. */
export interface Moment {
  tools: ToolState[];
  /** Only ever added to, so that a bench draws just its new steps. */
  trail: readonly Step[];
  /** How much of the trail has been walked; all of it by default. */
  steps?: number;
  marks: Vec3[];
  pieces?: AttemptScene['pieces'];
  /** What the trainee is looking for. */
  hidden?: HiddenTarget[] | undefined;
  /** Metres of a traced path that are done. */
  along?: number | undefined;
  /** The force of the aids on the tool. */
  pull?: Vec3 | undefined;
  /** The grasper that the mouse and the keys move. */
  steered?: number | undefined;
}

export const UNTOUCHED: Moment = { tools: [], trail: [], marks: [] };

export function distance(a: Vec3, b: Vec3): number {
  return Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
}

export function placeOf([, x, y, z]: MarkRow): Vec3 {
  return [x, y, z];
}

export function trailOf({ samples }: Replay): Step[] {
  return samples.map(([time, x, y, z, , , , force]) => ({ time, position: [x, y, z], force }));
}
