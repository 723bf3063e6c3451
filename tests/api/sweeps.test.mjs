import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertNear } from '../support/asserts.mjs';
import { arch, box } from '../support/models.mjs';
import { assertProblem } from '../support/rest.mjs';
import { fileServer } from '../support/server.mjs';

const server = await fileServer();
const THROUGH = [
  [0, 0.1, 5],
  [0, 0.1, -5],
];

test('a sweep says how far it gets, and what stops it', async () => {
  const world = await server.world();
  for (const shape of [{ box: [2, 4, 2] }, { sphere: 1 }, { capsule: [1, 4] }]) {
    const { id } = await world.post('/objects', { shape, position: [0, 1, 0] });
    const result = await world.sweep(...THROUGH);
    assert.deepEqual([result.hit, result.object], [true, id]);
    assertNear([result.distance, ...result.normal], [3.75, 0, 0, 1], 0.01);
    assert.equal((await world.sweep([0, 0.1, 0], [0, 0.1, 5])).distance, 0);
    await world.delete(`/objects/${id}`);
  }
  assert.deepEqual(await world.sweep(...THROUGH), { hit: false, distance: 10 });
});

test('the ground is an endless floor, unless it is turned off', async () => {
  const world = await server.world();
  const drop = [
    [9000, 3, -9000],
    [9000, -3, -9000],
  ];
  const { distance, normal } = await world.sweep(...drop);
  assertNear([distance, ...normal], [3, 0, 1, 0], 0.01);
  assert.equal((await world.sweep([0, 0, 0], [5, 0, 0])).hit, false);
  await world.patch('', { ground: false });
  assert.equal((await world.sweep(...drop)).hit, false);
});

test('each collider blocks what it should', async () => {
  const world = await server.world({ refinement: { trigger: 'off', scouts: false } });
  const { id } = await world.place(arch());
  const expected = { learned: [true, true], box: [true, true], exact: [false, true], none: [false, false] };
  for (const [collider, hits] of Object.entries(expected)) {
    await world.patch(`/objects/${id}`, { collider });
    const [middle, pillar] = [
      await world.sweep(...THROUGH),
      await world.sweep([1.25, 0.1, 5], [1.25, 0.1, -5]),
    ];
    assert.deepEqual([middle.hit, pillar.hit], hits, collider);
  }
});

test('an opening is cut from the walls it overlaps, and its frame stays solid', async () => {
  const world = await server.world();
  await world.place(box([-6, 0, -0.1], [6, 4, 0.1]), { position: [0, 0, 0.1] });
  await world.post('/objects', { shape: { box: [12, 4, 0.1] }, position: [0, 2, -0.1] });
  const door = await world.place(arch(), { collider: 'opening' });
  const across = (x) => world.sweep([x, 0.1, 5], [x, 0.1, -5]);
  assert.equal((await across(0)).hit, false);
  assert.equal((await across(1.25)).object, door.id);
  assert.equal((await across(4)).hit, true);

  const avatar = await world.join({ position: [0, 0, 1.5] });
  assert.ok(await avatar.walkTo([0, -1.5], { run: true }));
  await avatar.close();
  await world.patch(`/objects/${door.id}`, { position: [4, 0, 0] });
  assert.deepEqual([(await across(0)).hit, (await across(4)).hit], [true, false]);
  await world.delete(`/objects/${door.id}`);
  assert.equal((await across(4)).hit, true);
});

test('sweeps log nothing and refine nothing', async () => {
  const world = await server.world({ refinement: { scouts: false } });
  const { id } = await world.place(arch());
  const before = await world.get(`/objects/${id}/map`);
  const sweeps = Array(10_000).fill({ from: THROUGH[0], to: THROUGH[1], radius: 0.25, height: 1.8 });
  const { results } = await world.post('/sweeps', { sweeps });
  assert.equal(results.filter((result) => result.object === id).length, 10_000);
  assert.deepEqual(await world.get(`/objects/${id}/map`), before);
  assert.deepEqual(await world.list('/contacts'), []);
  assertProblem(await world.request('POST', '/sweeps', { sweeps: [...sweeps, sweeps[0]] }), 422, /10,?000/);
});

test('bad sweeps are refused by name', async () => {
  const world = await server.world();
  const good = { from: [0, 1, 0], to: [1, 1, 0], radius: 0.25, height: 1.8 };
  for (const [field, value] of [
    ['from', undefined],
    ['to', [1e9, 0, 0]],
    ['radius', -1],
    ['height', '2'],
  ]) {
    const answer = await world.request('POST', '/sweeps', { sweeps: [good, { ...good, [field]: value }] });
    assertProblem(answer, 422, new RegExp(field));
  }
});
