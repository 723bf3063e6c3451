/** Vectors and rotations as plain arrays. */
import type { Quat, Vec3 } from './types.js';

export const UNTURNED: Quat = [0, 0, 0, 1];

export const add = (a: Vec3, b: Vec3): Vec3 => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
export const minus = (a: Vec3, b: Vec3): Vec3 => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const times = (a: Vec3, by: number): Vec3 => [a[0] * by, a[1] * by, a[2] * by];
export const dot = (a: Vec3, b: Vec3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const length = (a: Vec3): number => Math.hypot(...a);
export const distance = (a: Vec3, b: Vec3): number => length(minus(a, b));
/** The zero vector stays zero. */
export const unit = (a: Vec3): Vec3 => times(a, 1 / (length(a) || 1));
/** The part of `a` that is square to `way`. */
export const across = (a: Vec3, way: Vec3): Vec3 => minus(a, times(unit(way), dot(a, unit(way))));
export const angleBetween = (a: Vec3, b: Vec3): number => Math.atan2(length(cross(a, b)), dot(a, b));

export function cross(a: Vec3, b: Vec3): Vec3 {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

export const anyAcross = (a: Vec3): Vec3 =>
  unit(cross(a, Math.abs(unit(a)[0]) < 0.7 ? [1, 0, 0] : [0, 0, 1]));

export const inverse = ([x, y, z, w]: Quat): Quat => [-x, -y, -z, w];

export function normalised([x, y, z, w]: Quat): Quat {
  const size = Math.hypot(x, y, z, w);
  return size > 0 ? [x / size, y / size, z / size, w / size] : UNTURNED;
}

/** The last is applied first. */
export function compose(...turns: Quat[]): Quat {
  return turns.reduce(([x, y, z, w], [a, b, c, d]) => [
    w * a + x * d + y * c - z * b,
    w * b + y * d + z * a - x * c,
    w * c + z * d + x * b - y * a,
    w * d - x * a - y * b - z * c,
  ]);
}

export function turned([x, y, z, w]: Quat, a: Vec3): Vec3 {
  const twice = times(cross([x, y, z], a), 2);
  return add(add(a, times(twice, w)), cross([x, y, z], twice));
}

export function about(axis: Vec3, angle: number): Quat {
  return [...times(unit(axis), Math.sin(angle / 2)), Math.cos(angle / 2)];
}

/** The least turn that takes one direction to another. */
export function arc(from: Vec3, to: Vec3): Quat {
  const axis = cross(unit(from), unit(to));
  return about(length(axis) > 1e-9 ? axis : anyAcross(from), angleBetween(from, to));
}
