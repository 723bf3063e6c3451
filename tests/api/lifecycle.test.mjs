import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { assertNear } from '../support/asserts.mjs';
import { arch } from '../support/models.mjs';
import { footfall, scratchFolder } from '../support/paths.mjs';
import { Api } from '../support/rest.mjs';
import { testServer } from '../support/server.mjs';
import { until } from '../support/wait.mjs';

const run = (...words) => spawnSync(footfall, words, { encoding: 'utf8', timeout: 20_000 });

test('after kill -9, the world, its invites, the map and the log are there', async (t) => {
  const server = await testServer(t);
  const world = await server.world({ spawn: [0, 0, 1], refinement: { trigger: 'clustered', scouts: false } });
  const guest = await world.as('editor');
  const { id, asset } = await world.place(arch());
  const avatar = await world.join();
  assert.ok(await avatar.walkTo([0, -1.5], { stuckTicks: 900 }));
  await avatar.waitTicks(90); // contacts and maps may be written a second late
  await avatar.close();
  await until(async () => (await world.get()).avatars === 0);
  await world.post('/objects', { shape: { sphere: 1 }, position: [9, 0, 0], name: 'Answered last' });
  const routes = [
    '',
    '/objects',
    '/assets',
    `/assets/${asset}/model`,
    `/objects/${id}/map`,
    '/contacts',
    '/clusters',
  ];
  const read = () => Promise.all(routes.map((route) => guest.get(route)));
  const before = await read();

  await server.kill();
  await server.start();
  assert.deepEqual(await read(), before);
  assert.equal((await world.sweep([0, 0.1, 5], [0, 0.1, -5])).hit, false);
  assert.equal((await world.sweep([1.25, 0.1, 5], [1.25, 0.1, -5])).hit, true);
});

test('every edit that was answered survives a kill in mid-stream', async (t) => {
  const server = await testServer(t);
  const world = await server.world();
  const answered = [];
  const write = async () => {
    for (;;) answered.push(...(await world.post('/objects', Array(3).fill({ shape: { sphere: 1 } }))));
  };
  const writers = Promise.allSettled([write(), write(), write()]);
  await until(() => answered.length >= 60);
  await server.kill();
  await writers;
  await server.start();
  const stored = new Set((await world.list('/objects')).map((object) => object.id));
  assert.deepEqual(
    answered.filter((object) => !stored.has(object.id)),
    [],
  );
  assert.equal(stored.size % 3, 0);
});

test('SIGTERM closes sockets with 1001, and loses neither contacts nor places', async (t) => {
  const server = await testServer(t);
  const world = await server.world();
  await world.post('/objects', { shape: { box: [4, 4, 1] }, position: [0, 2, 1.5] });
  const avatar = await world.join();
  await avatar.move([0, 1], 45);
  await server.stop();
  assert.equal((await avatar.waitFor(() => avatar.closed)).code, 1001);

  await server.start();
  const ids = (rows) => rows.map((row) => row.id);
  assert.deepEqual(ids(await world.list('/contacts')), ids(avatar.received('contact')));
  const resumed = await world.join({ resume: avatar.welcome.resume });
  assert.equal(resumed.id, avatar.id);
  assertNear(resumed.position, [0, 0, 0.75], 0.02);
});

test("a world's file, copied, is the world", async (t) => {
  const source = await testServer(t);
  const object = await (await source.world({ name: 'carried' })).place(arch());
  await source.stop();
  const file = fs.readdirSync(source.data, { recursive: true }).find((name) => name.includes('carried'));
  const data = scratchFolder();
  fs.cpSync(path.join(source.data, file), path.join(data, file));
  const target = await testServer(t, { data });
  assert.deepEqual(await target.api.list('/worlds/carried/objects'), [object]);
});

test('with no token set, the first start makes one and prints it as a link', async (t) => {
  const server = await testServer(t, { token: null });
  const [, token] = await until(() => server.stdout.match(/http:\S+#\S*token=(\S+)\n/));
  await server.stop();
  await server.start();
  await new Api(server.url, token).post('/worlds', { name: 'mine' });

  await server.stop();
  server.flags = ['--new-admin-token'];
  await server.start();
  const [, replacement] = await until(() => server.stdout.match(/token=(\S+)\n/));
  assert.equal((await new Api(server.url, token).request('GET', '/worlds')).status, 401);
  await new Api(server.url, replacement).get('/worlds/mine');
});

test('a taken port or data folder, or a bad flag, ends with a message that names it', async (t) => {
  const server = await testServer(t);
  const cases = [
    [['--listen', `127.0.0.1:${server.port}`], /in use/],
    [['--data', server.data], /another|in use/i],
    [['--listen', 'nonsense'], /--listen/],
    [['--max-upload', 'lots'], /--max-upload/],
    [['--colour'], /--colour/],
  ];
  for (const [flags, message] of cases) {
    const result = run('serve', '--no-demo', '--listen', '127.0.0.1:0', '--data', scratchFolder(), ...flags);
    assert.ok(result.status > 0, `${flags}: ${result.status}`);
    assert.match(result.stderr, message);
    assert.doesNotMatch(result.stderr, /Sanitizer/);
    assert.doesNotMatch(result.stdout, /listening/);
  }
});

test('--help lists the commands and the flags', () => {
  assert.match(run('--help').stdout, /serve[\s\S]*bots/);
  assert.match(run('serve', '--help').stdout, /--listen[\s\S]*127\.0\.0\.1:8080/);
});
