/** Poses and forces, and their binary frames. */
import { Reader } from './reader.js';
import type { Quat, Vec3 } from './types.js';

export interface DevicePose {
  position: Vec3;
  rotation?: Quat | undefined;
  /** 1 grips, and 2 marks. */
  buttons?: number | undefined;
  /** 0, or 1 for a second tool. */
  hand?: number | undefined;
  /** Sets the proxy down afresh at `position`, instead of sliding it there. */
  lift?: boolean | undefined;
  /** When it was taken, in seconds; by default now, on the clock of `performance.now()`. */
  time?: number | undefined;
}

/** The tip's centre is free where `normal · p >= offset`. */
export interface ContactPlane {
  normal: Vec3;
  offset: number;
  stiffness: number;
}

export interface FeltAids {
  viscosity: number;
  mass: number;
  /** A spring to `point`, or to the line through it if `along` is not zero. */
  pull?: { point: Vec3; along: Vec3; stiffness: number; most: number };
}

export interface Force {
  seq: number;
  hand: number;
  force: Vec3;
  /** The tip, held outside the surfaces. */
  proxy: Vec3;
  /** The surfaces that it presses on or may soon meet. */
  planes: ContactPlane[];
  /** The object that it presses on. */
  object?: string;
  aids?: FeltAids;
}

const POSE_FRAME = 5;
export const FORCE_FRAME = 6;

export function encodePose(seq: number, pose: DevicePose): Uint8Array {
  const { position, rotation = [0, 0, 0, 1], buttons = 0, hand, lift, time } = pose;
  const view = new DataView(new ArrayBuffer(58));
  view.setUint8(0, POSE_FRAME);
  view.setUint8(1, (hand ? 1 : 0) | (lift ? 2 : 0) | (time === undefined ? 0 : 4));
  view.setUint32(2, seq, true);
  view.setUint32(6, buttons, true);
  for (const [i, value] of [time ?? 0, ...position].entries()) view.setFloat64(10 + 8 * i, value, true);
  for (const [i, value] of rotation.entries()) view.setFloat32(42 + 4 * i, value, true);
  return new Uint8Array(view.buffer);
}

const dot = (a: Vec3, b: Vec3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const along = (from: Vec3, way: Vec3, share: number): Vec3 =>
  from.map((value, axis) => value + way[axis] * share) as Vec3;

export function decodeForce(frame: Uint8Array): Force {
  const reader = new Reader(frame.subarray(1));
  const floats = (): Vec3 => [reader.f32(), reader.f32(), reader.f32()];
  const [flags, length, seq] = [reader.u8(), reader.u8(), reader.u32()];
  const object = reader.u32() + 2 ** 32 * reader.u32();
  const proxy: Vec3 = [reader.f64(), reader.f64(), reader.f64()];
  const force = floats();
  const planes = Array.from({ length }, () => {
    const normal = floats();
    return { normal, offset: reader.f32() + dot(normal, proxy), stiffness: reader.f32() };
  });
  const answer: Force = { seq, hand: flags & 1, force, proxy, planes };
  if (object) answer.object = `o${object}`;
  if (flags & 2) {
    const point = along(proxy, floats(), 1);
    const pull = { point, along: floats(), stiffness: reader.f32(), most: reader.f32() };
    answer.aids = { viscosity: reader.f32(), mass: reader.f32(), ...(pull.stiffness > 0 ? { pull } : {}) };
  }
  return answer;
}

const RELAXATIONS = 64;

/** The force of the planes on a tip at `position`. Where they meet, each takes only its share. */
export function planesForce(planes: ContactPlane[], position: Vec3): Vec3 {
  const pushes = planes.map(() => 0);
  let held = position;
  for (let round = 0; round < (planes.length > 1 ? RELAXATIONS : 1); round++)
    for (const [i, { normal, offset }] of planes.entries()) {
      const change = Math.max(offset - dot(normal, held), -pushes[i]);
      pushes[i] += change;
      held = along(held, normal, change);
    }
  return planes.reduce<Vec3>(
    (sum, plane, i) => along(sum, plane.normal, pushes[i] * plane.stiffness),
    [0, 0, 0],
  );
}
