// Two storeys, with the front door towards +Z and the stairs along the back wall.
import { type Mesh, noise, place, repeat, shade, type Vec2, type Vec3 } from './mesh';
import { FOOTING, palette } from './palette';
import { around, balustrade, box, type Hole, pierced, post, prism } from './solids';

const HALF_WIDTH = 4;
const HALF_DEPTH = 3;
const WALL = 0.2;
const FLOOR = 0.16;
const [STEPS, RISE, TREAD] = [16, 0.18, 0.28];
const UPSTAIRS = FLOOR + STEPS * RISE;
const CEILING = UPSTAIRS - 0.2;
const EAVES = 5.7;
const PITCH = 0.58;
const STAIR_X: Vec2 = [-2.3, -2.3 + (STEPS - 1) * TREAD];
const STAIR_Z: Vec2 = [WALL - HALF_DEPTH, -1.5];

export const FRONT_DOOR: Vec3 = [0, 0, HALF_DEPTH];
/** The middle of its frame. */
export const DOORWAY: Vec3 = [0, FLOOR + 1.13, HALF_DEPTH - WALL / 2];

interface Opening extends Hole {
  isDoor: boolean;
}

const doorAt = (x: number, floor: number): Opening => ({
  x: around(x, 1.4),
  y: [floor, floor + 2.3],
  isDoor: true,
});
const windowAt = (x: number, floor: number): Opening => ({
  x: around(x, 1.1),
  y: [floor + 0.9, floor + 2.1],
  isDoor: false,
});

/** What lines an opening in a wall whose outside is at z = 0: a frame, and a window's bars and shutters. */
function joinery({ x: [left, right], y: [bottom, top], isDoor }: Opening): Mesh {
  const hole: Hole = {
    x: [left + 0.05, right - 0.05],
    y: [isDoor ? bottom - 0.05 : bottom + 0.05, top - 0.05],
  };
  const outerY: Vec2 = [bottom - 0.05, top + 0.05];
  const colour = isDoor ? palette.paint : palette.canvas;
  const frame = pierced([left - 0.05, right + 0.05], outerY, [-WALL - 0.03, 0.04], [hole], colour);
  if (isDoor) return frame;
  return [
    ...frame,
    ...box(around((left + right) / 2, 0.04), hole.y, [-0.1, -0.05], colour),
    ...box(hole.x, around((bottom + top) / 2, 0.04), [-0.09, -0.06], colour),
    ...box([left - 0.12, right + 0.12], [bottom - 0.12, bottom - 0.05], [0, 0.12], palette.stone),
    ...[left - 0.27, right + 0.27].flatMap((x) =>
      box(around(x, 0.4), [bottom, top], [0, 0.05], palette.paint),
    ),
  ];
}

function wall(halfLength: number, openings: Opening[]): Mesh {
  return [
    ...pierced([-halfLength, halfLength], [FLOOR, EAVES], [-WALL, 0], openings, palette.plaster),
    ...openings.flatMap(joinery),
  ];
}

function walls(): Mesh {
  const pair = (x: number, floor: number): Opening[] => [windowAt(-x, floor), windowAt(x, floor)];
  const front = [FLOOR, UPSTAIRS].flatMap((floor) => [doorAt(0, floor), ...pair(2.6, floor)]);
  const side = HALF_DEPTH - WALL;
  const corners = [-1, 1].flatMap((x) =>
    [-1, 1].map((z): Vec2 => [x * (HALF_WIDTH - 0.12), z * (HALF_DEPTH - 0.12)]),
  );
  return [
    ...place(wall(HALF_WIDTH, front), [0, 0, HALF_DEPTH]),
    ...place(wall(HALF_WIDTH, pair(2, UPSTAIRS)), [0, 0, -HALF_DEPTH], Math.PI),
    ...place(wall(side, [doorAt(0.6, FLOOR), ...pair(1.3, UPSTAIRS)]), [-HALF_WIDTH, 0, 0], -Math.PI / 2),
    ...place(wall(side, [...pair(1.3, FLOOR), ...pair(1.3, UPSTAIRS)]), [HALF_WIDTH, 0, 0], Math.PI / 2),
    ...corners.flatMap((corner) => post(corner, [FLOOR - 0.02, EAVES - 0.01], 0.32, palette.sandstone)),
  ];
}

