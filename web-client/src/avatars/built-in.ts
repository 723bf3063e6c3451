// A walk and a run, made by code: the feet follow paths that do not slide, and the legs reach for them.
import { MathUtils, Vector3 } from 'three';
import {
  ACROSS,
  boneOf,
  FOOT,
  JOINTS,
  LIMB,
  PELVIS,
  type Posture,
  pitched,
  SIDES,
  type Stride,
  standing,
  TRUNK,
  yawed,
} from './skeleton';

export const FRAMES = 32;
const TURN = 2 * Math.PI;
const BONE = JOINTS.hip - JOINTS.knee;

/** `contact` is the share of the cycle that a foot is down. Angles are radians. */
const WALK = {
  metres: 1.45,
  speed: 1.35,
  contact: 0.6,
  hips: 0.893,
  bob: -0.022,
  lift: 0.05,
  lean: 0.04,
  swing: 0.36,
  elbow: 0.3,
};
const RUN = {
  metres: 3.1,
  speed: 5,
  contact: 0.28,
  hips: 0.88,
  bob: 0.04,
  lift: 0.36,
  lean: 0.17,
  swing: 0.7,
  elbow: 1.45,
};
type Style = typeof WALK;
const HEEL_STRIKE = 0.3;
const TOE_OFF = -1;

/** The foot rolls from its heel to its ball, and then swings through. `phase` is 0 at its fall. */
function footAt({ metres, contact, lift }: Style, phase: number): { ankle: Vector3; pitch: number } {
  const travel = metres * contact;
  const borne = Math.min(phase / contact, 1);
  const swung = Math.max(phase - contact, 0) / (1 - contact);
  const pitch =
    swung > 0
      ? MathUtils.lerp(TOE_OFF, HEEL_STRIKE, MathUtils.smoothstep(swung, 0.05, 0.95))
      : HEEL_STRIKE * (1 - MathUtils.smoothstep(borne, 0, 0.2)) +
        TOE_OFF * (Math.max(borne - 0.5, 0) / 0.5) ** 3;
  const followThrough = 0.35 * travel * swung * (1 - swung) * (1 - 2 * swung);
  const z = travel * (borne - 0.42 - MathUtils.smoothstep(swung, 0, 1)) + followThrough;
  const pivot = pitch > 0 ? FOOT.heel : -FOOT.ball;
  const ankle = new Vector3(0, JOINTS.ankle, -pivot).applyAxisAngle(ACROSS, pitch);
  return { ankle: ankle.add(new Vector3(0, lift * Math.sin(Math.PI * swung ** 0.8), z + pivot)), pitch };
}

function postureAt(style: Style, phase: number): Posture {
  const { hips, turns } = standing();
  const twist = Math.cos(TURN * phase);
  const weight = TURN * (phase - style.contact / 2 + 0.03);
  hips.set(-0.018 * Math.cos(weight), style.hips - style.bob * Math.cos(2 * weight), 0);
  turns[PELVIS] = yawed(-0.07 * twist);
  turns[TRUNK] = pitched(-style.lean).multiply(yawed(0.2 * style.swing * twist));
  for (const side of SIDES) {
    const { ankle, pitch } = footAt(style, (phase + (side + 1) / 4) % 1);
    const drop = hips.y - ankle.y;
    const bend = Math.acos(Math.min(Math.hypot(drop, ankle.z) / (2 * BONE), 0.998));
    const reach = Math.atan2(-ankle.z, drop);
    const swing = side * style.swing * twist - style.lean;
    turns[boneOf(LIMB.thigh, side)] = pitched(reach + bend);
    turns[boneOf(LIMB.shin, side)] = pitched(reach - bend);
    turns[boneOf(LIMB.foot, side)] = pitched(pitch);
    turns[boneOf(LIMB.upperArm, side)] = pitched(swing);
    turns[boneOf(LIMB.forearm, side)] = pitched(swing + style.elbow + 0.4 * Math.max(swing, 0));
  }
  return { hips, turns };
}

function strideOf(style: Style): Stride {
  const postures = Array.from({ length: FRAMES }, (_, frame) => postureAt(style, frame / FRAMES));
  return { postures, metres: style.metres, speed: style.speed };
}

export const builtInWalk = (): Stride => strideOf(WALK);
export const builtInRun = (): Stride => strideOf(RUN);

export function leaping(): Posture {
  const posture = standing();
  for (const side of SIDES) {
    const tuck = 0.4 + 0.3 * side;
    posture.turns[boneOf(LIMB.thigh, side)] = pitched(tuck);
    posture.turns[boneOf(LIMB.shin, side)] = pitched(tuck - 0.8);
    posture.turns[boneOf(LIMB.foot, side)] = pitched(tuck - 0.9);
    posture.turns[boneOf(LIMB.forearm, side)] = pitched(0.6);
  }
  return posture;
}
