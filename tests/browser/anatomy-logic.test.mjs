// Sections, pins and dropped patients, which need no browser.
import assert from 'node:assert/strict';
import { it } from 'node:test';
import { assertNear } from '../support/asserts.mjs';
import { box, merge } from '../support/models.mjs';
import { importFromClient } from './bundle.mjs';

const { Matrix4, ShapeUtils, bundlesOf, facesOf, loopsOf, withPins } = await importFromClient(`
  export { Matrix4, ShapeUtils } from 'three';
  export * from './src/editing/pins';
  export * from './src/importing/packing';
  export * from './src/section/loops';`);

const cube = (half, x = 0) => box([x - half, -half, -half], [x + half, half, half]);
const cavity = (mesh) => ({ ...mesh, indices: [...mesh.indices].reverse() });

/** For each face that z = 0 cuts, the areas of its rim and its holes. */
function areas({ positions, indices }) {
  const loops = loopsOf(Float32Array.from(positions), Uint32Array.from(indices), new Matrix4());
  return facesOf(loops).map((face) => face.map((loop) => Math.abs(ShapeUtils.area(loop))));
}

it('a section leaves cavities open, and fills what lies apart, within or inside out', () => {
  assert.deepEqual(areas(merge(cube(2), cavity(cube(1)), cube(0.5))), [[1], [16, 4]]);
  assert.deepEqual(areas(merge(cube(2), cavity(cube(1, 9)))), [[4], [16]]);
});

it('a section is filled across a hole in the surface', () => {
  const { positions, indices } = cube(1);
  assert.deepEqual(areas({ positions, indices: indices.slice(6) }), [[4]]);
});

it('pins follow their object when it is moved or scaled, unless they are given', () => {
  const object = {
    ...{ body: 'soft', position: [0, 1, 0], rotation: [0, 0, 0, 1], scale: [1, 1, 1] },
    local_bounds: { min: [-1, -1, -1], max: [1, 1, 1] },
    pinned: { min: [-1, 0, -1], max: [1, 0.5, 1] },
  };
  const { pinned } = withPins(object, { position: [5, 1, 0], scale: [2, 2, 2] });
  assertNear([...pinned.min, ...pinned.max], [3, -1, -2, 7, 0, 2], 1e-9);
  assert.deepEqual(withPins(object, { name: 'Liver' }), { name: 'Liver' });
  assert.equal(withPins(object, { position: [5, 1, 0], pinned: null }).pinned, null);
});

it('whatever is dropped with a patient.json is one import', () => {
  const namesOf = (...paths) =>
    bundlesOf(paths.map((path) => ({ path, file: { name: path } }))).map(({ name, files }) => [
      name,
      files.length,
    ]);
  assert.deepEqual(namesOf('bones/a.stl', 'patient.json', 'skin.stl'), [['Patient', 3]]);
  assert.deepEqual(namesOf('arm/patient.json', 'arm/all.stl'), [['arm', 2]]);
  assert.deepEqual(namesOf('a.msh', 'b.msh'), [
    ['a.msh', 1],
    ['b.msh', 1],
  ]);
});
