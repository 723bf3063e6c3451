import assert from 'node:assert/strict';
import { test } from 'node:test';
import { box, merge } from '../support/models.mjs';
import { fileServer } from '../support/server.mjs';
import { addSoft, everywhere, heights, least, most, near, stepToRest } from './support.mjs';

const server = await fileServer();

/** Large and soft, so that it takes few steps. Its top is at 0.3 before it sags. */
const CUSHION = {
  shape: { box: [1, 0.3, 1] },
  position: [0, 0.15, 0],
  material: { young: 6e4, poisson: 0.3 },
};

test('a soft ball falls freely, and comes to rest on the ground', async () => {
  const world = await server.world({ paused: true });
  const ball = await addSoft(world, {
    shape: { sphere: 0.5 },
    position: [0, 1, 0],
    material: { young: 1e5, poisson: 0.3 },
  });
  await world.post('/step', { ticks: 15 });
  const falling = heights(await ball.surface());
  near(least(falling), 0.5 - 9.81 / 32, 0.003, 'its lowest point after a quarter of a second');
  near(most(falling) - least(falling), 1, 1e-3, 'its height in flight');
  await world.patch('', { paused: false });
  await ball.settled();
  const resting = heights(await ball.surface());
  near(least(resting), 0, 0.005, 'its lowest point at rest');
  near(most(resting), 0.87, 0.08, 'its top at rest');
});

for (const [name, place] of [
  ['a box', (world) => world.post('/objects', { shape: { box: [2, 0.02, 2] }, position: [0, 0.99, 0] })],
  [
    'the triangles of a model',
    (world) => world.place(merge(box([-1, 0.98, -1], [1, 1, 1]), box([-1, 1, 0.9], [1, 3, 1]))),
  ],
]) {
  test(`a tissue lands on ${name}, and falls when that is removed`, async () => {
    const world = await server.world({ paused: true });
    const table = await place(world);
    const cushion = await addSoft(world, { ...CUSHION, position: [0, 1.2, 0] });
    await stepToRest(world, cushion);
    near(least(heights(await cushion.surface())), 1, 0.005, 'its underside');
    await world.delete(`/objects/${table.id}`);
    await world.post('/step', { ticks: 12 });
    near(least(heights(await cushion.surface())), 0.8, 0.02, 'its underside');
  });
}

test('a rigid body dents a tissue, is borne by it, and both fall asleep', async () => {
  const world = await server.world({ paused: true, ground: false });
  const cushion = await addSoft(world, { ...CUSHION, pinned: everywhere({ maxY: 0.02 }) });
  const weight = await world.post('/objects', {
    shape: { box: [0.2, 0.2, 0.2] },
    position: [0, 0.45, 0],
    body: 'dynamic',
    mass: 40,
  });
  await stepToRest(world, cushion);
  const { position, asleep } = await world.get(`/objects/${weight.id}`);
  assert.ok(asleep);
  // A square punch on a deep body sinks by 0.88 F (1 - ν²) / (E w), here 26 mm; on a layer, by less.
  const top = most(heights(await cushion.surface()));
  near(top - (position[1] - 0.1), 0.019, 0.007, 'the dent');

  await world.delete(cushion.path);
  await world.post('/step', { ticks: 30 });
  assert.ok((await world.get(`/objects/${weight.id}`)).position[1] < -0.5);
});

test('a light tray on the ground bears a heavy tissue', async () => {
  const world = await server.world({ paused: true });
  await world.post('/objects', {
    shape: { box: [1.4, 0.1, 1.4] },
    position: [0, 0.05, 0],
    body: 'dynamic',
    mass: 20,
  });
  const cushion = await addSoft(world, { ...CUSHION, position: [0, 0.4, 0] });
  await world.post('/step', { ticks: 40 });
  near(least(heights(await cushion.surface())), 0.1, 0.01, 'its underside');
});

test('a ball stays in its dent', async () => {
  const world = await server.world({ paused: true, ground: false });
  const cushion = await addSoft(world, { ...CUSHION, pinned: everywhere({ maxY: 0.02 }) });
  const ball = await world.post('/objects', {
    shape: { sphere: 0.15 },
    position: [0, 0.45, 0],
    body: 'dynamic',
    mass: 10,
    velocity: [0.2, 0, 0],
  });
  await stepToRest(world, cushion);
  near((await world.get(`/objects/${ball.id}`)).position[0], 0, 0.1, 'where it lies');
});

test('a sheet thinner than its cells are wide lies on the ground', async () => {
  const world = await server.world({ paused: true });
  const sheet = await addSoft(world, { shape: { box: [2, 0.004, 0.2] }, position: [0, 0.01, 0] });
  await world.post('/step', { ticks: 16 });
  const lying = heights(await sheet.surface());
  near(least(lying), 0, 0.001, 'its underside');
  near(most(lying), 0.004, 0.002, 'its top');
});

test('a body knocks a loose tissue along, and momentum is kept', async () => {
  const world = await server.world({ paused: true, ground: false, gravity: [0, 0, 0] });
  const cushion = await addSoft(world, { ...CUSHION, position: [0, 0, 0] });
  const ball = await world.post('/objects', {
    shape: { sphere: 0.15 },
    position: [0, 0.35, 0],
    body: 'dynamic',
    mass: 100,
    velocity: [0, -1, 0],
  });
  await world.post('/step', { ticks: 25 });
  const { centre } = await cushion.state();
  await world.post('/step', { ticks: 10 });
  const speed = ((await cushion.state()).centre[1] - centre[1]) * 6;
  const { velocity } = await world.get(`/objects/${ball.id}`);
  assert.ok(speed < -0.2, `The tissue moves at ${speed} m/s`);
  near(300 * speed + 100 * velocity[1], -100, 8, 'the momentum');
});
