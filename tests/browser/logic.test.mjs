// The parts of the client that need no browser.
import assert from 'node:assert/strict';
import path from 'node:path';
import { it } from 'node:test';
import { assertNear } from '../support/asserts.mjs';
import { importFromClient } from './bundle.mjs';

const { Box3, Vector3, QualityGovernor, bundlesOf, cutBoxFaces } = await importFromClient(`
  export { Box3, Vector3 } from 'three';
  export * from './src/importing/packing';
  export * from './src/overlay/polyhedra';
  export * from './src/scene/quality';`);

function run(governor, framesASecond, seconds) {
  for (let frame = 0; frame < framesASecond * seconds; frame++) governor.record(1 / framesASecond);
  return governor.quality;
}

it('quality falls with slow frames, ignores one hitch, and recovers', () => {
  const governor = new QualityGovernor(false);
  const best = run(governor, 60, 3);
  governor.record(1);
  assert.equal(run(governor, 60, 3), best);
  const slow = run(governor, 8, 10);
  assert.deepEqual([slow.pixelRatio, slow.ambientOcclusion, slow.livingShadows], [0.5, false, false]);
  assert.equal(run(governor, 60, 15).pixelRatio, 0.75);
  governor.choose('high');
  assert.equal(run(governor, 8, 10), best);
});

it('a cut box is drawn in its true shape', () => {
  const cube = new Box3(new Vector3(0, 0, 0), new Vector3(1, 1, 1));
  const volumeOf = (faces) => {
    const inside = faces
      .flat()
      .reduce((sum, point, _, all) => sum.addScaledVector(point, 1 / all.length), new Vector3());
    const fans = faces.flatMap((face) => face.slice(2).map((point, i) => [face[0], face[i + 1], point]));
    const arms = fans.map((corners) => corners.map((corner) => corner.clone().sub(inside)));
    return arms.reduce((sum, [a, b, c]) => sum + Math.abs(a.dot(b.cross(c))) / 6, 0);
  };
  const diagonal = new Vector3(1, 1, 1).normalize();
  assertNear(volumeOf(cutBoxFaces(cube, new Vector3(1, 1, 0).normalize(), -1, Math.SQRT1_2)), 1 / 2);
  assertNear(volumeOf(cutBoxFaces(cube, diagonal, 1 / Math.sqrt(3), 2 / Math.sqrt(3))), 2 / 3);
  assert.equal(cutBoxFaces(cube, diagonal, -1, 9).length, 6);
});

it('dropped files are grouped as people mean them', () => {
  const grouped = (...paths) =>
    bundlesOf(paths.map((each) => ({ path: each, file: { name: path.basename(each) } }))).map(
      ({ name, files }) => [name, files.length],
    );
  assert.deepEqual(grouped('a.glb', 'B.STL'), [
    ['a.glb', 1],
    ['B.STL', 1],
  ]);
  assert.deepEqual(grouped('wood.png', 'chair.gltf', 'chair.bin'), [['chair.gltf', 3]]);
  assert.deepEqual(grouped('cafe/meshes/a.dae', 'cafe/maps/a.png'), [['cafe', 2]]);
  assert.deepEqual(grouped('job/house.ifc', 'job/notes.pdf'), [['house.ifc', 1]]);
});
