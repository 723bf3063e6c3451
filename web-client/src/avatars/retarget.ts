// Fits an uploaded walk to the figure. Only the directions of its limbs are used, so its rest pose and its
// proportions do not matter.
import { Quaternion, Vector3 } from 'three';
import { jointPlaces, type LimbMarks, type WalkCycle } from '../sdk';
import { builtInWalk } from './built-in';
import {
  boneOf,
  LIMB,
  PELVIS,
  type Posture,
  pitched,
  SIDES,
  type Stride,
  TRUNK,
  turnOfAxes,
  UP,
  yawed,
} from './skeleton';

const DOWN = UP.clone().negate();
/** The figure's trunk is stiff and broad, so arms that hang close to a slim performer's would vanish in it. */
const LEAST_ARM_SPREAD = 0.05;

type Places = Vector3[];

const way = (places: Places, from: number, to: number): Vector3 =>
  places[to].clone().sub(places[from]).normalize();
const hanging = (direction: Vector3): Quaternion =>
  new Quaternion().setFromUnitVectors(DOWN, direction.normalize());

function footPitch(places: Places, { ankle, toe }: LimbMarks): number {
  const { y, z } = way(places, ankle, toe);
  return Math.atan2(y, -z);
}

/** A foot's bone slopes even when the sole is flat, which it is when heel and toe are lowest. */
function flatPitch(frames: Places[], marks: LimbMarks): number {
  const height = (places: Places): number => places[marks.ankle].y + places[marks.toe].y;
  return footPitch(
    frames.reduce((lowest, places) => (height(places) < height(lowest) ? places : lowest)),
    marks,
  );
}

export function retarget(cycle: WalkCycle): Stride {
  const { left, right, chest, head } = cycle.landmarks;
  const frames = cycle.frames.map((_, frame) =>
    jointPlaces(cycle, frame).positions.map((place) => new Vector3(...place)),
  );
  const flat = [flatPitch(frames, left), flatPitch(frames, right)];

  // What the clip lacks, such as arms, keeps the built-in walk's motion.
  const fit = ({ turns }: Posture, frame: number): Posture => {
    const places = frames[frame];
    const hips = places[left.hip].clone().lerp(places[right.hip], 0.5);
    const acrossHips = way(places, left.hip, right.hip);
    turns[PELVIS] = turnOfAxes(acrossHips, UP.clone().projectOnPlane(acrossHips));
    const spine = places[head].clone().sub(hips);
    if (spine.y > 0.2)
      turns[TRUNK] = turnOfAxes(chest < 0 ? acrossHips : way(places, left.shoulder, right.shoulder), spine);
    SIDES.forEach((side, i) => {
      const marks = side < 0 ? left : right;
      turns[boneOf(LIMB.thigh, side)] = hanging(way(places, marks.hip, marks.knee));
      turns[boneOf(LIMB.shin, side)] = hanging(way(places, marks.knee, marks.ankle));
      turns[boneOf(LIMB.foot, side)] = yawed(-0.08 * side).multiply(
        pitched(footPitch(places, marks) - flat[i]),
      );
      if (chest < 0) return;
      const upperArm = way(places, marks.shoulder, marks.elbow);
      upperArm.x = side * Math.max(side * upperArm.x, LEAST_ARM_SPREAD);
      turns[boneOf(LIMB.upperArm, side)] = hanging(upperArm);
      turns[boneOf(LIMB.forearm, side)] = hanging(way(places, marks.elbow, marks.wrist));
    });
    return { hips, turns };
  };
  return {
    postures: builtInWalk().postures.map(fit),
    metres: cycle.stride,
    speed: cycle.stride / (cycle.total * cycle.frame_time),
  };
}
