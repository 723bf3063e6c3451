// Rounded forms, modelled as distances from their surfaces (negative inside) and then meshed.
import { centreOf, dot, subtract, unit, type Vec3 } from './mesh';

export type Form = (point: Vec3) => number;
export interface Surface {
  points: Vec3[];
  triangles: number[][];
}

const AXES = [0, 1, 2];
const length = (v: Vec3): number => Math.sqrt(dot(v, v));
const each = (value: (axis: number) => number): Vec3 => [value(0), value(1), value(2)];

export function egg(centre: Vec3, radii: Vec3): Form {
  return (point) => {
    const scaled = each((axis) => (point[axis] - centre[axis]) / radii[axis]);
    const [reach, slope] = [length(scaled), length(each((axis) => scaled[axis] / radii[axis]))];
    return slope > 0 ? (reach * (reach - 1)) / slope : -Math.min(...radii);
  };
}

/** A tube through points given as x, y, z and radius. One point makes a ball. */
export function rod(...knots: [...Vec3, number][]): Form {
  const spans = knots.map(([x, y, z, radius], i) => {
    const next = knots[i + 1] ?? knots[i];
    const from: Vec3 = [x, y, z];
    return { from, way: each((axis) => next[axis] - from[axis]), radius, growth: next[3] - radius };
  });
  return (point) =>
    spans.reduce((nearest, { from, way, radius, growth }) => {
      const offset = subtract(point, from);
      const share = Math.min(1, Math.max(0, dot(offset, way) / (dot(way, way) || 1)));
      return Math.min(
        nearest,
        length(each((axis) => offset[axis] - share * way[axis])) - radius - share * growth,
      );
    }, Infinity);
}

function softMin(a: number, b: number, width: number): number {
  return Math.min(a, b) - Math.max(width - Math.abs(a - b), 0) ** 2 / (4 * width);
}

/** `width` is that of the fillets. */
export function blend(width: number, ...forms: Form[]): Form {
  return (point) => forms.reduce((joined, form) => softMin(joined, form(point), width), Infinity);
}

export function carve(width: number, form: Form, ...away: Form[]): Form {
  return (point) => away.reduce((left, cut) => -softMin(-left, cut(point), width), form(point));
}

function slopeOf(form: Form, point: Vec3): Vec3 {
  const step = 0.0005;
  const nudged = (axis: number, by: number): number => form(each((i) => point[i] + (i === axis ? by : 0)));
  return each((axis) => (nudged(axis, step) - nudged(axis, -step)) / (2 * step));
}

export const normalAt = (form: Form, point: Vec3): Vec3 => unit(slopeOf(form, point));

/** Surface nets: a vertex in each cell that the surface crosses, and a quad across each edge that it cuts. */
export function surfaceOf(form: Form, min: Vec3, max: Vec3, spacing: number): Surface {
  const surface: Surface = { points: [], triangles: [] };
  const counts = each((axis) => Math.ceil((max[axis] - min[axis]) / spacing));
  const placeOf = (node: Vec3): Vec3 => each((axis) => min[axis] + node[axis] * spacing);
  const vertices = new Map<string, number>();

  const vertexIn = (cell: Vec3): number => {
    const known = vertices.get(cell.join());
    if (known !== undefined) return known;
    const corners = Array.from({ length: 8 }, (_, bits) =>
      placeOf(each((axis) => cell[axis] + ((bits >> axis) & 1))),
    );
    const values = corners.map(form);
    const crossings = corners.flatMap((from, a) =>
      AXES.map((axis) => a | (1 << axis))
        .filter((b) => values[a] < 0 !== values[b] < 0)
        .map((b) => each((i) => from[i] + ((corners[b][i] - from[i]) * values[a]) / (values[a] - values[b]))),
    );
    const centre = centreOf(crossings);
    const [slope, off] = [slopeOf(form, centre), form(centre)];
    vertices.set(cell.join(), surface.points.length);
    return surface.points.push(each((axis) => centre[axis] - off * slope[axis])) - 1;
  };

  const addQuad = (node: Vec3, axis: number, inside: boolean): void => {
    const [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
    const cell = (backU: number, backV: number): Vec3 =>
      each((i) => node[i] - (i === u ? backU : 0) - (i === v ? backV : 0));
    const [a, b, c, d] = [cell(1, 1), cell(0, 1), cell(0, 0), cell(1, 0)].map(vertexIn);
    surface.triangles.push(inside ? [a, b, c] : [a, c, b], inside ? [a, c, d] : [a, d, c]);
  };

  for (let x = 0; x < counts[0]; x++) {
    for (let z = 0; z < counts[2]; z++) {
      for (let y = 0; y < counts[1]; ) {
        const node: Vec3 = [x, y, z];
        const value = form(placeOf(node));
        const cuts = (axis: number): boolean =>
          form(placeOf(each((i) => node[i] + Number(i === axis)))) < 0 !== value < 0;
        if (Math.abs(value) < 2 * spacing)
          for (const axis of AXES.filter(cuts)) addQuad(node, axis, value < 0);
        // Distances are only rough, so it strides half of what they allow.
        y += Math.max(1, Math.floor(Math.abs(value) / (2 * spacing)));
      }
    }
  }
  return surface;
}
