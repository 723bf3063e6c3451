import type { Quat, Vec3 } from './protocol';
import { show } from './show';

export function refuse(what: string, wanted: string, value: unknown): never {
  throw new TypeError(`${what} must be ${wanted}, not ${show(value).slice(0, 100)}`);
}

// These run at every tick, where a call costs more than the sum: `n - n + n` is `n` only for a finite number.

/** A checked copy. */
export function vec3(value: unknown, what: string): Vec3 {
  const v = value as Vec3 | undefined;
  if (v?.length === 3) {
    const x = v[0];
    const y = v[1];
    const z = v[2];
    if (x - x + x === x && y - y + y === y && z - z + z === z) return [x, y, z];
  }
  return refuse(what, 'three finite numbers [x, y, z]', value);
}

/** A checked copy. */
export function quat(value: unknown, what: string): Quat {
  const q = value as Quat | undefined;
  if (q?.length === 4) {
    const x = q[0];
    const y = q[1];
    const z = q[2];
    const w = q[3];
    const finite = x - x + x === x && y - y + y === y && z - z + z === z && w - w + w === w;
    if (finite && (w || x || y || z)) return [x, y, z, w];
  }
  return refuse(what, 'a quaternion [x, y, z, w] of finite numbers, not all zero', value);
}

export function callable(value: unknown, what: string): void {
  if (typeof value !== 'function') refuse(what, 'a function', value);
}
