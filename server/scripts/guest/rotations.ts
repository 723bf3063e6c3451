import type { Quat, Vec3 } from './protocol';
import { quat, refuse, vec3 } from './values';

/** `vector`, given in the frame of something with this rotation, in world axes. */
export function applyRotation([x, y, z, w]: Quat, [a, b, c]: Vec3): Vec3 {
  const s = 2 / (x * x + y * y + z * z + w * w);
  const tx = s * (y * c - z * b);
  const ty = s * (z * a - x * c);
  const tz = s * (x * b - y * a);
  return [a + w * tx + y * tz - z * ty, b + w * ty + z * tx - x * tz, c + w * tz + x * ty - y * tx];
}

function around(axis: Vec3, radians: number): Quat {
  const v = vec3(axis, 'The axis');
  const length = Math.hypot(v[0], v[1], v[2]);
  if (!length) refuse('The axis', 'longer than zero', axis);
  if (!Number.isFinite(radians)) refuse('The angle', 'a finite number of radians', radians);
  const s = Math.sin(radians / 2) / length;
  return [v[0] * s, v[1] * s, v[2] * s, Math.cos(radians / 2)];
}

function turn(rotation: Quat, axis: Vec3, radians: number): Quat {
  const q = quat(rotation, 'The rotation');
  const by = around(axis, radians);
  const x = by[3] * q[0] + by[0] * q[3] + by[1] * q[2] - by[2] * q[1];
  const y = by[3] * q[1] - by[0] * q[2] + by[1] * q[3] + by[2] * q[0];
  const z = by[3] * q[2] + by[0] * q[1] - by[1] * q[0] + by[2] * q[3];
  const w = by[3] * q[3] - by[0] * q[0] - by[1] * q[1] - by[2] * q[2];
  const length = Math.hypot(x, y, z, w);
  return [x / length, y / length, z / length, w / length];
}

export const Rotation = {
  around,
  turn,
  apply: (q: Quat, vector: Vec3): Vec3 => applyRotation(quat(q, 'The rotation'), vec3(vector, 'The vector')),
};
