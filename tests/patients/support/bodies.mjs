// Patients made of upright cylinders.
import { binaryStl, obj } from '../../import/support/formats.mjs';
import { patientZip } from '../../import/support/patient.mjs';
import { merge } from '../../support/models.mjs';

export function cylinder({ radius, from, to, x = 0, rings = 1, sides = 24, capped = true }) {
  const positions = [];
  const indices = [];
  for (let ring = 0; ring <= rings; ring++)
    for (let side = 0; side < sides; side++) {
      const angle = (2 * Math.PI * side) / sides;
      positions.push(
        x + radius * Math.cos(angle),
        from + ((to - from) * ring) / rings,
        radius * Math.sin(angle),
      );
      const [a, b] = [ring * sides + side, ring * sides + ((side + 1) % sides)];
      if (ring < rings) indices.push(a, a + sides, b, b, a + sides, b + sides);
      if (capped && ring % rings === 0 && side > 0 && side + 1 < sides)
        indices.push(a - side, ...(ring ? [b, a] : [a, b]));
    }
  return { positions, indices };
}

/** `bones` are `[name, parent, joint, mesh]`. */
function zipOf(skin, bones, organs = {}) {
  const meshes = bones.map(([name, , , mesh]) => [`${name}.stl`, binaryStl(mesh)]);
  const organFiles = Object.entries(organs).map(([name, mesh]) => [`${name}.obj`, obj(mesh)]);
  const manifest = {
    skin: 'skin.obj',
    organs: organFiles.map(([file]) => file),
    bones: bones.map(([name, parent, joint]) => ({ name, parent, joint, mesh: `${name}.stl` })),
  };
  return patientZip(manifest, { 'skin.obj': obj(skin), ...Object.fromEntries([...meshes, ...organFiles]) });
}

export const KNEE = [0, 0.4, 0];

/** 0.8 m high, with a `thigh` above the knee, a `shin` below it and a `vein` beside both. */
export function limb({ radius = 0.06, bone = 0.015, gap = 0.01, veinAt = 0.8 * radius, ...form } = {}) {
  const skin = cylinder({ radius, from: 0, to: 0.8, rings: 40, ...form });
  const bones = [
    ['thigh', null, [0, 0.78, 0], cylinder({ radius: bone, from: 0.4 + gap, to: 0.78 })],
    ['shin', 'thigh', KNEE, cylinder({ radius: bone, from: 0.02, to: 0.4 - gap })],
  ];
  const vein = cylinder({ radius: 0.003, from: 0.1, to: 0.7, x: veinAt, rings: 30, sides: 5 });
  return { skin, zip: zipOf(skin, bones, { vein }) };
}

/** Two legs `apart` from each other, which hang from a pelvis whose underside is at y = 0.5. */
export function trousers(apart) {
  const x = 0.06 + apart / 2;
  const legs = [-x, x].map((side) => cylinder({ radius: 0.06, from: 0, to: 0.52, x: side, rings: 26 }));
  const femur = (side) => cylinder({ radius: 0.015, from: 0.02, to: 0.54, x: side });
  return zipOf(merge(...legs, cylinder({ radius: 0.13, from: 0.5, to: 0.7, rings: 10 })), [
    ['pelvis', null, [0, 0.62, 0], cylinder({ radius: 0.08, from: 0.58, to: 0.66 })],
    ['left', 'pelvis', [-x, 0.55, 0], femur(-x)],
    ['right', 'pelvis', [x, 0.55, 0], femur(x)],
  ]);
}

/** Uploads and places a patient. `pose` edits it and gives its skin. */
export async function placePatient(world, zip, tetrahedra, fields = {}) {
  const asset = await world.upload('patient.zip', zip, tetrahedra ? { tetrahedra } : {});
  const object = await world.post('/objects', { asset: asset.id, ...fields });
  const path = `/objects/${object.id}`;
  const surface = (tissue) => world.get(`${path}/surface${tissue ? `?tissue=${tissue}` : ''}`);
  const pose = async (turns, relax) => {
    await world.patch(path, { pose: turns, relax });
    return surface();
  };
  return { asset, object, path, surface, pose, rest: await surface() };
}
