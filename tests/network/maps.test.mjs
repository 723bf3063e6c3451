import assert from 'node:assert/strict';
import { after, before, test } from 'node:test';
import { newPhysics, sdk } from '../sdk/sdk.mjs';
import { assertNear } from '../support/asserts.mjs';
import { box, glb, merge } from '../support/models.mjs';
import { startServer } from '../support/server.mjs';
import { until } from '../support/wait.mjs';
import { COURSE_MESH } from './course.mjs';
import { collect, join, newWorld, seeded, settled } from './support.mjs';

let server;
before(async () => {
  server = await startServer();
});
after(() => server.stop());

/** The course under a scatter of blocks, so that its map takes several patches and several parts. */
function clutteredCourse() {
  const random = seeded(3);
  const block = () => {
    const min = [30 * random() - 15, 2 * random(), 30 * random() - 20];
    return box(
      min,
      min.map((value) => value + 0.1 + 0.3 * random()),
    );
  };
  return glb(merge(COURSE_MESH, ...Array.from({ length: 1500 }, block)));
}

function countPieces(map) {
  const leaves = map.leaves();
  const meshes = leaves.filter((node) => map.kindOf(node) === sdk.NodeKind.triangles);
  return {
    boxes: leaves.length - meshes.length,
    triangles: meshes.reduce((total, node) => total + map.countOf(node), 0),
  };
}

async function assertSweepsAgree(world, physics) {
  const random = seeded(5);
  const point = () => [36 * random() - 18, 0.05 + 3 * random(), 36 * random() - 18];
  const sweeps = Array.from({ length: 500 }, () => ({
    from: point(),
    to: point(),
    radius: 0.25,
    height: 1.8,
  }));
  const { results } = await world.sweeps(sweeps);
  assert.ok(results.filter(({ hit, distance }) => hit && distance > 0).length > 50);
  const local = sweeps.map(({ from, to, radius, height }) => physics.sweep(from, to, radius, height));
  assertNear(
    local,
    results.map(({ distance }) => distance),
    1e-6, // the answers are rounded to micrometres
  );
}

test('patches add up to the whole map, and the client sweeps as the server does', async (t) => {
  const world = await newWorld(server, { spawn: [40, 0, 0] });
  const physics = await newPhysics();
  const early = await join(t, world, { physics });
  const patches = collect(early, 'patch');
  const asset = await world.upload('clutter.glb', clutteredCourse());
  const object = await world.addObject({ asset: asset.id, rotation: [0, 0.6, 0, 0.8], scale: [-1.1, 1, 1] });
  const { version, boxes, triangles } = await settled(world, object);
  const late = await join(t, world);
  const current = (session) =>
    session.until(() => session.maps.get(asset.id)?.version === version && session.maps.get(asset.id));
  const [patched, whole] = await Promise.all([early, late].map(current));

  assert.deepEqual(
    patches.map(({ fresh }) => fresh),
    patches.map((_, index) => index === 0),
  );
  assert.ok(patches.some(({ changed }) => changed.length > 0));
  for (const array of ['nodes', 'slabs', 'triangles']) assert.deepEqual(patched[array], whole[array]);
  assert.deepEqual(countPieces(patched), { boxes, triangles });
  await early.until(() => early.mapNews.get(object.id).state === 'settled');
  await assertSweepsAgree(world, physics);

  await world.updateObject(object.id, { collider: 'exact' });
  await early.until(() => early.objects.get(object.id).collider === 'exact' && physics.complete);
  assert.deepEqual(countPieces(early.maps.get(asset.id, 'exact')), { boxes: 0, triangles: asset.triangles });
  await assertSweepsAgree(world, physics);
});

test('a client that does not watch maps gets them once it asks', async (t) => {
  const world = await newWorld(server, { spawn: [40, 0, 0] });
  const session = await join(t, world, { watch: { maps: false }, physics: await newPhysics() });
  await session.request('GET', world.path);
  const asset = await world.upload('course.glb', glb(COURSE_MESH));
  await settled(world, await world.addObject({ asset: asset.id }));
  await session.until(() => session.objects.size === 1);
  assert.equal(session.maps.get(asset.id), undefined);
  assert.equal(session.frame(performance.now()).predicted, false);
  session.watch({ maps: true });
  await until(() => session.frame(performance.now()).predicted);
});
