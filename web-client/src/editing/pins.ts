/** The region in which a soft object is held. It is in world axes. */
import { type Box3, Vector3 } from 'three';
import { boxOf, matrixOf, type Placement, worldBounds } from '../objects/transform';
import type { Region, Vec3, WorldObject } from '../sdk';

/** The share of an object's height that a slab at its base or top holds. */
const SLAB = 0.15;

const tidy = (vector: Vector3): Vec3 => vector.toArray().map((value) => Number(value.toFixed(5))) as Vec3;
const regionOf = ({ min, max }: Box3): Region => ({ min: tidy(min), max: tidy(max) });
const around = (bounds: Box3): Box3 =>
  bounds.clone().expandByScalar(0.02 * bounds.getSize(new Vector3()).length());

export function slabOf(object: WorldObject, end: 'base' | 'top'): Region {
  const bounds = worldBounds(object);
  const [slab, thickness] = [around(bounds), SLAB * (bounds.max.y - bounds.min.y)];
  if (end === 'base') slab.max.y = bounds.min.y + thickness;
  else slab.min.y = bounds.max.y - thickness;
  return regionOf(slab);
}

/** A change of place that takes the pins along, or the object would be left without them. */
export function withPins<Change extends Partial<Placement> & { pinned?: Region | null }>(
  seen: WorldObject,
  change: Change,
): Change {
  const { position = seen.position, rotation = seen.rotation, scale = seen.scale } = change;
  const [from, to] = [matrixOf(seen), matrixOf({ position, rotation, scale })];
  if (seen.body !== 'soft' || !seen.pinned || change.pinned !== undefined || from.equals(to)) return change;
  // Each turn would make a box around the last one larger, so only the part that matters is turned.
  const held = boxOf(seen.pinned).intersect(around(worldBounds(seen)));
  return held.isEmpty()
    ? change
    : { ...change, pinned: regionOf(held.applyMatrix4(to.multiply(from.invert()))) };
}
