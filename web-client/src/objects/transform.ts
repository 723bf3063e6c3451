import { Box3, Matrix4, Quaternion, Vector3 } from 'three';
import type { Region, WorldObject } from '../sdk';

export function boxOf({ min, max }: Region): Box3 {
  return new Box3(new Vector3(...min), new Vector3(...max));
}

export type Placement = Pick<WorldObject, 'position' | 'rotation' | 'scale'>;

export function matrixOf({ position, rotation, scale }: Placement): Matrix4 {
  return new Matrix4().compose(new Vector3(...position), new Quaternion(...rotation), new Vector3(...scale));
}

export function worldBounds(object: WorldObject): Box3 {
  return boxOf(object.local_bounds).applyMatrix4(matrixOf(object));
}
