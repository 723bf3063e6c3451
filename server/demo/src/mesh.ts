// Flat-shaded meshes, as lists of coloured triangles.

export type Vec2 = [number, number];
export type Vec3 = [number, number, number];
/** 0xRRGGBB, in sRGB. */
export type Colour = number;
export interface Triangle {
  corners: [Vec3, Vec3, Vec3];
  colour: Colour;
  /** For each corner, in place of flat shading. */
  smooth?: { normal: Vec3; colour: Colour }[];
}
export type Mesh = Triangle[];

export const subtract = (a: Vec3, b: Vec3): Vec3 => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const dot = (a: Vec3, b: Vec3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

export function unit(vector: Vec3): Vec3 {
  const length = Math.hypot(...vector);
  return [vector[0] / length, vector[1] / length, vector[2] / length];
}

export function normalOf({ corners: [a, b, c] }: Triangle): Vec3 {
  const [u, v] = [subtract(b, a), subtract(c, a)];
  return unit([u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]]);
}

export function centreOf(points: Vec3[]): Vec3 {
  const mean = (axis: number): number => points.reduce((sum, point) => sum + point[axis], 0) / points.length;
  return [mean(0), mean(1), mean(2)];
}

/** A convex polygon, wound to face away from `behind`. */
export function face(points: Vec3[], behind: Vec3, colour: Colour): Mesh {
  return points.slice(2).map((c, i): Triangle => {
    const [a, b] = [points[0], points[i + 1]];
    const outward = dot(normalOf({ corners: [a, b, c], colour }), subtract(a, behind)) > 0;
    return { corners: outward ? [a, b, c] : [a, c, b], colour };
  });
}

/** A point scaled, then turned by `yaw` about +Y, then moved. */
export function placePoint([x, y, z]: Vec3, at: Vec3, yaw = 0, scale: Vec3 = [1, 1, 1]): Vec3 {
  const [cos, sin] = [Math.cos(yaw), Math.sin(yaw)];
  const [sx, sy, sz] = [x * scale[0], y * scale[1], z * scale[2]];
  return [at[0] + sx * cos + sz * sin, at[1] + sy, at[2] + sz * cos - sx * sin];
}

export function place(mesh: Mesh, at: Vec3, yaw = 0, scale: Vec3 = [1, 1, 1]): Mesh {
  const move = (point: Vec3): Vec3 => placePoint(point, at, yaw, scale);
  return mesh.map(({ corners: [a, b, c], colour }) => ({ corners: [move(a), move(b), move(c)], colour }));
}

/** The meshes made for 0, 1, … `count` - 1, as one. */
export function repeat(count: number, make: (index: number) => Mesh): Mesh {
  return Array.from({ length: count }, (_, index) => make(index)).flat();
}

/** A number from -1 to 1 that looks random and depends only on its arguments, so that builds agree. */
export function noise(...seeds: number[]): number {
  let hash = 0x9e3779b9;
  for (const seed of seeds) {
    hash = Math.imul(hash ^ Math.round(seed * 1000), 0x85ebca6b);
    hash = Math.imul(hash ^ (hash >>> 15), 0xc2b2ae35);
    hash ^= hash >>> 13;
  }
  return hash / 2 ** 31;
}

/** Lighter or darker by a share of the colour's own brightness. */
export function shade(colour: Colour, share: number): Colour {
  const channel = (shift: number): number =>
    Math.min(255, Math.round(((colour >> shift) & 255) * (1 + share))) << shift;
  return channel(16) | channel(8) | channel(0);
}

/** Red, green and blue, from 0 to 1. */
export const channelsOf = (colour: Colour): number[] =>
  [16, 8, 0].map((shift) => ((colour >> shift) & 255) / 255);

/** `share` is held between 0 and 1. */
export function mix(from: Colour, to: Colour, share: number): Colour {
  const [target, held] = [channelsOf(to), Math.min(1, Math.max(0, share))];
  return channelsOf(from).reduce(
    (all, value, i) => (all << 8) | Math.round(255 * (value + held * (target[i] - value))),
    0,
  );
}
