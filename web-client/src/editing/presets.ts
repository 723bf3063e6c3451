import { Box3, MathUtils, Vector3 } from 'three';
import { shapeScale } from '../models/shapes';
import { boxOf } from '../objects/transform';
import type { ObjectChange, Shape, Vec3, WorldObject } from '../sdk';
import { rotationOf } from './poses';

type Form = Pick<WorldObject, 'local_bounds' | 'scale' | 'rotation'>;

const SWING = MathUtils.degToRad(100);
const LIFT_METRES = 3;

/** The object's own axis that points most nearly up, as an index, and whether it points up or down. */
function uprightAxis({ rotation: [x, y, z, w] }: Form): { index: number; axis: Vec3 } {
  const rise = [2 * (x * y + w * z), 1 - 2 * (x * x + z * z), 2 * (y * z - w * x)];
  const index = rise.map(Math.abs).indexOf(Math.max(...rise.map(Math.abs)));
  return { index, axis: rise.map((value, i) => (i === index ? Math.sign(value) : 0)) as Vec3 };
}

/** Hangs an object by one upright edge. */
export function door(form: Form): ObjectChange {
  const bounds = boxOf(form.local_bounds);
  const size = bounds
    .getSize(new Vector3())
    .multiply(new Vector3(...form.scale))
    .toArray()
    .map(Math.abs);
  const { index, axis } = uprightAxis(form);
  const [wide] = [0, 1, 2].filter((i) => i !== index).sort((a, b) => size[b] - size[a]);
  const anchor = bounds.getCenter(new Vector3()).setComponent(wide, bounds.min.getComponent(wide)).toArray();
  return {
    body: 'dynamic',
    mass: 20,
    joint: { type: 'hinge', anchor, axis, limits: [-SWING, SWING], damping: 0.8, target: null, to: null },
  };
}

/** Puts an object on an upright rail, where a motor holds it. */
export function lift(form: Form): ObjectChange {
  const { axis } = uprightAxis(form);
  const motor = { target: 0, speed: 1, force: 1e5 };
  return {
    body: 'dynamic',
    mass: 200,
    joint: {
      type: 'slider',
      anchor: [0, 0, 0],
      axis,
      limits: [0, LIFT_METRES],
      damping: 0,
      to: null,
      ...motor,
    },
  };
}

export function boundsOfShape(shape: Shape): Box3 {
  const [x, y, z] = shapeScale(shape);
  const size = 'box' in shape ? new Vector3(x, y, z) : new Vector3(2 * x, 2 * y, 2 * z);
  if ('capsule' in shape) size.y = shape.capsule[1];
  return new Box3().setFromCenterAndSize(new Vector3(), size);
}

/** The quarter turn at which something flat best faces a viewer looking along `yaw`. */
export function facing(yaw: number): WorldObject['rotation'] {
  return rotationOf([0, 90 * Math.round(yaw / (Math.PI / 2)), 0]);
}
