// Measures of a surface `{positions, indices}`, which share no code with the server.

export const pointOf = ({ positions }, i) => [positions[3 * i], positions[3 * i + 1], positions[3 * i + 2]];
export const between = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
export const turn = (axis, degrees) => [
  ...axis.map((value) => value * Math.sin((degrees * Math.PI) / 360)),
  Math.cos((degrees * Math.PI) / 360),
];

const cone = (a, b, c) =>
  (a[0] * (b[1] * c[2] - b[2] * c[1]) +
    a[1] * (b[2] * c[0] - b[0] * c[2]) +
    a[2] * (b[0] * c[1] - b[1] * c[0])) /
  6;

function sumOverTriangles(surface, centre, measure) {
  const corner = (i) => pointOf(surface, surface.indices[i]).map((value, axis) => value - centre[axis]);
  let sum = 0;
  for (let i = 0; i < surface.indices.length; i += 3) sum += measure(corner(i), corner(i + 1), corner(i + 2));
  return sum;
}

export const volumeOf = (surface) => sumOverTriangles(surface, pointOf(surface, 0), cone);

/** What the surface encloses within a ball: cones from its centre, cut off at its radius. */
export function volumeWithin(surface, centre, radius) {
  const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  const middle = (a, b) => a.map((value, axis) => (value + b[axis]) / 2);
  const clipped = (a, b, c) => {
    const [la, lb, lc] = [a, b, c].map((corner) => Math.sqrt(dot(corner, corner)));
    const size = Math.max(between(a, b), between(b, c), between(c, a));
    if (Math.max(la, lb, lc) <= radius) return cone(a, b, c);
    if (Math.max(la, lb, lc) - size < radius && size > radius / 40) {
      const [ab, bc, ca] = [middle(a, b), middle(b, c), middle(c, a)];
      return clipped(a, ab, ca) + clipped(ab, b, bc) + clipped(ca, bc, c) + clipped(ab, bc, ca);
    }
    const solidAngle =
      2 * Math.atan2(6 * cone(a, b, c), la * lb * lc + dot(a, b) * lc + dot(b, c) * la + dot(c, a) * lb);
    return (solidAngle * Math.min(radius, (la + lb + lc) / 3) ** 3) / 3;
  };
  return sumOverTriangles(surface, centre, clipped);
}

/** How far the farthest of the chosen vertices has moved. They are chosen by where they were. */
export function largestMove(before, after, chosen = () => true) {
  let largest = -1;
  for (let i = 0; 3 * i < before.positions.length; i++)
    if (chosen(pointOf(before, i), i))
      largest = Math.max(largest, between(pointOf(before, i), pointOf(after, i)));
  if (largest < 0) throw new Error('No vertex was chosen.');
  return largest;
}