function roof(): Mesh {
  const [overhang, rows] = [0.55, 8];
  const ridge = EAVES + HALF_WIDTH * PITCH;
  const gable: Vec2[] = [
    [-HALF_WIDTH, EAVES],
    [HALF_WIDTH, EAVES],
    [0, ridge],
  ];
  // Each row of tiles is thicker at its lower edge, where it laps the next.
  const row = (side: number, i: number): Mesh => {
    const edge = (k: number, lift: number): Vec2 => {
      const x = ((HALF_WIDTH + overhang) * k) / rows;
      return [side * x, ridge - x * PITCH + lift];
    };
    const outline = [edge(i, 0), edge(i + 1, 0), edge(i + 1, 0.24), edge(i, 0.16)];
    return prism(outline, around(0, 2 * HALF_DEPTH + 0.9), shade(palette.tile, 0.04 * noise(side, i)));
  };
  return [
    ...[-1, 1].flatMap((side) => prism(gable, around(side * (HALF_DEPTH - 0.1), 0.28), palette.oak)),
    ...[-1, 1].flatMap((side) => repeat(rows, (i) => row(side, i))),
    ...box(
      around(0, 0.26),
      [ridge + 0.08, ridge + 0.26],
      around(0, 2 * HALF_DEPTH + 1),
      shade(palette.tile, -0.12),
    ),
    ...post([2.2, -1], [EAVES + 0.75, ridge + 0.3], 0.7, palette.sandstone),
    ...post([2.2, -1], [ridge + 0.3, ridge + 0.42], 0.86, palette.stone),
  ];
}

function floors(): Mesh {
  const [x, z]: Vec2[] = [around(0, 2 * (HALF_WIDTH - WALL)), around(0, 2 * (HALF_DEPTH - WALL))];
  const storey = (across: Vec2, deep: Vec2): Mesh => [
    ...box(across, [CEILING, UPSTAIRS - 0.07], deep, palette.plaster),
    ...box(across, [UPSTAIRS - 0.07, UPSTAIRS], deep, palette.oak),
  ];
  return [
    ...box(around(0, 2 * HALF_WIDTH + 0.3), [FOOTING, FLOOR], around(0, 2 * HALF_DEPTH + 0.3), palette.stone),
    ...box([x[0] - 0.06, x[1] + 0.06], [FLOOR - 0.04, FLOOR + 0.01], [z[0] - 0.06, z[1] + 0.06], palette.oak),
    ...box([-1.7, 1.7], [FLOOR - 0.01, FLOOR + 0.025], [-0.6, 1.6], palette.paint),
    ...storey(x, [STAIR_Z[1], z[1]]),
    ...storey([x[0], STAIR_X[0]], STAIR_Z),
    ...storey([STAIR_X[1], x[1]], STAIR_Z),
  ];
}

function staircase(): Mesh {
  const [foot, head] = STAIR_X;
  const step = (i: number): Mesh => {
    const [x, top] = [foot + i * TREAD, FLOOR + (i + 1) * RISE];
    return [
      ...box([x, x + TREAD], [FLOOR, top - 0.04], STAIR_Z, palette.plaster),
      ...box([x - 0.02, x + TREAD], [top - 0.04, top], STAIR_Z, palette.walnut),
    ];
  };
  const [inside, outside] = [STAIR_Z[1] - 0.08, STAIR_Z[1] + 0.08];
  const handrail: Vec3[] = [
    [foot + 0.1, FLOOR + RISE, inside],
    [head - 0.18, UPSTAIRS - RISE, inside],
  ];
  const well: Vec3[] = [
    [foot - 0.08, UPSTAIRS, STAIR_Z[0] + 0.08],
    [foot - 0.08, UPSTAIRS, outside],
    [head, UPSTAIRS, outside],
  ];
  return [
    ...repeat(STEPS - 1, step),
    ...balustrade(handrail, palette.iron),
    ...balustrade(well, palette.iron),
  ];
}

function balcony(): Mesh {
  const [half, front] = [1.5, HALF_DEPTH + 1.5];
  const [x, z] = [half - 0.1, front - 0.1];
  const edge: Vec2[] = [
    [-x, HALF_DEPTH + 0.08],
    [-x, z],
    [x, z],
    [x, HALF_DEPTH + 0.08],
  ];
  return [
    ...box([-half, half], [CEILING, UPSTAIRS], [HALF_DEPTH, front], palette.oak),
    ...[-x, x].flatMap((side) => post([side, z], [FOOTING, CEILING], 0.16, palette.walnut)),
    ...balustrade(
      edge.map(([ex, ez]): Vec3 => [ex, UPSTAIRS, ez]),
      palette.iron,
    ),
  ];
}

export const house = (): Mesh => [...floors(), ...walls(), ...roof(), ...staircase(), ...balcony()];
