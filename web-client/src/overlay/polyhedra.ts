import { type Box3, Plane, Vector3 } from 'three';

/** A flat convex polygon. */
export type Face = Vector3[];

/** Corners are numbered by their bits: 1 for the greater x, 2 for y and 4 for z. */
const BOX_FACES = [
  [0, 4, 6, 2],
  [1, 3, 7, 5],
  [0, 1, 5, 4],
  [2, 6, 7, 3],
  [0, 2, 3, 1],
  [4, 5, 7, 6],
];

export function boxFaces({ min, max }: Box3): Face[] {
  const corner = (bits: number): Vector3 =>
    new Vector3(bits & 1 ? max.x : min.x, bits & 2 ? max.y : min.y, bits & 4 ? max.z : min.z);
  return BOX_FACES.map((corners) => corners.map(corner));
}

/** Puts the points of a convex outline in order, each once. */
function outlineOf(points: Vector3[], normal: Vector3): Face {
  const unique = points.filter(
    (point, i) => points.findIndex((other) => other.distanceToSquared(point) < 1e-12) === i,
  );
  const centre = unique.reduce((sum, point) => sum.addScaledVector(point, 1 / unique.length), new Vector3());
  const across = (unique[0] ?? centre).clone().sub(centre);
  const along = normal.clone().cross(across);
  const angle = (point: Vector3): number =>
    Math.atan2(along.dot(point) - along.dot(centre), across.dot(point) - across.dot(centre));
  return unique.sort((a, b) => angle(a) - angle(b));
}

/** The part of a convex solid that is in front of a plane, closed with a new face. */
function clipped(faces: Face[], plane: Plane): Face[] {
  const rim: Vector3[] = [];
  const kept = faces.map((face) =>
    face.flatMap((from, index) => {
      const to = face[(index + 1) % face.length];
      const [here, there] = [plane.distanceToPoint(from), plane.distanceToPoint(to)];
      const points = here >= 0 ? [from] : [];
      if (here >= 0 === there >= 0) return points;
      const crossing = from.clone().lerp(to, here / (here - there));
      rim.push(crossing);
      return [...points, crossing];
    }),
  );
  return [...kept, outlineOf(rim, plane.normal)].filter((face) => face.length >= 3);
}

/** The part of a box where `low ≤ normal · p ≤ high`. */
export function cutBoxFaces(box: Box3, normal: Vector3, low: number, high: number): Face[] {
  // A slab as thin as a ramp's one face would vanish in rounding.
  const slack = 1e-4;
  const above = clipped(boxFaces(box), new Plane(normal, slack - low));
  return clipped(above, new Plane(normal.clone().negate(), high + slack));
}
