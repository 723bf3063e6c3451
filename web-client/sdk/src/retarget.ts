/** Posing a patient as a frame of a BVH clip, whose skeleton has other names, lengths, axes and rest pose. */
import { bendLimb, footOf, isWithin, type Limb, limbsOf, segmentsOf } from './reaching.js';
import type { Bone } from './rig.js';
import { type PlacedBone, placeBones, turnBone } from './skinning.js';
import {
  about,
  across,
  add,
  angleBetween,
  arc,
  compose,
  cross,
  dot,
  inverse,
  minus,
  turned,
  unit,
} from './spatial.js';
import type { PatientPose, Quat, Vec3 } from './types.js';

type Side = Record<'hip' | 'knee' | 'ankle' | 'shoulder' | 'elbow' | 'wrist', number>;

/** What it needs of a clip's `Motion`. */
export interface ClipMotion {
  joints: { name: string; parent: number; offset: Vec3 }[];
  landmarks: { pelvis: number; chest: number; left: Side; right: Side } | null;
  frames: { rotations: Quat[] }[];
}

/** Left, then right. */
interface Figure {
  legs: Limb[];
  arms: Limb[];
}

const isWhole = (limb: Limb): boolean => Object.values(limb).every((joint) => joint >= 0);

function upAndLeft(bones: readonly Bone[], { legs, arms }: Figure): [Vec3, Vec3] {
  const roots = (limbs: Limb[]): Vec3[] => limbs.map(({ root }) => bones[root].joint);
  const [left, right] = roots(legs);
  const up =
    arms.length === 2
      ? minus(roots(arms).reduce(add), add(left, right))
      : minus(add(left, right), legs.map(({ end }) => bones[end].joint).reduce(add));
  return [unit(up), unit(across(minus(left, right), up))];
}

function figureOf(bones: readonly Bone[]): Figure | undefined {
  const limbs = limbsOf(bones);
  const legs = limbs.filter((limb) => footOf(bones, limb));
  const arms = limbs.filter((limb) => !legs.includes(limb));
  if (legs.length !== 2) return undefined;
  const left = cross(
    minus(bones[legs[0].root].joint, bones[legs[0].end].joint),
    footOf(bones, legs[0]) ?? [0, 0, 0],
  );
  const leftFirst = (a: Limb, b: Limb): number => dot(minus(bones[b.root].joint, bones[a.root].joint), left);
  return { legs: legs.sort(leftFirst), arms: arms.length === 2 ? arms.sort(leftFirst) : [] };
}

/** Named by number, since a clip's names need not differ. */
function skeletonOf({ joints }: ClipMotion): Bone[] {
  const bones: Bone[] = [];
  for (const { parent, offset } of joints) {
    const joint = parent < 0 ? offset : add(bones[parent].joint, offset);
    bones.push({ name: String(bones.length), parent, joint, tip: joint });
  }
  return bones;
}

function turnBetween([up, left]: [Vec3, Vec3], [toUp, toLeft]: [Vec3, Vec3]): Quat {
  const upright = arc(up, toUp);
  const facing = turned(upright, left);
  return compose(about(toUp, Math.atan2(dot(cross(facing, toLeft), toUp), dot(facing, toLeft))), upright);
}

function follow(
  bones: readonly Bone[],
  own: Figure,
  clip: Bone[],
  theirs: Figure,
  placed: PlacedBone[],
  [pelvis, chest]: number[],
): PatientPose {
  const toPatient = turnBetween(upAndLeft(clip, theirs), upAndLeft(bones, own));
  let pose: PatientPose = {};
  const copy = (bone: number, joint: number, align: Quat): void => {
    const wanted = compose(
      toPatient,
      inverse(placed[pelvis].rotation),
      placed[joint].rotation,
      inverse(toPatient),
      align,
    );
    pose = turnBone(bones, pose, bone, compose(wanted, inverse(placeBones(bones, pose)[bone].rotation)));
  };
  const trunk = bones.findIndex(
    (_, i) =>
      own.arms.length > 0 &&
      own.arms.every(({ root }) => isWithin(bones, root, i)) &&
      !isWithin(bones, own.legs[0].root, i),
  );
  if (trunk >= 0 && chest >= 0) copy(trunk, chest, [0, 0, 0, 1]);
  for (const kind of ['legs', 'arms'] as const)
    for (const [side, limb] of own[kind].entries()) {
      const source: Limb | undefined = theirs[kind][side];
      if (!source) continue;
      const [upper, lower] = segmentsOf(bones, limb).map((segment, i) =>
        arc(segment, turned(toPatient, segmentsOf(clip, source)[i])),
      );
      copy(limb.root, source.root, upper);
      copy(limb.middle, source.middle, lower);
      copy(limb.end, source.end, lower);
    }
  return pose;
}

/**
 * A body with two legs follows the clip's limbs and chest, and its pelvis stays as it is placed. Otherwise bones
 * take the rotations of joints with their names, or failing that, each limb bends as a knee or an elbow does.
 */
export function poseFromClip(bones: readonly Bone[], motion: ClipMotion, frame: number): PatientPose {
  const { rotations } = motion.frames[frame];
  const { landmarks } = motion;
  const named = motion.joints.flatMap(({ name }, i) =>
    bones.some((bone) => bone.name === name) ? [[name, rotations[i]] as const] : [],
  );
  const sides = landmarks ? [landmarks.left, landmarks.right] : [];
  const legs = sides.map(({ hip, knee, ankle }) => ({ root: hip, middle: knee, end: ankle }));
  const arms = sides.map(({ shoulder, elbow, wrist }) => ({ root: shoulder, middle: elbow, end: wrist }));
  if (!landmarks || !legs.every(isWhole)) return Object.fromEntries(named);

  const theirs = { legs, arms: arms.every(isWhole) ? arms : [] };
  const clip = skeletonOf(motion);
  const placed = placeBones(clip, Object.fromEntries(rotations.entries()));
  const own = figureOf(bones);
  if (own) return follow(bones, own, clip, theirs, placed, [landmarks.pelvis, landmarks.chest]);
  if (named.length > 0) return Object.fromEntries(named);
  return limbsOf(bones).reduce<PatientPose>((pose, limb) => {
    const source = (footOf(bones, limb) ? undefined : theirs.arms[0]) ?? legs[0];
    return bendLimb(bones, pose, limb, angleBetween(...segmentsOf(placed, source)));
  }, {});
}
