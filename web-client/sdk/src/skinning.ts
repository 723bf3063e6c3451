/** Forward kinematics and dual quaternion skinning, as server/patient/skinning.c does them. */
import type { Bone, PatientTissue } from './rig.js';
import { add, compose, inverse, minus, normalised, times, turned, UNTURNED } from './spatial.js';
import type { PatientPose, Quat, Vec3 } from './types.js';

/** In the asset's axes. */
export interface PlacedBone {
  rotation: Quat;
  joint: Vec3;
  tip: Vec3;
}

/** A bone may be called `constructor`. */
function turnOf(pose: PatientPose, { name }: Bone): Quat {
  return Object.hasOwn(pose, name) ? normalised(pose[name]) : UNTURNED;
}

export function placeBones(bones: readonly Bone[], pose: PatientPose): PlacedBone[] {
  const placed: PlacedBone[] = [];
  for (const bone of bones) {
    const parent: PlacedBone | undefined = placed[bone.parent];
    const rotation = compose(parent?.rotation ?? UNTURNED, turnOf(pose, bone));
    const joint = parent
      ? add(parent.joint, turned(parent.rotation, minus(bone.joint, bones[bone.parent].joint)))
      : bone.joint;
    placed.push({ rotation, joint, tip: add(joint, turned(rotation, minus(bone.tip, bone.joint))) });
  }
  return placed;
}

/** The pose with one bone turned further, about its posed joint, by a rotation in the asset's axes. */
export function turnBone(bones: readonly Bone[], pose: PatientPose, bone: number, turn: Quat): PatientPose {
  const above = placeBones(bones, pose)[bones[bone].parent]?.rotation ?? UNTURNED;
  return {
    ...pose,
    [bones[bone].name]: normalised(compose(inverse(above), turn, above, turnOf(pose, bones[bone]))),
  };
}

/** Eight numbers to a bone: the real part's x, y, z and w, then the dual part's. */
export function dualQuaternions(bones: readonly Bone[], pose: PatientPose): Float32Array {
  return Float32Array.from(
    placeBones(bones, pose).flatMap(({ rotation, joint }, i) => {
      const shift = minus(joint, turned(rotation, bones[i].joint));
      return [...rotation, ...compose([...times(shift, 0.5), 0], rotation)];
    }),
  );
}

const blend = new Float64Array(8);

function blendAt({ bones, weights }: PatientTissue, duals: Float32Array, vertex: number): void {
  const lead = 8 * bones[4 * vertex];
  blend.fill(0);
  for (let k = 4 * vertex; k < 4 * vertex + 4 && weights[k] > 0; k++) {
    const at = 8 * bones[k];
    let agreement = 0;
    for (let i = 0; i < 4; i++) agreement += duals[at + i] * duals[lead + i];
    const weight = agreement < 0 ? -weights[k] : weights[k];
    for (let i = 0; i < 8; i++) blend[i] += weight * duals[at + i];
  }
  const size = Math.sqrt(blend[0] ** 2 + blend[1] ** 2 + blend[2] ** 2 + blend[3] ** 2);
  for (let i = 0; i < 8; i++) blend[i] /= size;
}

/** Written out, since it runs for every vertex. `shift` is 1 for points and 0 for directions. */
function move(from: Float32Array, to: Float32Array, at: number, shift: number): void {
  const x = blend[0];
  const y = blend[1];
  const z = blend[2];
  const w = blend[3];
  const tx = 2 * (y * from[at + 2] - z * from[at + 1] + shift * blend[4]);
  const ty = 2 * (z * from[at] - x * from[at + 2] + shift * blend[5]);
  const tz = 2 * (x * from[at + 1] - y * from[at] + shift * blend[6]);
  const back = 2 * shift * blend[7];
  to[at] = from[at] + w * tx + y * tz - z * ty - back * x;
  to[at + 1] = from[at + 1] + w * ty + z * tx - x * tz - back * y;
  to[at + 2] = from[at + 2] + w * tz + x * ty - y * tx - back * z;
}

export function skinTissue(
  tissue: PatientTissue,
  duals: Float32Array,
  positions: Float32Array,
  normals?: Float32Array,
): void {
  for (let vertex = 0; 3 * vertex < tissue.positions.length; vertex++) {
    blendAt(tissue, duals, vertex);
    move(tissue.positions, positions, 3 * vertex, 1);
    if (normals) move(tissue.normals, normals, 3 * vertex, 0);
  }
}
