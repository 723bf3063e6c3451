import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertBetween, assertNear } from '../support/asserts.mjs';
import { startServer } from '../support/server.mjs';
import { collect, distance, join, newWorld, startBots, waitTicks } from './support.mjs';

async function serve(t, flags = []) {
  const server = await startServer({ flags });
  t.after(() => server.stop());
  const world = await newWorld(server);
  const addBots = async (count, area) => {
    const bots = startBots([
      server.url,
      '--world',
      world.name,
      '--token',
      server.token,
      '--count',
      count,
      '--area',
      area,
    ]);
    t.after(bots.stop);
    await bots.line(/^measuring/);
    return bots;
  };
  return { world, addBots };
}

/** Over three seconds: how stale the walking avatars were at each state, in ticks, and the bytes a second. */
async function observe(session, count) {
  await session.until(() => session.avatars.size >= count);
  await waitTicks(session, 90);
  const seen = { near: [], oldest: 0, fewest: count };
  const stop = session.on('state', ({ tick, you }) => {
    const away = (avatar) => distance(avatar.position, you.position);
    const others = [...session.avatars.values()].sort((a, b) => away(a) - away(b));
    // A margin, since the held place of a far avatar is stale, and so is its rank.
    const surelyNear = (avatar) => away(avatar) < away(others[32]) - 0.25;
    const walking = others.filter((avatar) => avatar.moving);
    seen.near.push(...walking.filter(surelyNear).map((avatar) => tick - avatar.tick));
    seen.oldest = Math.max(seen.oldest, ...walking.map((avatar) => tick - avatar.tick));
    seen.fewest = Math.min(seen.fewest, others.length);
  });
  const { tick, bytesReceived } = session;
  await waitTicks(session, 180);
  stop();
  return { ...seen, rate: (60 * (session.bytesReceived - bytesReceived)) / (session.tick - tick) };
}

function assertPromisesKept({ near, oldest, fewest }, count) {
  assert.ok(near.length > 1000);
  assertBetween(near.filter((age) => age === 0).length / near.length, 0.99, 1);
  assertBetween(oldest, 4, 59);
  assert.equal(fewest, count);
}

test('within the budget, the nearest 32 come in every state and all the rest once a second', async (t) => {
  const { world, addBots } = await serve(t, ['--client-budget', '8000']);
  const watch = { contacts: 'none' };
  const sessions = await Promise.all(
    ['binary', 'json'].map((protocol) => join(t, world, { protocol, watch })),
  );
  await addBots(300, 80);
  const [binary, json] = await Promise.all(sessions.map((session) => observe(session, 301)));
  assertPromisesKept(binary, 301);
  assertPromisesKept(json, 301);
  assertBetween(binary.rate, 4000, 8000 * 1.02);
});

test('a budget too small for those promises does not break them', async (t) => {
  const { world, addBots } = await serve(t, ['--client-budget', '1000']);
  const session = await join(t, world, { watch: { contacts: 'none' } });
  await addBots(150, 60);
  assertPromisesKept(await observe(session, 150), 150);
});

for (const protocol of ['binary', 'json']) {
  test(`over ${protocol}, an avatar is gone on leaving range and new on coming back`, async (t) => {
    const { world } = await serve(t, ['--view-range', '10']);
    const watcher = await join(t, world, { protocol });
    const runner = await join(t, world, { name: 'Runner', position: [8, 0, 0] });
    await watcher.until(() => watcher.avatars.size === 1);
    const gone = collect(watcher, 'avatarGone');
    runner.hold({ move: [1, 0], run: true });
    await watcher.until(() => gone.length > 0);
    assert.equal(gone[0].id, runner.welcome.avatar);
    assert.ok(runner.you.position[0] > 9.5);
    runner.hold({ move: [-1, 0], run: true });
    const back = await watcher.until(() => watcher.avatars.get(runner.welcome.avatar));
    assert.equal(back.name, 'Runner');
    assert.equal(gone.length, 1);
  });
}

test('binary and JSON clients agree, after others have come and gone', async (t) => {
  const { world, addBots } = await serve(t);
  const binary = await join(t, world, { position: [30, 0, 0] });
  const json = await join(t, world, { protocol: 'json', position: [-30, 0, 0] });
  await world.addObject({ name: 'Plinth', shape: { box: [4, 0.3, 4] }, position: [3, 0.15, 3] });
  const leaving = await addBots(40, 20);
  await addBots(60, 20);
  await leaving.stop();
  await addBots(20, 20);
  await waitTicks(binary, 60);
  await world.update({ paused: true });

  const bots = (session) => [...session.avatars.values()].filter(({ name }) => name.startsWith('Bot'));
  const agrees = ({ id, position }) =>
    json.avatars.has(id) && distance(json.avatars.get(id).position, position) < 0.01;
  await binary.until(
    () => bots(binary).length === 80 && bots(json).length === 80 && bots(binary).every(agrees),
  );
  for (const { id, name, yaw, grounded } of bots(binary)) {
    const other = json.avatars.get(id);
    assert.deepEqual([name, grounded], [other.name, other.grounded]);
    assertNear(Math.cos(yaw - other.yaw), 1);
  }
  assert.deepEqual(binary.objects, json.objects);
});
