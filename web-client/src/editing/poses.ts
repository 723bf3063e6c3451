import { Euler, MathUtils, Quaternion, Vector3 } from 'three';
import { type Placement, worldBounds } from '../objects/transform';
import type { ObjectChange, Quat, Vec3, WorldObject } from '../sdk';

/** The turn about Y comes first, so that it alone runs the whole circle, as headings do. */
const ORDER = 'YXZ';

export function degreesOf(rotation: Quat): Vec3 {
  const { x, y, z } = new Euler().setFromQuaternion(new Quaternion(...rotation), ORDER);
  return [x, y, z].map((angle) => Math.round(MathUtils.radToDeg(angle) * 100) / 100) as Vec3;
}

export function rotationOf(degrees: Vec3): Quat {
  const [x, y, z] = degrees.map(MathUtils.degToRad);
  return new Quaternion().setFromEuler(new Euler(x, y, z, ORDER)).toArray() as Quat;
}

/** Adds the move that keeps the object centred on the same spot of the same floor. */
function inPlace(object: WorldObject, change: Partial<WorldObject>): ObjectChange {
  const before = worldBounds(object);
  const after = worldBounds({ ...object, ...change });
  const shift = before
    .getCenter(new Vector3())
    .sub(after.getCenter(new Vector3()))
    .setY(before.min.y - after.min.y);
  return { ...change, position: shift.add(new Vector3(...object.position)).toArray() };
}

/** Adds the rise or fall that keeps the object's underside at its height, so that growing does not sink it. */
export function standingStill(object: WorldObject, change: Partial<Placement>): Partial<Placement> {
  const [x, y, z] = change.position ?? object.position;
  const rise = worldBounds(object).min.y - worldBounds({ ...object, ...change }).min.y;
  return { ...change, position: [x, y + rise, z] };
}

/** A quarter turn that takes the model's Z to where its Y was. */
export function turnedUpright(object: WorldObject): ObjectChange {
  const rotation = new Quaternion(...object.rotation).multiply(new Quaternion(...rotationOf([-90, 0, 0])));
  return inPlace(object, { rotation: rotation.normalize().toArray() as Quat });
}

export function mirrored(object: WorldObject): ObjectChange {
  const [x, y, z] = object.scale;
  return inPlace(object, { scale: [-x, y, z] });
}
