import { BoxGeometry, type BufferGeometry, CapsuleGeometry, SphereGeometry } from 'three';
import type { Shape, Vec3 } from '../sdk';

export const SHAPE_COLOUR = '#aebcc6';

/** Shapes are modelled at unit size and scaled when drawn, so that boxes of all sizes share one model. */
export function shapeKey(shape: Shape): string {
  if ('box' in shape) return 'box';
  return 'sphere' in shape ? 'sphere' : `capsule ${shape.capsule[1] / shape.capsule[0]}`;
}

export function shapeScale(shape: Shape | undefined): Vec3 {
  if (!shape) return [1, 1, 1];
  if ('box' in shape) return shape.box;
  const radius = 'sphere' in shape ? shape.sphere : shape.capsule[0];
  return [radius, radius, radius];
}

/** `detail` is 1 for a shape on its own, and less for a multitude. */
export function shapeGeometry(shape: Shape, detail = 1): BufferGeometry {
  if ('box' in shape) return new BoxGeometry();
  if ('sphere' in shape) return new SphereGeometry(1, 40 * detail, 25 * detail);
  const [radius, height] = shape.capsule;
  return new CapsuleGeometry(1, Math.max(height / radius - 2, 0), 10 * detail, 30 * detail);
}
