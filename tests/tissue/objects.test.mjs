import assert from 'node:assert/strict';
import { test } from 'node:test';
import { gmsh, box as tetrahedra } from '../import/support/gmsh.mjs';
import { box, merge } from '../support/models.mjs';
import { assertProblem } from '../support/rest.mjs';
import { fileServer, testServer } from '../support/server.mjs';
import { until } from '../support/wait.mjs';
import { addSoft, apart, everywhere, GRAVITY, meanShift, near, stepToRest, volumeOf } from './support.mjs';

const server = await fileServer();
const CUBE = { shape: { box: [1, 1, 1] }, position: [0, 2, 0], body: 'soft' };

test('a hanging bar stretches as its closed form says, the same each time', async () => {
  const ends = [];
  for (let run = 0; run < 2; run++) {
    const world = await server.world({ paused: true });
    const bar = await addSoft(world, {
      shape: { box: [0.5, 2, 0.5] },
      position: [0, 2, 0],
      material: { young: 1e6, poisson: 0.3, density: 1000 },
      pinned: everywhere({ minY: 2.87 }),
    });
    const before = await bar.surface();
    await world.post('/step', { ticks: 3 });
    ends.push(await bar.surface());
    if (run) break;
    await stepToRest(world, bar);
    const [, sag] = meanShift(before, await bar.surface(), ([, y]) => y < 1.001);
    near(-sag / ((1000 * GRAVITY * 1.87 ** 2) / 2e6), 1, 0.05, 'the stretch over its closed form');
  }
  assert.equal(apart(...ends), 0);
});

test('an uploaded bar, turned and mirrored, bends as a cantilever', async () => {
  const world = await server.world({ paused: true });
  const bar = await addSoft(world, {
    asset: (await world.place(box([-1, -1, 0], [1, 1, 1]), { position: [9, 9, 9] })).asset,
    scale: [-0.05, 0.05, 1],
    rotation: [0, Math.SQRT1_2, 0, Math.SQRT1_2],
    position: [0, 1, 0],
    material: { model: 'stvk', young: 5e7, poisson: 0.3, density: 1000 },
    pinned: everywhere({ maxX: 0.037 }),
  });
  const before = await bar.surface();
  near(volumeOf(before), 0.01, 1e-6, 'the volume');
  await stepToRest(world, bar);
  const [, sag] = meanShift(before, await bar.surface(), ([x]) => x > 0.999);
  near(-sag / ((1.5 * 1000 * GRAVITY * 0.963 ** 4) / (5e7 * 0.01)), 1, 0.05, 'the sag over its closed form');
});

test('each shape gives a closed surface of its own volume', async () => {
  const world = await server.world({ paused: true });
  for (const [shape, volume] of [
    [{ sphere: 0.5 }, Math.PI / 6],
    [{ capsule: [0.5, 2] }, Math.PI / 6 + Math.PI / 4],
  ]) {
    const soft = await addSoft(world, { shape, scale: [1, 2, 0.5] });
    near(volumeOf(await soft.surface()) / volume, 1, 0.01, 'the surface');
    near((await soft.state()).rest_volume / volume, 1, 0.02, 'the lattice');
  }
});

test('a Gmsh mesh, and a surface with a hole, flipped triangles and overlapping shells, are filled', async () => {
  const world = await server.world({ paused: true });
  const dirty = merge(box([0, 0, 0], [2, 1, 1]), box([1, 0.25, 0.25], [3, 0.75, 0.75]));
  dirty.indices.splice(0, 12, ...dirty.indices.slice(3, 12).reverse());
  const { asset } = await world.place(dirty);
  near((await (await addSoft(world, { asset })).state()).rest_volume, 2.25, 0.07, 'the dirty one');

  const { id, bounds } = await world.upload('box.msh', gmsh(tetrahedra()));
  const volume = bounds.max.reduce((product, high, axis) => product * (high - bounds.min[axis]), 1);
  near((await (await addSoft(world, { asset: id })).state()).rest_volume / volume, 1, 0.01, 'the Gmsh one');
});

