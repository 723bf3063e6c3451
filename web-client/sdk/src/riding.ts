/**
 * A platform is drawn in the past, while the avatar on it is predicted against its latest pose.
 * So the avatar's place is taken in the platform's frame, and drawn from there.
 */
import type { MovingObject } from './moving.js';
import type { OwnState, Placement, Quat, Vec3, WorldObject } from './types.js';

/** From where the avatar is believed to be, to where it is shown. */
export type Shown = (position: Vec3) => Vec3;

/** A capsule can stand with its middle this far beyond an edge. */
const OVERHANG = 0.35;
const UNDERFOOT = 0.05;

function turned([x, y, z, w]: Quat, [a, b, c]: Vec3): Vec3 {
  const [u, v, t] = [y * c - z * b + w * a, z * a - x * c + w * b, x * b - y * a + w * c];
  return [a + 2 * (y * t - z * v), b + 2 * (z * u - x * t), c + 2 * (x * v - y * u)];
}

function toLocal({ position, rotation: [x, y, z, w] }: Placement, point: Vec3): Vec3 {
  return turned([-x, -y, -z, w], [point[0] - position[0], point[1] - position[1], point[2] - position[2]]);
}

function distanceToBounds(object: WorldObject, point: Vec3): number {
  const local = toLocal(object, point);
  const { min, max } = object.local_bounds;
  const beyond = ([0, 1, 2] as const).map((axis) => {
    const ends = [min[axis] * object.scale[axis], max[axis] * object.scale[axis]];
    return Math.max(0, Math.min(...ends) - local[axis], local[axis] - Math.max(...ends));
  });
  return Math.hypot(...beyond);
}

/** Of these, the one that the avatar stands on. The first wins a tie. */
export function floorAmong(objects: Iterable<WorldObject>, you: OwnState): WorldObject | undefined {
  const [x, y, z] = you.position;
  let floor: WorldObject | undefined;
  let least = OVERHANG;
  for (const object of objects) {
    const distance = distanceToBounds(object, [x, y - UNDERFOOT, z]);
    if (distance < least && object.collider !== 'none') [floor, least] = [object, distance];
  }
  return floor;
}

/** Holds for the platform's latest pose, however its drawn pose moves on. */
export function shownOn({ position, rotation, drawn }: MovingObject): Shown {
  return (point) => {
    const [x, y, z] = turned(drawn.rotation, toLocal({ position, rotation }, point));
    return [drawn.position[0] + x, drawn.position[1] + y, drawn.position[2] + z];
  };
}
