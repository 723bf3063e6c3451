// Packs modelled tissues as a patient's ZIP.
import { strToU8, zipSync } from '../../../web-client/node_modules/fflate';
import { type Form, surfaceOf } from './clay';
import { type Colour, channelsOf, type Vec3 } from './mesh';

export interface Tissue {
  name: string;
  form: Form;
  spacing: number;
  /** Without one, it gets its layer's. */
  colour?: Colour;
}

export interface PatientPlan {
  /** A box around it all. */
  min: Vec3;
  max: Vec3;
  skin: Tissue;
  organs: Tissue[];
  bones: (Tissue & { parent: string | null; joint: Vec3 })[];
}

export function encodePatient({ min, max, skin, organs, bones }: PatientPlan): Uint8Array {
  const files: Record<string, Uint8Array> = {};
  const write = (path: string, lines: string[]): string => {
    files[path] = strToU8(`${lines.join('\n')}\n`);
    return path;
  };
  const model = ({ name, form, spacing, colour }: Tissue): string => {
    const { points, triangles } = surfaceOf(form, min, max, spacing);
    const paint = colour && write(`${name}.mtl`, ['newmtl tissue', `Kd ${channelsOf(colour).join(' ')}`]);
    return write(`${name}.obj`, [
      ...(paint ? [`mtllib ${paint}`, 'usemtl tissue'] : []),
      ...points.map((point) => `v ${point.map((value) => value.toFixed(5)).join(' ')}`),
      ...triangles.map((corners) => `f ${corners.map((index) => index + 1).join(' ')}`),
    ]);
  };
  const manifest = {
    skin: model(skin),
    organs: organs.map(model),
    bones: bones.map((bone) => ({
      name: bone.name,
      parent: bone.parent,
      mesh: model(bone),
      joint: bone.joint,
    })),
  };
  write('patient.json', [JSON.stringify(manifest, null, 2)]);
  // A fixed date, so that builds agree.
  return zipSync(files, { mtime: '2000-01-01T00:00' });
}
