import fs from 'node:fs';
import { box } from '../../support/models.mjs';
import { sharedData } from '../../support/paths.mjs';
import { binaryStl, obj } from './formats.mjs';
import { zip } from './zip.mjs';

/** A square column on y = 0, with vertices at each storey, so that it can bend. */
function column(half, height, storeys) {
  const ring = (y) => [-half, y, -half, -half, y, half, half, y, half, half, y, -half];
  const positions = Array.from({ length: storeys + 1 }, (_, i) => ring((height * i) / storeys)).flat();
  const sides = Array.from({ length: 4 * storeys }, (_, a) => {
    const b = a % 4 === 3 ? a - 3 : a + 1;
    return [a, b, b + 4, a, b + 4, a + 4];
  });
  return {
    positions,
    indices: [0, 2, 1, 0, 3, 2, ...sides.flat(), ...[0, 1, 2, 0, 2, 3].map((i) => i + 4 * storeys)],
  };
}

/** A square leg 0.8 m high, of two bones and an organ. */
export const LEG = {
  skin: column(0.1, 0.8, 16),
  organ: box([0.04, 0.5, -0.03], [0.08, 0.7, 0.03]),
  thigh: box([-0.02, 0.42, -0.02], [0.02, 0.76, 0.02]),
  shin: box([-0.02, 0.04, -0.02], [0.02, 0.38, 0.02]),
};

/** The child comes first, as it may. */
export const legManifest = () => ({
  skin: 'skin.obj',
  organs: ['organs/muscle.obj'],
  bones: [
    { name: 'shin', parent: 'thigh', mesh: 'bones/shin.stl', joint: [0, 0.4, 0] },
    { name: 'thigh', parent: null, mesh: 'bones/thigh.stl', joint: [0, 0.75, 0] },
  ],
});

export const legFiles = (change = (mesh) => mesh) => ({
  'skin.obj': obj(change(LEG.skin)),
  'organs/muscle.obj': obj(change(LEG.organ)),
  'bones/thigh.stl': binaryStl(change(LEG.thigh)),
  'bones/shin.stl': binaryStl(change(LEG.shin)),
});

/** `manifest` may be text or bytes. */
export function patientZip(manifest = legManifest(), files = legFiles(), folder = '') {
  const text =
    typeof manifest === 'string' || manifest instanceof Uint8Array ? manifest : JSON.stringify(manifest);
  return zip(
    Object.entries({ 'patient.json': text, ...files }).map(([path, bytes]) => [folder + path, bytes]),
  );
}

export function realBodyZip() {
  const read = (path) => fs.readFileSync(sharedData('anatomy/body', path));
  const manifest = JSON.parse(read('patient.json'));
  const paths = [manifest.skin, ...manifest.bones.map(({ mesh }) => mesh)];
  return patientZip(manifest, Object.fromEntries(paths.map((path) => [path, read(path)])));
}
