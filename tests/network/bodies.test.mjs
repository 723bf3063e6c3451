import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { newPhysics } from '../sdk/sdk.mjs';
import { assertBetween, assertNear } from '../support/asserts.mjs';
import { fileServer } from '../support/server.mjs';
import { PATIENCE_MS } from '../support/wait.mjs';
import { startProxy } from './proxy.mjs';
import { collect, distance, join, newWorld, seeded, startBots, through, waitTicks } from './support.mjs';

const server = await fileServer();
const STILL = { move: [0, 0] };
const dynamic = (shape, position, fields) => ({ shape, position, body: 'dynamic', ...fields });
const placement = ({ position, rotation }) => [...position, ...rotation];

/** Draws frames until `done(me)`, and gives what `look(me)` saw in each. */
async function draw(session, controls, done, look = () => {}) {
  const seen = [];
  for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; await sleep(8)) {
    const me = session.frame(performance.now(), controls);
    seen.push(look(me));
    if (done(me)) return seen;
  }
  assert.fail(`Still drawing, and waiting for ${done}`);
}

/** A predicting session, 75 ± 15 ms away. */
async function distantPlayer(t, world, position) {
  const random = seeded(3);
  const proxy = await startProxy(server.url, { delay: () => 60 + 30 * random() });
  const session = await join(t, through(t, proxy, server, world), { position, physics: await newPhysics() });
  await session.until(() => session.you.grounded && session.objects.size > 0);
  return session;
}

/** A point in the frame of something that turns only about Y. */
function relativeTo({ position, rotation }, point) {
  const [x, y, z] = point.map((value, axis) => value - position[axis]);
  const yaw = 2 * Math.atan2(rotation[1], rotation[3]);
  return [x * Math.cos(yaw) - z * Math.sin(yaw), y, x * Math.sin(yaw) + z * Math.cos(yaw)];
}

describe('moving objects', { concurrency: true }, () => {
  it('are the same to binary and JSON clients, and end exactly where the server has them', async (t) => {
    const world = await newWorld(server, { paused: true });
    const random = seeded(7);
    const spin = () => [0, 0, 0].map(() => 12 * random() - 6);
    await world.addObjects(
      Array.from({ length: 24 }, (_, i) =>
        dynamic({ box: [0.4, 0.5, 0.6] }, [3 + i, 2 + 3 * random(), -3], { spin: spin() }),
      ),
    );
    const sessions = [await join(t, world), await join(t, world, { protocol: 'json', position: [1, 0, 0] })];
    const rested = sessions.map((session) => collect(session, 'rested'));
    for (let round = 0; round < 8; round++) {
      const { tick } = await world.step(9);
      await Promise.all(sessions.map((session) => session.until(() => session.tick === tick)));
      for (const truth of await world.objects().all()) {
        for (const { position, rotation } of sessions.map((session) => session.objects.get(truth.id))) {
          assertNear(position, truth.position, 0.0006);
          const sign = Math.sign(rotation.reduce((sum, value, i) => sum + value * truth.rotation[i], 0));
          assertNear(
            rotation.map((value) => value * sign),
            truth.rotation,
            0.0025,
          );
        }
      }
    }
    assert.deepEqual(
      sessions.map((session) => session.moving.size),
      [24, 24],
    );

    await world.step(900);
    const resting = await world.objects().all();
    for (const [i, session] of sessions.entries()) {
      await draw(session, undefined, () => session.moving.size === 0);
      assert.equal(rested[i].length, 24);
      assert.deepEqual(
        resting.map(({ id }) => placement(session.placementOf(id))),
        resting.map(placement),
      );
    }
  });

  it('all reach a client that is far from most, and bots walk on among them', async (t) => {
    const world = await newWorld(server, { gravity: [0, 0, 0] });
    const tops = await world.addObjects(
      Array.from({ length: 600 }, (_, i) =>
        dynamic({ sphere: 0.2 }, [4 * (i % 30) - 60, 4, 4 * Math.floor(i / 30)], { velocity: [0, 0.5, 0] }),
      ),
    );
    const session = await join(t, world);
    const errors = collect(session, 'status');
    const crowds = [[], ['--json']].map((flags) =>
      startBots([server.url, '--world', world.name, '--token', server.token, '--count', 3, ...flags]),
    );
    for (const bots of crowds) await bots.line(/^measuring with 3 bots/);
    await waitTicks(session, 150);
    for (const { id } of tops) assertBetween(session.tick - session.moving.get(id).tick, 0, 60);
    for (const bots of crowds) {
      assert.equal(await bots.stop(), 0, bots.stderr);
      assert.equal(bots.figures()['bots dropped'], 0);
      assertBetween(bots.figures()['mean speed, m/s'], 1, 2.2);
    }
    assert.deepEqual(errors, []);
    await world.delete();
  });

  const PLATFORMS = {
    lift: { type: 'slider', axis: [0, 1, 0], speed: 1.5 },
    ferry: { type: 'slider', axis: [1, 0, 0], speed: 2 },
    turntable: { type: 'hinge', speed: 1 },
  };
  for (const [name, joint] of Object.entries(PLATFORMS)) {
    it(`a rider is drawn steady on a ${name} from start to stop, and walks on it at once`, async (t) => {
      const world = await newWorld(server);
      const { id } = await world.addObject(
        dynamic({ box: [6, 0.2, 6] }, [0, 1, 0], { mass: 2000, joint: { ...joint, target: 0 } }),
      );
      const session = await distantPlayer(t, world, [1.5, 1.11, 0]);
      const onDeck = (me) => relativeTo(session.placementOf(id), me.position);
      await draw(session, STILL, (me) => me.predicted && distance(onDeck(me), [1.5, 0.1, 0]) < 0.003);

      await world.updateObject(id, { joint: { target: 3 } });
      const out = await draw(session, STILL, () => session.you.riding, onDeck);
      out.push(...(await draw(session, STILL, () => !session.moving.has(id), onDeck)));
      assert.ok(distance(session.you.position, [1.5, 1.1, 0]) > 2.9);
      for (const place of out) assertNear(place, [1.5, 0.1, 0], 0.02);

      await world.updateObject(id, { joint: { target: 0 } });
      await draw(session, STILL, () => session.you.riding);
      const [start] = await draw(session, STILL, () => true, onDeck);
      await sleep(20);
      const [moved] = await draw(session, { move: [0, 1] }, () => true, onDeck);
      assert.ok(distance(start, moved) > 0.02);
      const walk = await draw(session, { move: [0, 1] }, (me) => distance(onDeck(me), start) > 1, onDeck);
      for (const [, height] of walk) assertNear(height, 0.1, 0.02);
    });
  }

  it('what you carry does not stand in the way of your prediction', async (t) => {
    const world = await newWorld(server);
    const { id } = await world.addObject(dynamic({ box: [0.5, 0.5, 0.5] }, [0, 0.25, -1], { mass: 2 }));
    const session = await distantPlayer(t, world);
    session.grab(id);
    await draw(session, STILL, () => session.carrying === id && session.objects.get(id).position[1] > 1.2);
    await draw(session, { move: [0, -1], run: true }, () => session.you.position[2] < -6);
    assert.ok(session.corrections.checks > 10);
    assert.equal(session.corrections.overCentimetre, 0);
    session.putDown(8);
    await session.until(() => !session.carrying && session.objects.get(id).position[1] < 0.5);
  });
});
