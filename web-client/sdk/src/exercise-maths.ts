/** What a client needs to work out for itself about exercises. */
import type { Exercise, ExerciseSpec, Tone } from './exercise-types.js';
import type { Quat, Vec3 } from './types.js';

/** Bits of a pose's `buttons`. */
export const GRIP = 1;
export const MARK = 2;

/** Three of a grasper's five axes; roll and the jaws are the others. With no yaw or pitch it points down -Z. */
export interface GrasperAxes {
  yaw: number;
  pitch: number;
  insertion: number;
}

export function grasperTip([x, y, z]: Vec3, { yaw, pitch, insertion }: GrasperAxes): Vec3 {
  const level = insertion * Math.cos(pitch);
  return [x - level * Math.sin(yaw), y + insertion * Math.sin(pitch), z - level * Math.cos(yaw)];
}

export function grasperAxes(port: Vec3, tip: Vec3): GrasperAxes {
  const [x, y, z] = [tip[0] - port[0], tip[1] - port[1], tip[2] - port[2]];
  return { yaw: Math.atan2(-x, -z), pitch: Math.atan2(y, Math.hypot(x, z)), insertion: Math.hypot(x, y, z) };
}

/** A pose's `rotation` for a grasper turned about its shaft. */
export function rollRotation(roll: number): Quat {
  return [0, 0, Math.sin(roll / 2), Math.cos(roll / 2)];
}

/** The head is `distance` to one side of the target and `height` above it. */
export function soundAt(tone: Tone, distance: number, height: number): { volume: number; pitch: number } {
  const strength = Math.exp(-((distance / tone.reach) ** 2) - Math.abs(height) / tone.fade);
  return { volume: Math.min(1, tone.gain * strength), pitch: tone.base + tone.rise * strength };
}

/** A drawn path's corridor narrows by this much at each level. */
const NARROWING = 0.8;

/** The same exercise at another level, for `Training.create`. */
export function harder(exercise: Exercise, level: number): ExerciseSpec {
  const { kind, example, name, aids, limit } = exercise;
  const spec = { kind, name, aids, limit, level, ...(example && { example }) };
  if (exercise.kind === 'transfer') return { ...spec, origin: exercise.origin, handover: exercise.handover };
  if (exercise.kind === 'palpation') return { ...spec, object: exercise.object };
  if (exercise.kind === 'sweep') {
    const { origin, size, head, height, speed, radius, sound } = exercise;
    return { ...spec, origin, size, head, height, speed, radius, sound };
  }
  if (example) return { ...spec, origin: middleOf(exercise.path) };
  const scale = NARROWING ** (level - exercise.level);
  return {
    ...spec,
    path: exercise.path,
    width: exercise.width * scale,
    tolerance: exercise.tolerance * scale,
  };
}

function middleOf(points: Vec3[]): Vec3 {
  const middle = (axis: 0 | 1 | 2) => {
    const values = points.map((point) => point[axis]);
    return (Math.min(...values) + Math.max(...values)) / 2;
  };
  return [middle(0), middle(1), middle(2)];
}
