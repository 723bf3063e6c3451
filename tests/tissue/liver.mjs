// The sample liver as it would lie on a table: 20 cm long, with its thinnest way upright.
import { readFileSync } from 'node:fs';
import { sharedData } from '../support/paths.mjs';
import { least, mean, most } from './support.mjs';

export const LIVER = sharedData('anatomy/liver/liver-smooth.obj');

const dot = (a, b) => a.reduce((sum, value, axis) => sum + value * b[axis], 0);
const unit = (a) => a.map((value) => value / Math.hypot(...a));
const cross = (a, b) =>
  [0, 1, 2].map((k) => a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3]);

/** The way that the points spread most, at right angles to `other`. */
function widest(points, other = [0, 0, 0]) {
  let way = unit([1, 1, 1]);
  for (let round = 0; round < 30; round++) {
    const spread = [0, 1, 2].map((axis) => mean(points.map((point) => point[axis] * dot(point, way))));
    way = unit(spread.map((value, axis) => value - other[axis] * dot(spread, other)));
  }
  return way;
}

/** A mesh that is centred on the Y axis, with the lowest third of its height below 0: the part to pin. */
export function lyingLiver() {
  const lines = readFileSync(LIVER, 'utf8')
    .split('\n')
    .map((line) => line.trim().split(/\s+/));
  const rows = (kind) =>
    lines.filter(([first]) => first === kind).map((line) => line.slice(1, 4).map(Number.parseFloat));
  const given = rows('v');
  const centre = [0, 1, 2].map((axis) => mean(given.map((point) => point[axis])));
  const points = given.map((point) => point.map((value, axis) => value - centre[axis]));
  const x = widest(points);
  const z = widest(points, x);
  const [along, up, across] = [x, cross(z, x), z].map((axis) => points.map((point) => dot(point, axis)));
  const scale = 0.2 / (most(along) - least(along));
  const floor = least(up) + (most(up) - least(up)) / 3;
  return {
    positions: points.flatMap((_, index) =>
      [along[index], up[index] - floor, across[index]].map((value) => value * scale),
    ),
    indices: rows('f')
      .flat()
      .map((index) => index - 1),
  };
}
