/** Finding a skeleton's limbs by its shape, whatever its bones are called, and inverse kinematics for them. */
import type { Bone } from './rig.js';
import { placeBones, turnBone } from './skinning.js';
import {
  about,
  across,
  add,
  angleBetween,
  anyAcross,
  arc,
  cross,
  distance,
  length,
  minus,
  times,
  turned,
  unit,
} from './spatial.js';
import type { PatientPose, Vec3 } from './types.js';

/** The bones that turn at a hip, knee and ankle, or at a shoulder, elbow and wrist. */
export interface Limb {
  root: number;
  middle: number;
  end: number;
}

/** Of the longest step from joint to joint. Joints nearer than this count as one, as an elbow's two do. */
const SAME_JOINT = 0.2;
/** A limb that is bent less than this, in radians, bends the natural way and not the way it is bent. */
const STRAIGHT = 0.2;

/** The next joint up that is a long bone away, or -1. */
function jointAbove(bones: readonly Bone[], bone: number): number {
  const steps = bones.map(({ joint, parent }) => (parent < 0 ? 0 : distance(joint, bones[parent].joint)));
  const near = SAME_JOINT * Math.max(...steps);
  const top = (from: number): number =>
    bones[from].parent >= 0 && steps[from] < near ? top(bones[from].parent) : from;
  const above = bone < 0 ? -1 : bones[top(bone)].parent;
  return above < 0 ? -1 : top(above);
}

function limbTo(bones: readonly Bone[], end: number): Limb {
  const middle = jointAbove(bones, end);
  return { root: jointAbove(bones, middle), middle, end };
}

export function isWithin(bones: readonly Bone[], bone: number, branch: number): boolean {
  return bone === branch || (bone > branch && isWithin(bones, bones[bone].parent, branch));
}

/** Two long bones in a row, of about one length, with no other such pair beyond them. */
export function limbsOf(bones: readonly Bone[]): Limb[] {
  const found: Limb[] = [];
  for (let end = 0; end < bones.length; end++) {
    const limb = limbTo(bones, end);
    if (limb.root < 0 || found.some(({ middle }) => middle === limb.middle)) continue;
    const [upper, lower] = segmentsOf(bones, limb).map(length);
    if (Math.min(upper, lower) > 0.55 * Math.max(upper, lower)) found.push(limb);
  }
  return found.filter((limb) => !found.some(({ end }) => end !== limb.end && isWithin(bones, end, limb.end)));
}

/** The hands and feet. */
export function limbEnds(bones: readonly Bone[]): number[] {
  return limbsOf(bones).map(({ end }) => end);
}

export function segmentsOf(bones: readonly { joint: Vec3 }[], { root, middle, end }: Limb): [Vec3, Vec3] {
  return [minus(bones[middle].joint, bones[root].joint), minus(bones[end].joint, bones[middle].joint)];
}

/** Where the toes point, or undefined for a limb whose end goes straight on, as a hand does. */
export function footOf(bones: readonly Bone[], limb: Limb): Vec3 | undefined {
  const reaches = bones.flatMap(({ tip }, i) =>
    isWithin(bones, i, limb.end) ? [minus(tip, bones[limb.end].joint)] : [],
  );
  const farthest = reaches.reduce((a, b) => (length(b) > length(a) ? b : a));
  const shin = segmentsOf(bones, limb)[1];
  return angleBetween(farthest, shin) > Math.PI / 5 ? unit(across(farthest, shin)) : undefined;
}

/** The axis about which its middle joint bends, at rest: knees point where the toes do, and elbows back. */
export function hingeOf(bones: readonly Bone[], limb: Limb): Vec3 {
  const [upper, lower] = segmentsOf(bones, limb);
  const forward = limbsOf(bones).reduce<Vec3>(
    (sum, other) => add(sum, footOf(bones, other) ?? [0, 0, 0]),
    [0, 0, 0],
  );
  const natural = cross(footOf(bones, limb) ?? times(unit(forward), -1), unit(upper));
  if (length(natural) > 0.3) return unit(natural);
  return angleBetween(upper, lower) > 0.01 ? unit(cross(upper, lower)) : anyAcross(upper);
}

/** Bends the middle joint so that the limb's two long bones are this angle from straight. */
export function bendLimb(bones: readonly Bone[], pose: PatientPose, limb: Limb, angle: number): PatientPose {
  const placed = placeBones(bones, pose);
  const [upper, lower] = segmentsOf(placed, limb);
  const hinge =
    angleBetween(upper, lower) > STRAIGHT
      ? cross(upper, lower)
      : turned(placed[limb.root].rotation, hingeOf(bones, limb));
  return turnBone(bones, pose, limb.middle, arc(lower, turned(about(across(hinge, upper), angle), upper)));
}

/** Brings a bone's joint to `target`, in the asset's axes, or as near as the two long bones above it allow. */
export function reach(bones: readonly Bone[], pose: PatientPose, bone: number, target: Vec3): PatientPose {
  const limb = limbTo(bones, bone);
  if (limb.middle < 0) return pose;
  const swinging = limb.root < 0 ? limb.middle : limb.root;
  const placed = placeBones(bones, pose);
  const wanted = minus(target, placed[swinging].joint);
  let bent = pose;
  if (limb.root >= 0) {
    const [upper, lower] = segmentsOf(placed, limb).map(length);
    const cosine = (length(wanted) ** 2 - upper ** 2 - lower ** 2) / (2 * upper * lower);
    // A knee or an elbow folds to about 150°.
    bent = bendLimb(bones, pose, limb, Math.acos(Math.min(1, Math.max(-0.87, cosine || 0))));
  }
  const reached = minus(placeBones(bones, bent)[bone].joint, placed[swinging].joint);
  return turnBone(bones, bent, swinging, arc(reached, wanted));
}
