// Edits, scripts and requests that meet things while they move.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { arch, box, merge, room } from '../support/models.mjs';
import { assertProblem } from '../support/rest.mjs';
import { fileServer, testServer } from '../support/server.mjs';

const server = await fileServer();
const ball = (position, fields) => ({
  shape: { sphere: 0.11 },
  body: 'dynamic',
  mass: 0.43,
  position,
  ...fields,
});
const read = (world, { id }) => world.get(`/objects/${id}`);

describe('in motion', { concurrency: true }, () => {
  test('what an edit stores opens again', async (t) => {
    const own = await testServer(t);
    const world = await own.world({ paused: true });
    const fast = ball([0, 0.025, 0], { shape: { sphere: 0.025 }, velocity: [100, 0, 0] });
    const [roller, slider] = await world.post('/objects', [
      fast,
      ball([0, 5, 9], { joint: { type: 'slider', limits: [0, 5] } }),
    ]);
    await world.post('/step', { ticks: 300 });
    await world.patch(`/objects/${roller.id}`, { name: 'Fast' });
    assertProblem(
      await world.request('PATCH', `/objects/${slider.id}`, { joint: { type: 'hinge' } }),
      422,
      /limits/,
    );
    await own.stop();
    await own.start();
    assert.equal((await world.list('/objects')).length, 2);
  });

  test('a script can lift a sleeping body, which then falls', async () => {
    const world = await server.world({ paused: true });
    const script = 'let ticks = 0; function onTick() { if (++ticks === 120) self.position = [3, 5, 0]; }';
    const object = await world.post('/objects', ball([0, 0.11, 0], { script }));
    await world.post('/step', { ticks: 400 });
    const [x, y] = (await read(world, object)).position;
    assert.ok(Math.abs(x - 3) < 0.05 && y < 0.12, `${x}, ${y}`);
  });

  test('one long step gives the same result on a map that is still learning', async () => {
    for (const refinement of [{}, { trigger: 'clustered', scouts: false }]) {
      const ends = await Promise.all(
        [0, 1, 2].map(async () => {
          const world = await server.world({ paused: true, refinement });
          await world.place(merge(box([-2, 0, -1], [-1.5, 2, 1]), box([1.5, 0, -1], [2, 2, 1])));
          const object = await world.post('/objects', ball([0, 2.5, 0], { velocity: [0.2, 0, 0] }));
          await world.post('/step', { ticks: 300 });
          return (await read(world, object)).position;
        }),
      );
      assert.deepEqual(ends.slice(1), [ends[0], ends[0]]);
      assert.ok(ends[0][1] < 0.12);
    }
  });

  test('walking into a football kicks it along', async () => {
    const world = await server.world();
    const object = await world.post('/objects', ball([0, 0.11, -1]));
    const avatar = await world.join();
    await avatar.move([0, -1], 120);
    assert.ok((await read(world, object)).position[2] < -3);
    assert.ok(avatar.received('state').every(({ you }) => you.position[1] < 0.01));
  });

  test('a jump on a moving platform lands where it began', async () => {
    const world = await server.world();
    const joint = { type: 'slider', axis: [1, 0, 0], target: 0, speed: 3 };
    const deck = await world.post('/objects', {
      shape: { box: [3, 0.2, 3] },
      body: 'dynamic',
      mass: 500,
      position: [0, 1, 0],
      joint,
    });
    const avatar = await world.join({ position: [0, 1.1, 0] });
    await avatar.waitTicks(6);
    await world.patch(`/objects/${deck.id}`, { joint: { target: 6 } });
    await avatar.waitFor(() => avatar.position[0] > 0.5, 'the ride');
    await avatar.move([0, 0], 1, { jump: true });
    await avatar.move([0, 0], 90);
    await avatar.waitFor(() => avatar.state.you.grounded && !avatar.state.you.riding, 'the end of the ride');
    assert.ok(Math.abs(avatar.position[0] - 6) < 0.1 && avatar.position[1] > 1, `${avatar.position}`);
  });

  test('a door follows the kinematic post that it hangs on', async () => {
    const world = await server.world({ paused: true });
    const post = await world.post('/objects', {
      shape: { box: [0.1, 2, 0.1] },
      body: 'kinematic',
      position: [-0.6, 1, 0],
    });
    const joint = { type: 'hinge', anchor: [-0.5, 0, 0], to: post.id };
    const door = await world.post('/objects', {
      shape: { box: [1, 1.8, 0.05] },
      body: 'dynamic',
      position: [0, 1, 0],
      joint,
    });
    await world.patch(`/objects/${post.id}`, { position: [-0.6, 1.5, 0] });
    await world.post('/step', { ticks: 120 });
    assert.ok(Math.abs((await read(world, door)).position[1] - 1.5) < 0.02);
  });

  test('a wardrobe put on someone by a wall leaves them indoors', async () => {
    const world = await server.world();
    await world.place(room({ height: 2.5 }), { collider: 'exact' });
    const avatar = await world.join({ position: [2.7, 0, 0] });
    await world.post('/objects', { shape: { box: [2, 1.7, 5] }, position: [2, 0.85, 0] });
    await avatar.waitFor(() => avatar.position[0] !== 2.7, 'the push');
    assert.ok(avatar.position[0] < 1, `${avatar.position}`);
  });

  test("a socket's requests see its earlier writes, and the last is answered before it closes", async () => {
    const world = await server.world();
    const avatar = await world.join();
    const path = `/worlds/${world.name}`;
    const answers = await Promise.all([
      avatar.request('PATCH', path, { paused: true }),
      avatar.request('POST', `${path}/step`, { ticks: 1 }),
      avatar.request('POST', `${path}/objects`, ball([5, 5, 5])),
      avatar.request('GET', `${path}/objects`),
    ]);
    assert.deepEqual(
      answers.map(({ status }) => status),
      [200, 200, 201, 200],
    );
    assert.equal(answers[3].body.items.length, 1);
    assert.equal((await avatar.request('DELETE', path)).status, 204);
  });

  test('a world of many long shaders can be joined', async () => {
    const world = await server.world({ refinement: { scouts: false } });
    const { asset } = await world.place(arch(), { position: [9, 0, 0] });
    const copies = Array(400).fill({ asset, position: [9, 0, 0], appearance: { shader: '/'.repeat(16000) } });
    for (const _ of [0, 1]) await world.post('/objects', copies);
    const avatar = await world.join();
    await avatar.waitFor(() => avatar.entities.size === 801, 'every object');
  });
});
