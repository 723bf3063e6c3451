import assert from 'node:assert/strict';
import { after, before, describe, it } from 'node:test';
import { newPhysics } from '../sdk/sdk.mjs';
import { assertBetween, assertNear } from '../support/asserts.mjs';
import { startServer } from '../support/server.mjs';
import { buildCourse, COURSE_START, playCourse } from './course.mjs';
import { startProxy } from './proxy.mjs';
import { join, newWorld, seeded, through } from './support.mjs';

let server;
before(async () => {
  server = await startServer();
});
after(() => server.stop());

describe('prediction', { concurrency: true }, () => {
  for (const frameMs of [7, 100]) {
    it(`is never corrected by 150 ± 30 ms of delay, at ${frameMs} ms a frame`, {
      timeout: 60_000,
    }, async (t) => {
      const world = await newWorld(server, { ground: false, spawn: COURSE_START });
      const object = await buildCourse(world);
      await world.update({ refinement: { trigger: 'off' } });
      const random = seeded(frameMs);
      const proxy = await startProxy(server.url, { delay: () => 120 + 60 * random() });
      const session = await join(t, through(t, proxy, server, world), { physics: await newPhysics() });
      await session.until(
        () =>
          session.maps.get(object.asset) &&
          session.you.grounded &&
          session.frame(performance.now()).predicted,
      );
      const { highest } = await playCourse(session, {
        random,
        frameMs,
        done: ({ waypoints }) => waypoints >= 6,
      });
      assert.ok(highest > 1.7, `It got only ${highest} m up the stairs`);
      assert.ok(session.corrections.checks > 80);
      assert.equal(session.corrections.corrections, 0, JSON.stringify(session.corrections));
    });
  }

  it('gives way to the server where the client could not know', async (t) => {
    const world = await newWorld(server);
    const proxy = await startProxy(server.url, { delay: () => 200 });
    const session = await join(t, through(t, proxy, server, world), { physics: await newPhysics() });
    const frame = () => session.frame(performance.now(), { move: [1, 0], run: true });
    await session.until(() => frame().position[0] > 2);
    // The client is already past the wall when it hears of it.
    await world.addObject({ shape: { box: [0.2, 3, 20] }, position: [frame().position[0], 1.5, 0] });
    await session.until(() => frame() && session.corrections.overCentimetre > 0);
    const still = () => session.frame(performance.now(), { move: [0, 0] }).position;
    await session.until(
      () => Math.abs(still()[0] - session.you.position[0]) < 1e-4 && session.you.velocity[0] === 0,
    );
    assertNear(still(), session.you.position);
  });

  for (const ticks of [1, 255]) {
    it(`a flood of inputs of ${ticks} ticks gains no speed`, async (t) => {
      const avatar = await (await server.world()).join();
      t.after(() => avatar.close());
      const { tick, you } = avatar.state;
      while (avatar.state.tick < tick + 180) {
        for (let burst = 0; burst < 9; burst++) {
          avatar.seq += ticks;
          avatar.send({ type: 'input', seq: avatar.seq, move: [1, 0], run: true, ticks });
        }
        await avatar.waitTicks(1);
        assertBetween(avatar.position[0] - you.position[0], 0, (5 * (avatar.state.tick - tick + 3)) / 60);
      }
      assert.ok(avatar.position[0] > 5);
    });
  }
});
