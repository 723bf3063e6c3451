/** A patient's skeleton and tissues, from the skinned GLB that the server writes. */
import { add, distance, length, minus, times } from './spatial.js';
import type { TissueKind, Vec3 } from './types.js';

export interface Bone {
  name: string;
  /** An index, or -1. Parents come first. */
  parent: number;
  joint: Vec3;
  /** Its far end, at rest. */
  tip: Vec3;
}

export interface PatientTissue {
  name: string;
  kind: TissueKind;
  positions: Float32Array;
  normals: Float32Array;
  indices: Uint32Array;
  /** Four to a vertex, heaviest first. */
  bones: Uint8Array;
  weights: Float32Array;
  /** The bone that it is, or -1. */
  bone: number;
}

export interface Rig {
  bones: Bone[];
  /** The skin, the organs, then the bones. */
  tissues: PatientTissue[];
}

interface RigDocument {
  nodes: { name: string; children?: number[]; extras?: { kind: TissueKind } }[];
  meshes: {
    primitives: [
      { indices: number; attributes: Record<'POSITION' | 'NORMAL' | 'JOINTS_0' | 'WEIGHTS_0', number> },
    ];
  }[];
  bufferViews: { byteOffset: number; byteLength: number }[];
  skins: [{ joints: number[]; inverseBindMatrices: number }];
}

/** The middle of the tenth of its length that is farthest from the joint. */
function tipOf(positions: Float32Array, joint: Vec3): Vec3 {
  const at = (i: number): Vec3 => [positions[i], positions[i + 1], positions[i + 2]];
  let farthest = 0;
  for (let i = 0; i < positions.length; i += 3) farthest = Math.max(farthest, distance(at(i), joint));
  let sum: Vec3 = [0, 0, 0];
  let count = 0;
  for (let i = 0; i < positions.length; i += 3) {
    const offset = minus(at(i), joint);
    if (length(offset) < 0.9 * farthest) continue;
    sum = add(sum, offset);
    count++;
  }
  return add(joint, times(sum, 1 / count));
}

/** For `GET assets/{id}/rig` alone: there, accessor i is the whole of buffer view i. */
export function readRig(glb: ArrayBuffer): Rig {
  const jsonSize = new DataView(glb).getUint32(12, true);
  const document: RigDocument = JSON.parse(new TextDecoder().decode(new Uint8Array(glb, 20, jsonSize)));
  const bytesOf = (accessor: number): ArrayBuffer => {
    const { byteOffset, byteLength } = document.bufferViews[accessor];
    return glb.slice(28 + jsonSize + byteOffset, 28 + jsonSize + byteOffset + byteLength);
  };
  const [{ joints, inverseBindMatrices }] = document.skins;
  const firstBone = document.meshes.length - joints.length;
  const tissues = document.meshes.map(
    ({ primitives: [{ indices, attributes }] }, i): PatientTissue => ({
      name: document.nodes[i].name,
      kind: document.nodes[i].extras?.kind ?? 'organ',
      positions: new Float32Array(bytesOf(attributes.POSITION)),
      normals: new Float32Array(bytesOf(attributes.NORMAL)),
      indices: new Uint32Array(bytesOf(indices)),
      bones: new Uint8Array(bytesOf(attributes.JOINTS_0)),
      weights: new Float32Array(bytesOf(attributes.WEIGHTS_0)),
      bone: Math.max(i - firstBone, -1),
    }),
  );
  const unbinds = new Float32Array(bytesOf(inverseBindMatrices));
  const bones = joints.map((node, i): Bone => {
    const joint = minus([0, 0, 0], [unbinds[16 * i + 12], unbinds[16 * i + 13], unbinds[16 * i + 14]]);
    const parent = joints.findIndex((other) => document.nodes[other].children?.includes(node));
    return {
      name: document.nodes[node].name,
      parent,
      joint,
      tip: tipOf(tissues[firstBone + i].positions, joint),
    };
  });
  return { bones, tissues };
}
