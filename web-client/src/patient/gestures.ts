/** What dragging each kind of handle does to a pose. Each works from how things were when it began. */
import { type Matrix4, Plane, Quaternion, Vector2, Vector3 } from 'three';
import type { Sight } from '../scene/sight';
import { type Bone, type PatientPose, placeBones, reach, turnBone } from '../sdk';

export interface Grab {
  sight: Sight;
  /** From the patient's own axes to the world's. */
  matrix: Matrix4;
  bones: readonly Bone[];
  bone: number;
  pose: PatientPose;
  /** The pixel at which it began. */
  from: Vector2;
}

export type Gesture = (pixel: Vector2) => PatientPose;

/** A ring that is seen more edge-on than this cannot be followed round. */
const EDGE_ON = 0.3;
const FACE_ON = 0.87;
const PIXELS_A_RADIAN = 70;

/** The joint and the line of sight through a pixel, in the patient's axes. */
function viewOf({ sight, matrix, bones, bone, pose, from }: Grab): {
  joint: Vector3;
  ahead: Vector3;
  pointIn(plane: Plane, pixel: Vector2): Vector3 | null;
} {
  const inverse = matrix.clone().invert();
  return {
    joint: new Vector3(...placeBones(bones, pose)[bone].joint),
    ahead: sight.rayAt(from.x, from.y).applyMatrix4(inverse).direction,
    pointIn: (plane, { x, y }) =>
      sight.rayAt(x, y).applyMatrix4(inverse).intersectPlane(plane, new Vector3()),
  };
}

function turned({ bones, pose, bone }: Grab, axis: Vector3, angle: number): PatientPose {
  const { x, y, z, w } = new Quaternion().setFromAxisAngle(axis, angle);
  return turnBone(bones, pose, bone, [x, y, z, w]);
}

/** The line of sight, or one of the bone's own axes if that is close: seen from the side, a knee then only bends. */
function swingAxis({ bones, pose, bone }: Grab, ahead: Vector3): Vector3 {
  const turn = new Quaternion(...placeBones(bones, pose)[bone].rotation);
  const axes = [0, 1, 2].map((index) => new Vector3().setComponent(index, 1).applyQuaternion(turn));
  return axes.find((axis) => Math.abs(axis.dot(ahead)) > FACE_ON) ?? ahead;
}

/** Turns the bone about an axis through its joint; by default, so that it follows the pointer. */
export function turning(grab: Grab, about?: Vector3): Gesture {
  const { joint, ahead, pointIn } = viewOf(grab);
  const axis = about ?? swingAxis(grab, ahead);
  if (Math.abs(axis.dot(ahead)) < EDGE_ON) {
    // The near side of the ring is rolled, like a wheel's.
    const pixelOf = (point: Vector3): Vector2 => grab.sight.pixelOf(point.applyMatrix4(grab.matrix));
    const way = pixelOf(ahead.clone().cross(axis).multiplyScalar(0.01).add(joint))
      .sub(pixelOf(joint.clone()))
      .normalize();
    return (pixel) =>
      turned(grab, axis, new Vector2().subVectors(pixel, grab.from).dot(way) / PIXELS_A_RADIAN);
  }
  const plane = new Plane().setFromNormalAndCoplanarPoint(axis, joint);
  const start = pointIn(plane, grab.from)?.sub(joint);
  let angle = 0;
  return (pixel) => {
    const now = pointIn(plane, pixel)?.sub(joint);
    if (start && now) angle = Math.atan2(start.clone().cross(now).dot(axis), start.dot(now));
    return turned(grab, axis, angle);
  };
}

/** Carries a hand or a foot across the picture, and the limb after it. */
export function reaching(grab: Grab): Gesture {
  const { joint, ahead, pointIn } = viewOf(grab);
  const plane = new Plane().setFromNormalAndCoplanarPoint(ahead, joint);
  const offset = joint.clone().sub(pointIn(plane, grab.from) ?? joint);
  return (pixel) =>
    reach(grab.bones, grab.pose, grab.bone, (pointIn(plane, pixel)?.add(offset) ?? joint).toArray());
}
