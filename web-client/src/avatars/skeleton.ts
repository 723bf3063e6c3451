import { Matrix4, Quaternion, Vector3 } from 'three';

/** Heights of the joints above the feet. The figure faces -Z. */
export const JOINTS = { ankle: 0.08, knee: 0.5, hip: 0.92, elbow: 1.13, shoulder: 1.41 };
/** From the middle, and from the ankle. */
export const SPREAD = { hip: 0.082, shoulder: 0.205 };
export const FOOT = { heel: 0.06, ball: 0.15 };

export const PELVIS = 0;
export const TRUNK = 1;
export const LIMB = { thigh: 2, shin: 3, foot: 4, upperArm: 5, forearm: 6 };
export const SIDES = [-1, 1];
const LIMB_BONES = 5;

/** `side` is -1 for the left. */
export const boneOf = (limb: number, side: number): number => limb + (side > 0 ? LIMB_BONES : 0);

/** Each bone's parent, and the joint between them at rest. */
export const BONES: { parent: number; joint: Vector3 }[] = [
  { parent: -1, joint: new Vector3(0, JOINTS.hip, 0) },
  { parent: PELVIS, joint: new Vector3(0, JOINTS.hip, 0) },
  ...SIDES.flatMap((side) => [
    { parent: PELVIS, joint: new Vector3(side * SPREAD.hip, JOINTS.hip, 0) },
    { parent: boneOf(LIMB.thigh, side), joint: new Vector3(side * SPREAD.hip, JOINTS.knee, 0) },
    { parent: boneOf(LIMB.shin, side), joint: new Vector3(side * SPREAD.hip, JOINTS.ankle, 0) },
    { parent: TRUNK, joint: new Vector3(side * SPREAD.shoulder, JOINTS.shoulder, 0) },
    { parent: boneOf(LIMB.upperArm, side), joint: new Vector3(side * SPREAD.shoulder, JOINTS.elbow, 0) },
  ]),
];

/** Where the middle of the hips is, and how each bone is turned from rest in the figure's own axes. */
export interface Posture {
  hips: Vector3;
  turns: Quaternion[];
}

/** Two steps, starting at the left foot's fall. */
export interface Stride {
  postures: Posture[];
  metres: number;
  speed: number;
}

export const ACROSS = new Vector3(1, 0, 0);
export const UP = new Vector3(0, 1, 0);

export const pitched = (angle: number): Quaternion => new Quaternion().setFromAxisAngle(ACROSS, angle);
export const yawed = (angle: number): Quaternion => new Quaternion().setFromAxisAngle(UP, angle);

export function turnOfAxes(right: Vector3, up: Vector3): Quaternion {
  const y = up.clone().normalize();
  const z = right.clone().cross(y).normalize();
  return new Quaternion().setFromRotationMatrix(new Matrix4().makeBasis(y.clone().cross(z), y, z));
}

export function standing(): Posture {
  const turns = BONES.map(() => new Quaternion());
  for (const side of SIDES) turns[boneOf(LIMB.forearm, side)] = pitched(0.12);
  return { hips: BONES[PELVIS].joint.clone(), turns };
}

/** A share above 1 exaggerates. */
export function between(from: Posture, to: Posture, share: number): Posture {
  return {
    hips: from.hips.clone().lerp(to.hips, share),
    turns: from.turns.map((turn, bone) => turn.clone().slerp(to.turns[bone], share).normalize()),
  };
}

/** Where each bone's joint is. */
export function jointsOf({ hips, turns }: Posture): Vector3[] {
  const places: Vector3[] = [];
  for (const { parent, joint } of BONES) {
    if (parent < 0) places.push(hips);
    else
      places.push(joint.clone().sub(BONES[parent].joint).applyQuaternion(turns[parent]).add(places[parent]));
  }
  return places;
}

/** The height of the lowest heel or toe. */
export function soleHeight(posture: Posture): number {
  const joints = jointsOf(posture);
  const heights = SIDES.flatMap((side) => {
    const foot = boneOf(LIMB.foot, side);
    return [FOOT.heel, -FOOT.ball].map(
      (z) => new Vector3(0, -JOINTS.ankle, z).applyQuaternion(posture.turns[foot]).y + joints[foot].y,
    );
  });
  return Math.min(...heights);
}
