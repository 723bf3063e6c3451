import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { assertBetween, assertNear } from '../support/asserts.mjs';
import { scratchFolder } from '../support/paths.mjs';
import { assertProblem, World } from '../support/rest.mjs';
import { fileServer, testServer } from '../support/server.mjs';
import { sql } from '../support/sqlite.mjs';
import { until } from '../support/wait.mjs';
import { walkClip } from './clips.mjs';
import {
  leavingTheRoom,
  region,
  roomWithDoor,
  runOut,
  stepSeconds,
  trajectories,
  trajectoryText,
  wall,
} from './support.mjs';

const server = await fileServer({ demo: true });
const demo = new World(server.url, server.token, 'demo');

test('a crowd carries on from where it stood after a crash, and in a copy of its world', async () => {
  const world = await server.world({ paused: true });
  await world.post('/objects', roomWithDoor(1));
  const over = await runOut(world, await world.post('/crowds', leavingTheRoom(2)));
  const { id } = await world.post('/crowds', leavingTheRoom(30, { rate: 2 }));
  await stepSeconds(world, 10.3);
  const [before, text] = [await world.list('/crowds'), await trajectoryText(world, { id })];
  assert.ok(before[1].waiting > 0 && before[1].walking > 0 && before[1].arrived > 0);
  await server.api.post('/worlds/copy/file', await world.get('/file'));
  await server.kill();
  await server.start();

  const ends = [];
  for (const each of [world, new World(server.url, server.token, 'copy')]) {
    assert.deepEqual(await each.list('/crowds'), before);
    assert.equal((await trajectories(each, over)).size, 2);
    await runOut(each, { id });
    ends.push(await trajectoryText(each, { id }));
    assert.ok(ends.at(-1).startsWith(text));
  }
  assert.equal(ends[0], ends[1]);
  const people = await trajectories(world, { id });
  assert.equal(people.size, 30);
  for (const rows of people.values())
    rows.slice(1).forEach((row, i) => {
      assert.equal(row.frame, rows[i].frame + 1);
      assert.ok(Math.hypot(row.x - rows[i].x, row.z - rows[i].z) < 0.35);
    });
});

test('a damaged world file is refused, or its damage is named when it is met', async () => {
  const world = await server.world({ paused: true });
  await world.post('/crowds', leavingTheRoom(5));
  await world.post('/walks', Buffer.from(walkClip()));
  await stepSeconds(world, 1);
  const [original, file] = [await world.get('/file'), path.join(scratchFolder(), 'altered')];
  const upload = (name, statements) => {
    fs.writeFileSync(file, original);
    sql(file, statements);
    return server.api.request('POST', `/worlds/${name}/file`, fs.readFileSync(file));
  };
  for (const change of [
    "definition = '{}'",
    "walkers = x'00ff'",
    'arrived = 3',
    'frame = -1',
    'id = 1 << 40',
  ])
    assertProblem(await upload('wrong', `UPDATE crowds SET ${change}`), 422, /Crowd c\d+ cannot be used/);

  await upload(
    'dented',
    "UPDATE crowd_tracks SET bytes = x'05'; UPDATE walks SET description = '[', cycle = '<'",
  );
  for (const route of ['crowds/c1/trajectories', 'density', 'walks', 'walks/w1/cycle'])
    assertProblem(await server.api.request('GET', `/worlds/dented/${route}`), 500, /damaged/);
  await server.api.delete('/worlds/dented/walks/w1');
  await server.api.delete('/worlds/dented/crowds/c1');
});

test('when the room for trajectories runs out, a crowd walks on and says so', async () => {
  const world = await server.world({ paused: true });
  const old = await runOut(world, await world.post('/crowds', leavingTheRoom(1)));
  const file = path.join(scratchFolder(), 'full');
  fs.writeFileSync(file, await world.get('/file'));
  sql(file, 'UPDATE crowds SET samples = 50000000 - 100');
  await server.api.post('/worlds/full/file', fs.readFileSync(file));
  const full = new World(server.url, server.token, 'full');
  const run = async () => runOut(full, await full.post('/crowds', leavingTheRoom(4)));
  const cut = await run();
  assert.deepEqual([cut.truncated, (await trajectories(full, cut)).get(1).length], [true, 25]);
  await full.delete(`/crowds/${old.id}`);
  assert.equal((await run()).truncated, false);
});

test("the demo's flows walk only while someone is there", async () => {
  const seconds = async () => (await demo.list('/crowds')).map((crowd) => crowd.seconds);
  assert.deepEqual(await seconds(), [0, 0]);
  const avatar = await demo.join();
  await avatar.waitFor(() => new Set([...avatar.entities.values()].map(({ crowd }) => crowd)).size === 3);
  avatar.socket.close();
  await until(async () => (await demo.get('/stats')).avatars === 0);
  const left = await seconds();
  await sleep(300);
  assert.deepEqual(await seconds(), left);
});

test("the demo's flows cross for as long as is wanted, touch nothing, and keep only their last two minutes", async () => {
  await demo.patch('', { paused: true });
  const roundabout = (await demo.list('/objects')).find(({ name }) => name === 'Roundabout');
  await demo.patch(`/objects/${roundabout.id}`, { script: null }); // each of its ticks is a round trip to Node
  await stepSeconds(demo, 200);
  for (const crowd of await demo.list('/crowds')) {
    assertBetween(crowd.arrived, 180 * crowd.rate, 205 * crowd.rate);
    const rows = [...(await trajectories(demo, crowd)).values()].flat();
    assertBetween(10 * crowd.seconds - Math.min(...rows.map(({ frame }) => frame)), 1180, 1210);
  }
  const { forward, backward } = await demo.get('/flow?from=0,0,-9&to=0,0,-2');
  assert.ok(forward > 60 && backward > 60);
  assert.deepEqual(await demo.list('/contacts?source=pedestrian&ghost=true'), []);
});

test('a shut room in the start is told of, also after a restart', async (t) => {
  const own = await testServer(t);
  const world = await own.world({ paused: true });
  await world.post('/objects', [...roomWithDoor(1), wall(-4.1, -2.5, -3.9, 2.5)]);
  const half = await world.post('/crowds', leavingTheRoom(10, { from: region(-7, -2, -1, 2) }));
  const whole = await world.post('/crowds', leavingTheRoom(10, { from: region(-3, -2, -1, 2) }));
  assertNear([half.cut_off, whole.cut_off], [0.5, 0], 0.02);
  await own.stop();
  await own.start();
  assert.equal((await world.get(`/crowds/${half.id}`)).cut_off, half.cut_off);
});
