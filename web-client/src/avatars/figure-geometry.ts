import {
  BoxGeometry,
  BufferAttribute,
  type BufferGeometry,
  CapsuleGeometry,
  Color,
  LatheGeometry,
  SphereGeometry,
  Vector2,
} from 'three';
import { mergeGeometries } from 'three/addons/utils/BufferGeometryUtils.js';
import { boneOf, JOINTS, LIMB, PELVIS, TRUNK } from './skeleton';

/** Takes each person's own colour. */
const SHIRT = undefined;
const SKIN = new Color('#ead9c6');
const HAIR = new Color('#5d534d');
const TROUSERS = new Color('#505b69');
const SHOES = new Color('#f2f0ea');

/** Labels a shape with what the walking shader needs: its bone and its colour. */
function part(shape: BufferGeometry, limb: number, side: number, colour: Color | undefined): BufferGeometry {
  const { count } = shape.getAttribute('position');
  const repeat = (values: number[]): BufferAttribute =>
    new BufferAttribute(
      Float32Array.from({ length: count * values.length }, (_, i) => values[i % values.length]),
      values.length,
    );
  shape.deleteAttribute('uv');
  shape.setAttribute('bone', repeat([boneOf(limb, side)]));
  shape.setAttribute('paint', repeat(colour ? [...colour.toArray(), 0] : [0, 0, 0, 1]));
  return shape;
}

function torso(sides: number): BufferGeometry {
  const outline = [
    [0.1, 0.94],
    [0.168, 0.945],
    [0.152, 1.1],
    [0.178, 1.3],
    [0.182, 1.41],
    [0.14, 1.475],
    [0.04, 1.505],
  ];
  const points = outline.map(([radius, height]) => new Vector2(radius, height));
  return new LatheGeometry(points, sides).scale(1, 1, 0.66);
}

function roundFigure(sides: number, fine: boolean): BufferGeometry[] {
  const rings = fine ? 3 : 1;
  const bone = (radius: number, x: number, top: number, bottom: number): BufferGeometry =>
    new CapsuleGeometry(radius, top - bottom, rings, fine ? sides - 4 : 4).translate(
      x,
      (top + bottom) / 2,
      0,
    );
  const ball = (radius: number, arc = Math.PI): BufferGeometry =>
    new SphereGeometry(radius, sides, fine ? 8 : 4, 0, 2 * Math.PI, 0, arc);
  const parts = [
    part(torso(sides), TRUNK, 0, SHIRT),
    part(ball(0.105).scale(0.95, 1.15, 1).translate(0, 1.66, 0), TRUNK, 0, SKIN),
    part(ball(0.113, 1.65).rotateX(0.6).scale(0.95, 1.13, 1).translate(0, 1.668, 0.003), TRUNK, 0, HAIR),
    part(ball(0.158).scale(1, 0.7, 0.64).translate(0, 0.92, 0), PELVIS, 0, TROUSERS),
  ];
  if (fine) parts.push(part(bone(0.042, 0, 1.57, 1.5), TRUNK, 0, SKIN));
  for (const side of [-1, 1]) {
    const shoe = bone(0.05, 0, 0.07, -0.07).rotateX(Math.PI / 2);
    parts.push(
      part(bone(0.073, side * 0.082, JOINTS.hip, JOINTS.knee + 0.02), LIMB.thigh, side, TROUSERS),
      part(bone(0.06, side * 0.082, JOINTS.knee, 0.13), LIMB.shin, side, TROUSERS),
      part(shoe.translate(side * 0.082, 0.05, -0.045), LIMB.foot, side, SHOES),
      part(bone(0.05, side * 0.205, JOINTS.shoulder, JOINTS.elbow), LIMB.upperArm, side, SHIRT),
      part(bone(0.039, side * 0.208, JOINTS.elbow, 0.85), LIMB.forearm, side, SKIN),
    );
  }
  return parts;
}

function blockFigure(): BufferGeometry[] {
  const leg = (side: number): BufferGeometry =>
    part(
      new BoxGeometry(0.14, JOINTS.hip, 0.14).translate(side * 0.085, JOINTS.hip / 2, 0),
      LIMB.thigh,
      side,
      TROUSERS,
    );
  return [
    part(new BoxGeometry(0.42, 0.6, 0.22).translate(0, 1.2, 0), TRUNK, 0, SHIRT),
    part(new SphereGeometry(0.14, 4, 2).translate(0, 1.64, 0), TRUNK, 0, SKIN),
    leg(-1),
    leg(1),
  ];
}

/** A person 1.8 m tall, at three levels of detail, the finest first. */
export function figureGeometries(): BufferGeometry[] {
  return [roundFigure(14, true), roundFigure(6, false), blockFigure()].map((parts) => mergeGeometries(parts));
}
