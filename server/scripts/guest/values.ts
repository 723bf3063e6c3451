import type { Quat, Vec3 } from './protocol';
import { show } from './show';

const finite = Number.isFinite;

// These run at every tick, so they are written out.
export function isVec3(value: unknown): value is Vec3 {
  const v = value as Vec3 | undefined;
  return v?.length === 3 && finite(v[0]) && finite(v[1]) && finite(v[2]);
}

export function isQuat(value: unknown): value is Quat {
  const q = value as Quat | undefined;
  if (!(q?.length === 4 && finite(q[0]) && finite(q[1]) && finite(q[2]) && finite(q[3]))) return false;
  return q[0] !== 0 || q[1] !== 0 || q[2] !== 0 || q[3] !== 0;
}

export function refuse(what: string, wanted: string, value: unknown): never {
  throw new TypeError(`${what} must be ${wanted}, not ${show(value).slice(0, 100)}`);
}

export function vec3(value: unknown, what: string): Vec3 {
  if (!isVec3(value)) refuse(what, 'three finite numbers [x, y, z]', value);
  return [value[0], value[1], value[2]];
}

export function quat(value: unknown, what: string): Quat {
  if (!isQuat(value)) refuse(what, 'a quaternion [x, y, z, w] of finite numbers, not all zero', value);
  return [value[0], value[1], value[2], value[3]];
}

export function callable(value: unknown, what: string): void {
  if (typeof value !== 'function') refuse(what, 'a function', value);
}
