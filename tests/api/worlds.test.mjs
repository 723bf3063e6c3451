import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertNear } from '../support/asserts.mjs';
import { assertProblem } from '../support/rest.mjs';
import { fileServer } from '../support/server.mjs';
import { until } from '../support/wait.mjs';

const server = await fileServer();
const create = (body) => server.api.request('POST', '/worlds', body);
const REFINEMENT = { trigger: 'instant', scouts: true, tolerance: 0.05, min_contacts: 5, max_distance: 0.5 };

test('a world is made with its defaults, and its name is then taken', async () => {
  const { status, body } = await create({ name: 'Plain_world-1' });
  assert.equal(status, 201);
  assert.equal(typeof body.id, 'string');
  const defaults = {
    ground: true,
    gravity: [0, -9.81, 0],
    paused: false,
    perceptual: true,
    refinement: REFINEMENT,
  };
  assert.deepEqual(body, { ...body, name: 'Plain_world-1', ...defaults, avatars: 0, role: 'owner' });
  assert.deepEqual(await server.api.get('/worlds/Plain_world-1'), body);
  assertProblem(await create({ name: 'Plain_world-1' }), 409, /Plain_world-1/);
});

test('of many requests for one name at once, one wins', async () => {
  const answers = await Promise.all(Array.from({ length: 6 }, () => create({ name: 'wanted' })));
  assert.deepEqual(answers.map((answer) => answer.status).sort(), [201, 409, 409, 409, 409, 409]);
});

test('bad settings are refused by name, and make nothing', async () => {
  for (const name of [undefined, '', 7, 'a b', '../up', '.', 'é', 'x'.repeat(65)])
    assertProblem(await create({ name }), 422, /name/);
  const cases = [
    [{ ground: 'yes' }, /ground/],
    [{ spawn: [0, 0] }, /spawn/],
    [{ spawn: [0, '1', 0] }, /spawn/],
    [{ gravity: 9.81 }, /gravity/],
    [{ colour: 'red' }, /colour/],
    [{ refinement: { trigger: 'soon' } }, /trigger.*clustered/],
    [{ refinement: { tolerance: 0 } }, /tolerance/],
    [{ refinement: { min_contacts: 1.5 } }, /min_contacts/],
    [{ refinement: { max_distance: -1 } }, /max_distance/],
    [{ refinement: { scout: true } }, /scout/],
  ];
  for (const [fields, detail] of cases) assertProblem(await create({ name: 'bad', ...fields }), 422, detail);
  assertProblem(await server.api.request('GET', '/worlds/bad'), 404, /bad/);
});

test('a patch merges, is all or nothing, and reaches clients', async () => {
  const world = await server.world({ refinement: { scouts: false } });
  const avatar = await world.join();
  const patched = await world.patch('', { spawn: [1, 2, 3], refinement: { trigger: 'off' } });
  assert.deepEqual(patched.refinement, { ...REFINEMENT, scouts: false, trigger: 'off' });
  assert.deepEqual((await avatar.waitFor(() => avatar.received('world')[0])).world.spawn, [1, 2, 3]);
  assertProblem(await world.request('PATCH', '', { ground: false, paused: 1 }), 422, /paused/);
  assert.deepEqual(await world.get(), patched);
  await avatar.close();
});

test('deleting a world closes its sockets and forgets what it held', async () => {
  const world = await server.world({ name: 'doomed' });
  await world.post('/objects', { shape: { sphere: 1 }, position: [5, 0, 0] });
  const avatar = await world.join();
  assert.equal((await world.request('DELETE', '')).status, 204);
  assert.equal((await avatar.waitFor(() => avatar.closed)).code, 4404);
  assertProblem(await world.request('GET', '/objects'), 404);
  assert.deepEqual(await (await server.world({ name: 'doomed' })).list('/objects'), []);
});

test('worlds are listed a page at a time', async () => {
  for (let i = 0; i < 3; i++) await server.world();
  const whole = await server.api.get('/worlds');
  assert.equal(whole.next, null);
  assert.equal((await server.api.get('/worlds?limit=2')).items.length, 2);
  assert.deepEqual(await server.api.list('/worlds?limit=2'), whole.items);
});

test('worlds keep their objects and avatars apart', async () => {
  const [one, two] = [await server.world(), await server.world()];
  await one.post('/objects', { shape: { box: [1, 4, 1] }, position: [3, 0, 0] });
  const [first, second] = [await one.join(), await two.join()];
  await second.waitTicks(6);
  assert.equal(second.entities.size, 0);
  assert.equal((await two.sweep([0, 0.1, 0], [6, 0.1, 0])).hit, false);
  await Promise.all([first.close(), second.close()]);
});

test('a paused world moves only when it is stepped', async () => {
  const world = await server.world({ paused: true });
  const avatar = await world.join({ position: [0, 20, 0] });
  const [{ tick }, [, height]] = [await world.get('/stats'), avatar.position];
  assert.deepEqual(await world.post('/step', { ticks: 60 }), { tick: tick + 60 });
  await avatar.waitFor(() => avatar.state.tick === tick + 60);
  assertNear(avatar.position[1], height - 9.81 / 2, 0.1);
  assert.equal((await world.get('/stats')).tick, tick + 60);
  for (const ticks of [-1, 1.5, '3', undefined])
    assertProblem(await world.request('POST', '/step', { ticks }), 422, /ticks/);
  await world.patch('', { paused: false });
  assertProblem(await world.request('POST', '/step', { ticks: 1 }), 409, /pause/);
  await avatar.waitFor(() => avatar.state.you.grounded);
  await avatar.close();
});

test('stats count avatars and time the ticks', async () => {
  const world = await server.world();
  const avatar = await world.join();
  await avatar.waitTicks(6);
  const stats = await world.get('/stats');
  assert.deepEqual(stats, { ...stats, avatars: 1, bodies: 0, pedestrians: 0 });
  assert.ok(
    stats.tick >= 6 && stats.tick_ms.p50 <= stats.tick_ms.p99 && stats.tick_ms.p99 <= stats.tick_ms.max,
  );
  await avatar.close();
  await until(async () => (await world.get('/stats')).avatars === 0);
});