test('what cannot be simulated is refused, and the cause is named', async () => {
  const world = await server.world({ paused: true });
  const flat = await world.place({ positions: [0, 0, 0, 1, 0, 0, 0, 0, 1], indices: [0, 1, 2] });
  for (const [fields, cause] of [
    [{ material: { poisson: 0.5 } }, /`material.poisson`.*incompressible/],
    [{ material: { poisson: -1 } }, /`material.poisson`/],
    [{ material: { young: 0 } }, /`material.young` must be from 1/],
    [{ material: { young: 1e15 } }, /`material.young`.*dynamic/],
    [{ material: { density: 0 } }, /`material.density`/],
    [{ material: { damping: -1 } }, /`material.damping`/],
    [{ material: { model: 'jelly' } }, /`material.model`.*stvk/],
    [{ material: 5000 }, /material/],
    [{ material: { young: 1e10, poisson: 0.499 }, scale: [0.01, 0.01, 0.01] }, /too stiff.*`young` at most/],
    [{ pinned: { min: [1, 0, 0], max: [0, 1, 1] } }, /`pinned.min`/],
    [{ body: 'static', material: {} }, /`material` is only for/],
    [{ script: 'function onTick() {}' }, /`script`/],
    [{ shape: undefined, asset: flat.asset }, /encloses no volume/],
  ])
    assertProblem(await world.request('POST', '/objects', { ...CUBE, ...fields }), 422, cause);
  assertProblem(await world.request('GET', `/objects/${flat.id}/tissue`), 409, /soft/);
});

test('a new name leaves it as it lies; a reset or a new material starts it again; it outlasts a restart', async (t) => {
  const own = await testServer(t);
  const world = await own.world({ paused: true });
  const soft = await addSoft(world, { ...CUBE, pinned: everywhere({ minY: 2.4 }) });
  const rest = await soft.surface();
  const sagAfter = async (change) => {
    await world.post('/step', { ticks: 3 });
    await change();
    return apart(rest, await soft.surface());
  };
  assert.ok(
    (await sagAfter(async () => world.patch(soft.path, { ...(await world.get(soft.path)), name: 'Jelly' }))) >
      0.005,
  );
  assert.equal(await sagAfter(() => world.post(`${soft.path}/tissue/reset`)), 0);
  assert.equal(await sagAfter(() => world.patch(soft.path, { material: { young: 6000 } })), 0);
  const stored = await world.get(soft.path);
  assert.deepEqual(stored.material, {
    model: 'neo-hookean',
    young: 6000,
    poisson: 0.45,
    density: 1000,
    damping: 0.8,
  });

  await own.stop();
  await own.start();
  assert.deepEqual(await world.get(soft.path), stored);
  const solid = await world.patch(soft.path, { body: 'static' });
  assert.deepEqual([solid.collider, solid.material, solid.tissue], ['learned', undefined, undefined]);
});

test('a tissue that blows up resets alone, and says so', async () => {
  const world = await server.world({ paused: true, ground: false, gravity: [0, -1000, 0] });
  const pinned = everywhere({ minY: 2.4 });
  const frail = await addSoft(world, { ...CUBE, pinned, material: { young: 1, density: 1e5 } });
  const sound = await addSoft(world, { ...CUBE, pinned, material: { young: 100, density: 0.1, poisson: 0 } });
  const rest = await sound.surface();
  const viewer = await world.join();
  await until(async () => {
    await world.post('/step', { ticks: 1 });
    return (await frail.state()).resets;
  });
  await viewer.waitFor(() => /blew up/.test(viewer.entities.get(frail.id)?.tissue_error));
  assert.ok((await frail.surface()).positions.every(Number.isFinite));
  assert.equal((await world.get(sound.path)).tissue_error, undefined);
  assert.ok(apart(rest, await sound.surface()) > 0.01);
  await viewer.close();
});
