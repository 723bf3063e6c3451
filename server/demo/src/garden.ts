// Furniture, planting and paving.
import { type Colour, type Mesh, noise, place, repeat, shade, subtract, type Vec2, type Vec3 } from './mesh';
import { FOOTING, palette } from './palette';
import { around, box, clump, drum, loft, post } from './solids';

/** Lower than the tolerance of a collision map, so that feet seem to stand on it. */
const PAVING: Vec2 = [FOOTING, 0.035];
const TURF: Vec2 = [FOOTING - 0.01, 0.015];

function trestle(z: number, depth: number, height: number, planks: number): Mesh {
  const width = depth / planks;
  const plank = (i: number): Mesh => {
    const across = around(z - depth / 2 + (i + 0.5) * width, width - 0.015);
    return box([-0.95, 0.95], [height - 0.05, height], across, shade(palette.oak, 0.05 * noise(z, i)));
  };
  const leg = (x: number): Mesh => [
    ...[-1, 1].flatMap((side) =>
      post([x, z + side * (depth / 2 - 0.07)], [FOOTING, height - 0.11], 0.06, palette.iron),
    ),
    ...box(around(x, 0.06), [height - 0.11, height - 0.05], around(z, depth - 0.04), palette.iron),
  ];
  return [...repeat(planks, plank), ...leg(-0.75), ...leg(0.75)];
}

function parasol(): Mesh {
  const [panels, radius, rim, peak] = [10, 1.6, 2.3, 2.85];
  const panel = (i: number): Mesh => {
    const spoke = (k: number, y: number): Vec3 => {
      const angle = (2 * Math.PI * k) / panels;
      return [radius * Math.cos(angle), y, radius * Math.sin(angle)];
    };
    const sheet = (drop: number): Vec3[] => [
      [0, peak - drop, 0],
      spoke(i, rim - drop),
      spoke(i + 1, rim - drop),
    ];
    return loft(sheet(0), sheet(0.07), i % 2 ? palette.ochre : palette.canvas);
  };
  return [...repeat(panels, panel), ...drum([0.03, 0.03], [FOOTING, peak + 0.1], 8, palette.walnut)];
}

export const table = (): Mesh => [
  ...trestle(0, 0.9, 0.76, 4),
  ...trestle(-0.8, 0.34, 0.46, 2),
  ...trestle(0.8, 0.34, 0.46, 2),
  ...parasol(),
];

export function tree(colour: Colour): Mesh {
  const crowns: [Vec3, number][] = [
    [[0, 4, 0], 1.5],
    [[1, 3.3, 0.4], 1.05],
    [[-0.95, 3.4, 0.45], 1.1],
    [[0, 3.3, -0.95], 1],
  ];
  return [
    ...drum([0.24, 0.13], [FOOTING, 3.2], 7, palette.walnut),
    ...crowns.flatMap(([at, radius], i) => place(clump(radius, shade(colour, -0.04 * i), i), at)),
  ];
}

export const cypress = (): Mesh => [
  ...drum([0.12, 0.1], [FOOTING, 0.8], 6, palette.walnut),
  ...place(clump(0.75, palette.cypress, 7), [0, 2.7, 0], 0, [1, 3.1, 1]),
];

/** A row of clipped bushes along X. */
export const hedge = (): Mesh =>
  repeat(6, (i) =>
    place(
      clump(0.55, shade(palette.hedge, 0.05 * noise(i)), i),
      [(i - 2.5) * 0.72, 0.38, 0],
      i,
      [1, 1.05, 1],
    ),
  );

/** Low mounds in flower, each about one of `spots`. */
export function flowers(spots: Vec3[]): Mesh {
  const colours = [palette.lavender, palette.canvas, palette.ochre, palette.blossom];
  return spots.flatMap((spot, n) => {
    const bloom = (i: number): Mesh => {
      const [angle, reach] = [i * 2.4, 0.09 * Math.sqrt(i)];
      const at: Vec3 = [reach * Math.cos(angle), 0.33 - 2.2 * reach * reach, reach * Math.sin(angle)];
      return place(clump(0.05, colours[n % colours.length], i, 0), at, i);
    };
    return place([...place(clump(0.3, palette.leaf, n, 1), [0, 0.03, 0]), ...repeat(10, bloom)], spot, n);
  });
}

/** A rectangle with rounded corners, about the origin. */
export function lawn(halfWidth: number, halfDepth: number): Mesh {
  const [radius, steps] = [6, 8];
  const outline = (y: number): Vec3[] =>
    Array.from({ length: 4 * (steps + 1) }, (_, i) => {
      const corner = Math.floor(i / (steps + 1));
      const [angle, middle] = [(i % (steps + 1)) / steps, 0.5].map((part) => ((corner + part) * Math.PI) / 2);
      return [
        Math.sign(Math.cos(middle)) * (halfWidth - radius) + radius * Math.cos(angle),
        y,
        Math.sign(Math.sin(middle)) * (halfDepth - radius) + radius * Math.sin(angle),
      ];
    });
  return loft(outline(TURF[0]), outline(TURF[1]), palette.grass);
}

const flagstone = (...seeds: number[]): Colour => shade(palette.paving, 0.04 * noise(...seeds));

/** Rows of flagstones, with their joints staggered. */
export function path(from: Vec3, to: Vec3, width: number): Mesh {
  const [dx, , dz] = subtract(to, from);
  const length = Math.hypot(dx, dz);
  const [rows, joint] = [Math.round(length / 0.7), 0.025];
  const row = (i: number): Mesh => {
    const z: Vec2 = [(length * i) / rows + joint, (length * (i + 1)) / rows - joint];
    const cuts = (i % 2 ? [-0.5, 0, 0.5] : [-0.5, -0.2, 0.2, 0.5]).map((share) => share * width);
    return repeat(cuts.length - 1, (k) =>
      box([cuts[k] + joint, cuts[k + 1] - joint], PAVING, z, flagstone(i, k, dx)),
    );
  };
  return place(repeat(rows, row), from, Math.atan2(dx, dz));
}

/** Rings of flagstones about the origin. */
export function circle(radius: number): Mesh {
  const [rings, joint] = [Math.round(radius / 0.75), 0.025];
  const width = radius / rings;
  const ring = (r: number): Mesh => {
    if (r === 0) return drum([width - joint, width - joint], PAVING, 12, palette.sandstone);
    const stones = 6 + 6 * r;
    return repeat(stones, (i) => {
      const corner = (reach: number, end: number, y: number): Vec3 => {
        const angle = (2 * Math.PI * (i + end)) / stones + ((end ? -1 : 1) * joint) / reach;
        return [reach * Math.cos(angle), y, reach * Math.sin(angle)];
      };
      const [inner, outer] = [r * width + joint, (r + 1) * width - joint];
      const [under, top] = PAVING.map((y) => [
        corner(inner, 0, y),
        corner(outer, 0, y),
        corner(outer, 1, y),
        corner(inner, 1, y),
      ]);
      return loft(under, top, flagstone(r, i));
    });
  };
  return repeat(rings, ring);
}
