import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { assertNear, assertValidGlb } from '../support/asserts.mjs';
import { arch, box, merge } from '../support/models.mjs';
import { fileServer } from '../support/server.mjs';
import { until } from '../support/wait.mjs';

const server = await fileServer();
const PATIENT = { stuckTicks: 900 };

async function archWorld(refinement, mesh = arch()) {
  const world = await server.world({ spawn: [0, 0, 1.5], refinement: { scouts: false, ...refinement } });
  const object = await world.place(mesh);
  const map = () => world.get(`/objects/${object.id}/map`);
  const settled = () => until(async () => (await map()).state === 'settled');
  const isOpen = async (x) => !(await world.sweep([x, 0.1, 5], [x, 0.1, -5])).hit;
  return { world, object, map, settled, isOpen };
}

describe('refinement', { concurrency: true }, () => {
  test('clustered: the box stops an avatar until its ghosts form a cluster', async () => {
    const { world, object, map, isOpen } = await archWorld({ trigger: 'clustered' });
    const first = await map();
    assert.deepEqual(first, { ...first, boxes: 1, triangles: 0, state: 'settled' });
    const avatar = await world.join();
    assertNear(await avatar.move([0, -1], 45), [0, 0, 0.55], 0.02);
    assert.equal((await map()).version, first.version);

    assert.ok(await avatar.walkTo([0, -1.5], PATIENT));
    assert.deepEqual([await isOpen(0), await isOpen(1.25), await isOpen(-1.25)], [true, false, false]);
    assert.ok(
      avatar.received('map').some((each) => each.object === object.id && each.version > first.version),
    );
    assert.ok((await world.list('/contacts?ghost=true')).length >= 5);
    await until(async () =>
      (await world.list('/clusters')).some(({ ghost, state }) => ghost && state === 'mended'),
    );
  });

  test('clustered: fewer ghosts than min_contacts mend nothing, until it is lowered', async () => {
    const { world, isOpen } = await archWorld({ trigger: 'clustered', min_contacts: 100 });
    const avatar = await world.join();
    assert.equal(await avatar.walkTo([0, -1.5], { stuckTicks: 180 }), false);
    await world.patch('', { refinement: { min_contacts: 5 } });
    await until(() => isOpen(0));
  });

  test('instant: the way opens without waiting for a cluster', async () => {
    const { world, isOpen } = await archWorld({ trigger: 'instant', min_contacts: 1000 });
    assert.ok(await (await world.join()).walkTo([0, -1.5], PATIENT));
    assert.equal(await isOpen(1.25), false);
  });

  test('off: ghosts are logged and nothing is mended, even with scouts', async () => {
    const { world, map } = await archWorld({ trigger: 'off', scouts: true });
    assert.equal(await (await world.join()).walkTo([0, -1.5], { stuckTicks: 180 }), false);
    assert.ok((await world.list('/contacts?ghost=true&source=avatar')).length >= 5);
    const { boxes, triangles } = await map();
    assert.deepEqual([boxes, triangles], [1, 0]);
  });

  test('scouts mend a model before anyone comes, through the same log', async () => {
    const { world, object, map, settled, isOpen } = await archWorld({ scouts: true });
    await settled();
    assert.deepEqual([await isOpen(0), await isOpen(1.25), (await map()).progress], [true, false, 1]);
    await until(async () => (await world.list('/contacts?source=scout&ghost=true')).length > 0);
    const { headers, body } = await world.request('GET', `/objects/${object.id}/map?format=glb`);
    assert.equal(headers.get('content-type'), 'model/gltf-binary');
    assert.ok((await assertValidGlb(body)).info.extensionsUsed.includes('OMI_physics_shape'));
  });

  test('what was learned survives moving, turning, scaling and mirroring, and serves copies', async () => {
    const lopsided = merge(arch(), box([1.5, 0, -0.3], [4, 3, 0.3]));
    const { world, object, map, settled } = await archWorld({ trigger: 'clustered' }, lopsided);
    const avatar = await world.join();
    assert.ok(await avatar.walkTo([0, -1.5], PATIENT));
    await avatar.close();
    await settled();
    await world.patch('', { refinement: { trigger: 'off' } });
    const learned = await map();

    const quarterTurn = [0, Math.SQRT1_2, 0, Math.SQRT1_2];
    const alongZ = (x) => [
      [x, 0.1, 5],
      [x, 0.1, -5],
    ];
    const alongX = (z) => [
      [5, 0.1, z],
      [-5, 0.1, z],
    ];
    const poses = [
      [{ position: [20, 0, 0] }, alongZ(20), alongZ(23)],
      [{ position: [0, 0, 0], rotation: quarterTurn }, alongX(0), alongX(-3)],
      [{ rotation: [0, 0, 0, 1], scale: [2, 1.5, 3] }, alongZ(0), alongZ(6)],
      [{ scale: [-1, 1, 1] }, alongZ(0), alongZ(-3)],
    ];
    for (const [pose, through, intoWall] of poses) {
      await world.patch(`/objects/${object.id}`, pose);
      const hits = [(await world.sweep(...through)).hit, (await world.sweep(...intoWall)).hit];
      assert.deepEqual(hits, [false, true], JSON.stringify(pose));
    }
    const copy = await world.post('/objects', { asset: object.asset, position: [-20, 0, 0] });
    assert.equal((await world.sweep(...alongZ(-20))).hit, false);
    assert.deepEqual(
      [await map(), await world.get(`/objects/${copy.id}/map`)],
      [learned, { ...learned, object: copy.id }],
    );
  });

  test('ramming a real wall erodes nothing, and is reported as a hot spot', async () => {
    const { world, map } = await archWorld({ trigger: 'clustered' }, box([-3, 0, -0.01], [3, 3, 0.01]));
    const before = await map();
    const crowd = await Promise.all([-1, 0, 1].map((x) => world.join({ position: [x, 0, 1] })));
    await Promise.all(crowd.map((avatar) => avatar.move([0, -1], 180, { run: true })));
    for (const avatar of crowd) assertNear(avatar.position[2], 0.26, 0.01);
    assert.deepEqual(await map(), before);
    const clusters = await world.list('/clusters');
    assert.deepEqual(
      clusters.map((cluster) => cluster.state),
      ['hot_spot', 'hot_spot', 'hot_spot'],
    );
  });

  test('deleting an object, its asset or its world in mid-refinement harms nothing', async () => {
    const pillar = (_, i) =>
      box([i % 30, 0, Math.floor(i / 30)], [(i % 30) + 0.2, 3, Math.floor(i / 30) + 0.2]);
    const forest = merge(...Array.from({ length: 900 }, pillar));
    const { world, object } = await archWorld({ scouts: true }, forest);
    await world.delete(`/objects/${object.id}`);
    await world.delete(`/assets/${object.asset}`);
    await world.place(forest);
    await world.delete();
    assert.equal((await world.request('GET', '')).status, 404);
  });
});
