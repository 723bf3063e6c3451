import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { box, merge, stairs } from '../support/models.mjs';
import { until } from '../support/wait.mjs';
import { objOf } from './support/formats.mjs';
import { gltfOf } from './support/gltf.mjs';
import { assertBounds, useImporter } from './support/importer.mjs';

const floor = box([-5, -0.2, -5], [5, 0, 5]);
const bush = box([-2, 0, -2], [2, 3, 2]);
const trunk = box([-0.5, 0, -0.5], [0.5, 2, 0.5]);

describe('what collides', () => {
  const importer = useImporter();

  test("an author's collider is solid and unseen, and the mesh that it names only seen", async () => {
    for (const name of [
      'UCX_Bush',
      'UBX_Bush_01',
      'ucx_bush_01.001',
      'Bush-colonly',
      'Bush-convcolonly.002',
    ]) {
      const meshes = { Floor: floor, Bush: bush, [name]: trunk };
      for (const [file, content] of [
        ['a.glb', gltfOf(meshes).glb()],
        ['a.obj', objOf(meshes)],
      ]) {
        const asset = await importer.load(file, content);
        assertBounds(asset.bounds, [-5, -0.2, -5], [5, 2, 5]);
        assertBounds(asset.drawn.bounds, [-5, -0.2, -5], [5, 3, 5]);
        assert.deepEqual([asset.triangles, asset.drawn.triangles], [24, 24], `${name} in ${file}`);
      }
    }
  });

  test('a collider that names no mesh adds to what is solid', async () => {
    const file = gltfOf({ Floor: floor, 'Fence-colonly': trunk }).glb();
    assert.equal((await importer.load('a.glb', file)).drawn.triangles, 12);
    const world = await importer.worldWith('a.glb', file, {}, { collider: 'exact' });
    assert.ok(Math.abs((await world.sweep([0, 0.1, 4], [0, 0.1, -4])).distance - 3.25) < 0.02);
  });

  test('names that only resemble the conventions change nothing', async () => {
    const file = gltfOf({ 'Wall-col': floor, Protocolonly: bush, UCXylophone: trunk }).glb();
    assert.equal((await importer.loadWhole('a.glb', file)).triangles, 36);
  });

  test('a file of nothing but colliders is drawn', async () => {
    const asset = await importer.loadWhole('a.glb', gltfOf({ UCX_Bush: trunk }).glb());
    assert.match(asset.warnings.join(), /drawn too/);
  });

  test('a fully transparent quad across a staircase is solid, and the hot spots locate it', async () => {
    const gltf = gltfOf({ stairs: merge(floor, stairs()) });
    const quad = {
      positions: [-1, 0, -1.3, 1, 0, -1.3, 1, 4, -1.3, -1, 4, -1.3],
      indices: [0, 1, 2, 0, 2, 3],
    };
    gltf.root({ mesh: gltf.mesh(quad, { material: 0 }) });
    const materials = [{ alphaMode: 'BLEND', pbrMetallicRoughness: { baseColorFactor: [1, 1, 1, 0] } }];
    const world = await importer.worldWith('a.glb', gltf.glb({ materials }));
    const avatar = await world.join({ position: [0, 0, 1] });
    await avatar.move([0, -1], 240);
    const isAtQuad = ({ ghost, centre }) =>
      !ghost && Math.abs(centre[2] + 1.3) < 0.15 && Math.abs(centre[0]) < 0.5;
    await until(async () => (await world.list('/clusters')).some(isAtQuad), 'a hot spot at the quad');
    assert.ok(avatar.position[2] > -1.3);
    await avatar.close();
  });
});
