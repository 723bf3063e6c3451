// The shapes that every model is put together from.
import {
  type Colour,
  centreOf,
  face,
  type Mesh,
  noise,
  repeat,
  shade,
  unit,
  type Vec2,
  type Vec3,
} from './mesh';

/** The convex solid between two matching outlines. */
export function loft(near: Vec3[], far: Vec3[], colour: Colour): Mesh {
  const centre = centreOf([...near, ...far]);
  const sides = near.map((_, i) => {
    const next = (i + 1) % near.length;
    return [near[i], near[next], far[next], far[i]];
  });
  return [near, far, ...sides].flatMap((points) => face(points, centre, colour));
}

/** A convex outline in X and Y, drawn out along Z. */
export function prism(outline: Vec2[], [back, front]: Vec2, colour: Colour): Mesh {
  const at = (z: number): Vec3[] => outline.map(([x, y]) => [x, y, z]);
  return loft(at(back), at(front), colour);
}

/** Each argument is a span along its axis. */
export function box([left, right]: Vec2, [bottom, top]: Vec2, z: Vec2, colour: Colour): Mesh {
  return prism(
    [
      [left, bottom],
      [right, bottom],
      [right, top],
      [left, top],
    ],
    z,
    colour,
  );
}

export const around = (centre: number, size: number): Vec2 => [centre - size / 2, centre + size / 2];

export function post([x, z]: Vec2, y: Vec2, thickness: number, colour: Colour): Mesh {
  return box(around(x, thickness), y, around(z, thickness), colour);
}

/** An upright many-sided cylinder or cone, with the radii at its bottom and top. */
export function drum(radii: Vec2, y: Vec2, sides: number, colour: Colour): Mesh {
  const ring = (end: number): Vec3[] =>
    Array.from({ length: sides }, (_, i) => {
      const angle = (2 * Math.PI * i) / sides;
      return [radii[end] * Math.cos(angle), y[end], radii[end] * Math.sin(angle)];
    });
  return loft(ring(0), ring(1), colour);
}

function subdivide([a, b, c]: Vec3[], depth: number): Vec3[][] {
  if (depth === 0) return [[a, b, c]];
  const [ab, bc, ca] = [centreOf([a, b]), centreOf([b, c]), centreOf([c, a])].map(unit);
  const parts = [
    [a, ab, ca],
    [b, bc, ab],
    [c, ca, bc],
    [ab, bc, ca],
  ];
  return parts.flatMap((part) => subdivide(part, depth - 1));
}

/** A lumpy ball about the origin, for foliage. */
export function clump(radius: number, colour: Colour, seed: number, depth = 2): Mesh {
  const roughen = ([x, y, z]: Vec3): Vec3 => {
    const reach = radius * (1 + 0.09 * noise(x, y, z, seed));
    return [x * reach, y * reach, z * reach];
  };
  return repeat(8, (octant) => {
    const sign = (bit: number): number => (octant & bit ? 1 : -1);
    return subdivide(
      [
        [sign(1), 0, 0],
        [0, sign(2), 0],
        [0, 0, sign(4)],
      ],
      depth,
    ).flatMap((corners, i) =>
      face(corners.map(roughen), [0, 0, 0], shade(colour, 0.04 * noise(seed, octant, i))),
    );
  });
}

export interface Hole {
  x: Vec2;
  y: Vec2;
}

/** A box with holes through it along Z. Only its skin is made, so that no seam shows. */
export function pierced(x: Vec2, y: Vec2, z: Vec2, holes: Hole[], colour: Colour): Mesh {
  const cuts = (all: number[]): number[] => [...new Set(all)].sort((a, b) => a - b);
  const xs = cuts([...x, ...holes.flatMap((hole) => hole.x)]);
  const ys = cuts([...y, ...holes.flatMap((hole) => hole.y)]);
  const isSolid = (i: number, j: number): boolean =>
    i >= 0 &&
    j >= 0 &&
    i < xs.length - 1 &&
    j < ys.length - 1 &&
    !holes.some((hole) => xs[i] >= hole.x[0] && xs[i] < hole.x[1] && ys[j] >= hole.y[0] && ys[j] < hole.y[1]);

  const cell = (i: number, j: number): Mesh => {
    const outline: Vec2[] = [
      [xs[i], ys[j]],
      [xs[i + 1], ys[j]],
      [xs[i + 1], ys[j + 1]],
      [xs[i], ys[j + 1]],
    ];
    const [back, front] = z.map((depth) => outline.map((point): Vec3 => [...point, depth]));
    const neighbours = [isSolid(i, j - 1), isSolid(i + 1, j), isSolid(i, j + 1), isSolid(i - 1, j)];
    const edges = neighbours.flatMap((solid, k) =>
      solid ? [] : [[back[k], back[(k + 1) % 4], front[(k + 1) % 4], front[k]]],
    );
    return [back, front, ...edges].flatMap((points) => face(points, centreOf([...back, ...front]), colour));
  };
  return repeat(xs.length, (i) => repeat(ys.length, (j) => (isSolid(i, j) ? cell(i, j) : [])));
}

/** A rail at hand height on balusters, between two points underfoot that may differ in height. */
export function railing(from: Vec3, to: Vec3, colour: Colour): Mesh {
  const [height, railSize] = [0.95, 0.06];
  const length = Math.hypot(to[0] - from[0], to[2] - from[2]);
  const across: Vec2 = [(from[2] - to[2]) / length, (to[0] - from[0]) / length];
  const section = ([x, y, z]: Vec3): Vec3[] =>
    [
      [-1, -1],
      [1, -1],
      [1, 1],
      [-1, 1],
    ].map(([side, up]) => [
      x + (across[0] * side * railSize) / 2,
      y + height + (up * railSize) / 2,
      z + (across[1] * side * railSize) / 2,
    ]);
  const along = (distance: number): Vec3 => {
    const at = (axis: number): number => from[axis] + ((to[axis] - from[axis]) * distance) / length;
    return [at(0), at(1), at(2)];
  };
  const gaps = Math.round(length / 0.28);
  const balusters = repeat(gaps - 1, (i) => {
    const [x, y, z] = along((length * (i + 1)) / gaps);
    return post([x, z], [y - 0.1, y + height], 0.03, colour);
  });
  // The rail stops just inside the posts, short of the next one.
  return [...loft(section(along(0.04)), section(along(length - 0.04)), colour), ...balusters];
}

/** Railings through `points`, with a stout post at each. */
export function balustrade(points: Vec3[], colour: Colour): Mesh {
  return points.flatMap(([x, y, z], i) => [
    ...post([x, z], [y - 0.12, y + 1.08], 0.1, colour),
    ...(i > 0 ? railing(points[i - 1], points[i], colour) : []),
  ]);
}
