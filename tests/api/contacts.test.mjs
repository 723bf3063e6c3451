import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { assertBetween, assertNear } from '../support/asserts.mjs';
import { arch, box, merge } from '../support/models.mjs';
import { assertProblem } from '../support/rest.mjs';
import { fileServer, testServer } from '../support/server.mjs';
import { until } from '../support/wait.mjs';

const server = await fileServer();
const ONLY_LOG = { refinement: { trigger: 'off', scouts: false } };

/** Waits for everything that `avatar` has been told of to be written, and gives the log. */
async function logSeenBy(world, avatar) {
  await avatar.move([0, 0], 9);
  const seen = avatar.received('contact');
  return until(async () => {
    const log = await world.list('/contacts');
    return log.length >= seen.length && log;
  }, 'the log to be written');
}

/** An avatar that has pressed for 2 s on a real wall, then for 2 s on the ghost in an archway. */
async function wallAndGhost(name = 'Walker', objectName = 'Wall') {
  const world = await server.world(ONLY_LOG);
  const wall = await world.post('/objects', {
    name: objectName,
    shape: { box: [4, 4, 1] },
    position: [0, 2, 0.8],
  });
  const gate = await world.place(arch(), { position: [0, 0, -0.6] });
  const avatar = await world.join({ name });
  await avatar.move([0, 1], 120);
  await avatar.move([0, -1], 120);
  return { world, wall, gate, avatar, log: await logSeenBy(world, avatar) };
}

