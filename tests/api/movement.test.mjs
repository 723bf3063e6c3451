import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { assertBetween, assertNear } from '../support/asserts.mjs';
import { box, merge, room, stairs } from '../support/models.mjs';
import { fileServer } from '../support/server.mjs';

const server = await fileServer();

/** Joins, and waits for the avatar to stand. */
async function stand(world, fields) {
  const avatar = await world.join(fields);
  await avatar.waitFor(({ state }) => state.you.grounded);
  return avatar;
}

describe('movement', { concurrency: true }, () => {
  test('an avatar walks at 2 m/s and runs at 5, in world axes', async () => {
    const avatar = await stand(await server.world());
    assertNear(await avatar.move([0, -1], 30, { yaw: 2 }), [0, 0, -1], 0.02);
    assertNear(await avatar.move([0.6, 0.8], 30, { run: true }), [1.5, 0, 1], 0.02);
  });

  test('an input is acknowledged, and holds for half a second', async () => {
    const avatar = await stand(await server.world());
    const seq = avatar.input([1, 0]);
    await avatar.waitFor(({ state }) => state.ack === seq);
    await avatar.waitTicks(45);
    assertNear([avatar.position[0], ...avatar.state.you.velocity], [1, 0, 0, 0], 0.05);
  });

  test('a jump leaves the ground and lands, even if the next input follows at once', async () => {
    const avatar = await stand(await server.world());
    avatar.input([0, 0], { jump: true });
    avatar.input([0, 0]);
    await avatar.waitFor(({ state }) => !state.you.grounded);
    await avatar.waitFor(({ state }) => state.you.grounded);
    assertBetween(Math.max(...avatar.received('state').map((state) => state.you.position[1])), 0.4, 1.5);
  });

  for (const ticks of [undefined, 1, 20]) {
    test(`a flood of inputs (ticks: ${ticks}) gains no speed`, async () => {
      const avatar = await stand(await server.world());
      const start = avatar.received('state')[0].tick;
      while (avatar.state.tick < start + 90) {
        for (let i = 0; i < 8; i++) {
          avatar.seq += ticks ?? 1;
          avatar.send({ type: 'input', seq: avatar.seq, move: [1, 0], ticks });
        }
        await avatar.next('state');
      }
      assertBetween(avatar.position[0], 0.5, (2 * (avatar.state.tick - start + 3)) / 60);
    });
  }

  test('a move longer than 1 gains no speed', async () => {
    const avatar = await stand(await server.world());
    const [x, , z] = await avatar.move([30, 40], 30);
    assertNear([x, z], [0.6, 0.8], 0.02);
  });

  test('stairs in a learned model are walked up and down', async () => {
    const world = await server.world({ spawn: [0, 0, 1] });
    await world.place(stairs());
    const avatar = await stand(world);
    assert.ok(await avatar.walkTo([0, -3.5]));
    assertNear(avatar.position[1], 1.8, 0.05);
    assert.ok(await avatar.walkTo([0, 1]));
    assertNear(avatar.position[1], 0, 0.01);
  });

  test('a long fall does not pass through a thin floor', async () => {
    const world = await server.world({ ground: false, gravity: [0, -100, 0] });
    await world.place(box([-2, -0.001, -2], [2, 0, 2]));
    assertNear((await stand(world, { position: [0, 40, 0] })).position, [0, 0, 0], 0.05);
  });

  test('an avatar that falls out of the world returns to the spawn', async () => {
    const world = await server.world({ ground: false, gravity: [0, -50, 0], spawn: [0, 0.5, 0] });
    await world.post('/objects', { shape: { box: [2, 1, 2] } });
    assertNear((await stand(world, { position: [10, 0, 0] })).position, [0, 0.5, 0], 0.05);
  });
});

describe('spawning', { concurrency: true }, () => {
  test('avatars on one spawn push gently apart, and all can leave', async () => {
    const world = await server.world();
    const crowd = await Promise.all(Array.from({ length: 6 }, () => world.join()));
    const distance = (a, b) => Math.hypot(a.position[0] - b.position[0], a.position[2] - b.position[2]);
    await crowd[0].waitFor(() => crowd.every((a) => crowd.every((b) => a === b || distance(a, b) > 0.4)));
    for (const { position } of crowd) assertNear(position, [0, 0, 0], 1.5);
    assert.ok(await crowd[0].walkTo([3, 0], { run: true }));
  });

  test('a crowd pushes nobody through a wall', async () => {
    const world = await server.world();
    await world.place(room({ size: 1, wall: 0.02 }), { collider: 'exact' });
    const crowd = await Promise.all(Array.from({ length: 8 }, () => world.join()));
    await Promise.all(crowd.map((avatar) => avatar.move([1, 0], 60, { run: true })));
    for (const { position } of crowd) assertNear(position, [0, 0, 0], 0.26);
  });

  test('joining while the floor is still being refined never falls through', async () => {
    const world = await server.world({ ground: false });
    const pillar = (_, i) =>
      box([2 + (i % 20), 0, Math.floor(i / 20)], [2.3 + (i % 20), 3, Math.floor(i / 20) + 0.3]);
    await world.place(merge(box([-25, -0.1, -25], [25, 0, 25]), ...Array.from({ length: 200 }, pillar)));
    const avatar = await world.join();
    await avatar.move([-1, 0], 60);
    for (const { you } of avatar.received('state')) assertNear(you.position[1], 0, 0.06);
  });

  test('a spawn half a metre deep in a slab appears standing on it, free to walk', async () => {
    const world = await server.world({ spawn: [0, 0.5, 0] });
    await world.place(box([-5, 0, -5], [5, 1, 5]));
    const avatar = await world.join();
    assertNear(avatar.position, [0, 1, 0], 0.05);
    assertNear(await avatar.move([1, 0], 30), [1, 1, 0], 0.05);
    assert.ok(avatar.state.you.grounded);
  });

  for (const trigger of ['clustered', 'instant']) {
    test(`a spawn in a one-mesh house stays indoors, free to walk (${trigger})`, async () => {
      const world = await server.world({ spawn: [0, 1, 0], refinement: { trigger, scouts: false } });
      await world.place(room(), { position: [0, 1, 0] });
      const avatar = await world.join();
      assertNear(avatar.position, [0, 1, 0], 0.06);
      assert.ok(await avatar.walkTo([2, 0], { stuckTicks: 600 }));
      assertNear(avatar.position[1], 1, 0.06);
    });
  }
});