describe('the contact log', { concurrency: true }, () => {
  const scene = wallAndGhost();

  test('a row when a contact begins, and four a second while it is pressed', async () => {
    const { wall, gate, log } = await scene;
    for (const { id } of [wall, gate]) assertBetween(log.filter((row) => row.object === id).length, 8, 9);
    assert.ok(log.every((row) => [wall.id, gate.id].includes(row.object)));
  });

  test('a row says who touched what, where, and how far from the triangles', async () => {
    const { wall, gate, avatar, log } = await scene;
    const [real, ghost] = [log[0], log.at(-1)];
    assert.deepEqual(real, {
      ...real,
      source: 'avatar',
      who: avatar.id,
      name: 'Walker',
      object: wall.id,
      object_name: 'Wall',
      ghost: false,
    });
    assert.match(real.time, /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?Z$/);
    assertNear([real.position[2], real.local[2], real.gap, ...real.normal], [0.3, -0.5, 0, 0, 0, -1], 0.01);
    assert.deepEqual(
      [ghost.object, ghost.ghost, typeof ghost.map_version, typeof ghost.id],
      [gate.id, true, 'number', 'string'],
    );
    assertNear([ghost.position[2], ghost.local[2]], [-0.3, 0.3], 0.01);
    assertBetween(ghost.gap, 0.6, 0.8);
  });

  test('the stream gives contacts as they are logged', async () => {
    const { avatar, log } = await scene;
    assert.deepEqual(
      avatar.received('contact'),
      log.map((row) => ({ type: 'contact', ...row })),
    );
  });

  test('the log is filtered, ordered and paged', async () => {
    const { world, gate, log } = await scene;
    const { time } = log[5];
    const queries = {
      [`object=${gate.id}`]: log.filter((row) => row.object === gate.id),
      'ghost=false': log.filter((row) => !row.ghost),
      'ghost=true&source=avatar&limit=3': log.filter((row) => row.ghost),
      'source=scout': [],
      [`since=${time}`]: log.filter((row) => row.time >= time),
      'until=2000-01-01T00:00:00Z': [],
      'since=2000-01-01T02:00:00%2B02:00&until=2999-01-01T00:00:00Z': log,
      'order=desc&limit=4': [...log].reverse(),
    };
    for (const [query, rows] of Object.entries(queries))
      assert.deepEqual(await world.list(`/contacts?${query}`), rows, query);
    for (const query of ['ghost=maybe', 'source=cat', 'since=yesterday', 'format=xml', 'order=up'])
      assertProblem(await world.request('GET', `/contacts?${query}`), 422, new RegExp(query.split('=')[0]));
  });

  test('clusters tell ghosts from hot spots', async () => {
    const { world, wall, gate } = await scene;
    const clusters = await world.list('/clusters');
    assert.equal(clusters.length, 2);
    for (const [object, ghost, state, z] of [
      [wall.id, false, 'hot_spot', 0.3],
      [gate.id, true, 'open', -0.3],
    ]) {
      const cluster = clusters.find((each) => each.object === object);
      assert.deepEqual([cluster.ghost, cluster.state], [ghost, state]);
      assertBetween(cluster.contacts, 8, 9);
      assertNear([cluster.centre[0], cluster.centre[2]], [0, z], 0.02);
    }
  });

  test('the heat map and the history add up to the log', async () => {
    const { world, log } = await scene;
    const totals = [log.length, log.filter((row) => row.ghost).length];
    for (const route of ['/heat?cell=0.5', '/history?buckets=7']) {
      const items = await world.list(route);
      assert.deepEqual(
        ['contacts', 'ghosts'].map((field) => items.reduce((sum, item) => sum + item[field], 0)),
        totals,
      );
    }
    assertProblem(await world.request('GET', '/heat?cell=0'), 422, /cell/);
    assertProblem(await world.request('GET', '/history?buckets=0'), 422, /buckets/);
  });

  test('in CSV, names stay text', async () => {
    const { world, log } = await wallAndGhost('=1+1', '@a,"b"');
    const { headers, body } = await world.request('GET', '/contacts?format=csv');
    assert.match(headers.get('content-type'), /^text\/csv/);
    const [header, ...rows] = body.trim().split(/\r?\n/);
    assert.match(header, /id,time,source,who/);
    assert.equal(rows.length, log.length);
    assert.ok(rows[0].includes("'=1+1") && rows[0].includes(`"'@a,""b"""`), rows[0]);
    assert.equal(rows[0].replace(/"[^"]*"/g, '').split(',').length, header.split(',').length);
  });

  test('a floor is logged only when it is a ghost', async () => {
    const world = await server.world(ONLY_LOG);
    await world.place(box([-3, 0, -3], [3, 1, 3]));
    const pit = await world.place(merge(box([7, 0, -3], [7.2, 1, 3]), box([13, 0, -3], [13.2, 1, 3])));
    const [onFloor, onAir] = [
      await world.join({ position: [0, 1.01, 0] }),
      await world.join({ position: [10, 1.01, 0] }),
    ];
    await Promise.all([onFloor, onAir].map((avatar) => avatar.move([1, 0], 45)));
    const log = await logSeenBy(world, onAir);
    assert.ok(
      log.length > 0 && log.every((row) => row.object === pit.id && row.ghost && row.normal[1] > 0.99),
      `${JSON.stringify(log)}`,
    );
  });

  test('a client chooses whose contacts it hears of', async () => {
    const world = await server.world(ONLY_LOG);
    await world.post('/objects', { shape: { box: [4, 4, 1] }, position: [0, 2, 0.8] });
    const watchers = [];
    for (const [i, contacts] of ['all', 'own', 'none'].entries()) {
      watchers.push(await world.join({ position: [10 + i, 0, 0] }));
      watchers[i].send({ type: 'watch', contacts });
      await watchers[i].move([0, 0], 1);
    }
    await (await world.join()).move([0, 1], 30);
    await Promise.all(watchers.map((watcher) => watcher.waitTicks(6)));
    assert.deepEqual(
      watchers.map((watcher) => watcher.received('contact').length > 0),
      [true, false, false],
    );
  });

  test('past its cap, the log drops its oldest rows', async (t) => {
    const cap = 100;
    const world = await (await testServer(t, { flags: ['--max-contacts', `${cap}`] })).world(ONLY_LOG);
    await world.post('/objects', { shape: { box: [40, 4, 1] }, position: [10, 2, 0.8] });
    const crowd = await Promise.all(
      Array.from({ length: 20 }, (_, x) => world.join({ position: [x, 0, 0] })),
    );
    await Promise.all(crowd.map((avatar) => avatar.move([0, 1], 150)));
    await crowd[0].move([0, 0], 9);
    const seen = crowd[0].received('contact');
    const log = await until(async () => {
      const rows = await world.list('/contacts');
      return rows.some((row) => row.id === seen.at(-1).id) && rows;
    });
    assertBetween(log.length, cap * 0.8, cap);
    assert.ok(!log.some((row) => row.id === seen[0].id));
  });
});
