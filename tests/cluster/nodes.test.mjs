// A cluster at peace: three nodes on one NATS server.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { after, test } from 'node:test';
import { arch, glb } from '../support/models.mjs';
import { ownersOf, startNats, startNode, through } from '../support/nats.mjs';
import { footfall, scratchFolder } from '../support/paths.mjs';
import { exchangeRaw } from '../support/raw.mjs';
import { Api, assertProblem, World } from '../support/rest.mjs';
import { ADMIN_TOKEN, startServer } from '../support/server.mjs';
import { until } from '../support/wait.mjs';

const nats = await startNats(1);
const nodes = await Promise.all([0, 1, 2].map(() => startNode(nats)));
const [a, b, c] = nodes;
after(async () => {
  await Promise.all(nodes.map((node) => node.stop()));
  await nats[0].kill();
});

const BALL = { shape: { sphere: 0.5 }, position: [5, 0.5, 5] };

async function handOver(node) {
  assert.deepEqual((await node.api.patch('/node', { draining: true })).worlds, []);
  await node.api.patch('/node', { draining: false });
}

test('any node answers for any world: edits, uploads, files and sockets', async () => {
  const world = await a.world({ name: 'anywhere' });
  const gate = await through(b, world).place(arch());
  assert.deepEqual(
    await through(c, world).get(`/objects/${gate.id}`),
    await world.get(`/objects/${gate.id}`),
  );
  const model = `/assets/${gate.asset}/model`;
  assert.deepEqual(await through(c, world).get(model), await world.get(model));

  const invite = await through(b, world).post('/invites', { role: 'visitor' });
  assert.ok(invite.url.startsWith(b.url));
  const [near, far] = [await world.join(), await through(c, world).withToken(invite.token).join()];
  await far.waitFor(() => far.entities.has(near.id));
  assertProblem(await through(b, world).withToken(invite.token).request('POST', '/objects', BALL), 403);
  assert.deepEqual(await ownersOf(nodes, world), [a]);

  const listed = () => new Api(b.url, invite.token).list('/worlds');
  assert.deepEqual(
    (await listed()).map(({ name, role }) => [name, role]),
    [['anywhere', 'visitor']],
  );
  await until(async () => (await listed())[0].avatars === 2);
  await through(c, world).delete(`/invites/${invite.id}`);
  await far.waitFor(() => far.closed);
  assert.equal(far.closed.code, 4403);
  assertProblem(await new Api(b.url, invite.token).request('GET', '/worlds'), 401);
  await near.close();
});

test('a relayed body may be chunked, late or too large', async () => {
  const world = await a.world({ name: 'bodies' });
  const head = `POST /api/v1${world.base}/objects HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer ${ADMIN_TOKEN}\r\n`;
  const body = JSON.stringify(BALL);
  const chunked = `${head}Expect: 100-continue\r\nTransfer-Encoding: chunked\r\n\r\n${body.length.toString(16)}\r\n${body}\r\n0\r\n\r\n`;
  assert.equal((await exchangeRaw(b.port, chunked)).at(-1).status, 201);
  assertProblem(await through(b, world).request('POST', '/objects', ' '.repeat(9 << 20)), 413, /--max-json/);
});

test('a name is taken once in the whole cluster, and is free again once deleted', async () => {
  const answers = await Promise.all(
    nodes.map((node) => node.api.request('POST', '/worlds', { name: 'wanted' })),
  );
  assert.deepEqual(answers.map(({ status }) => status).sort(), [201, 409, 409]);
  const world = new World(a.url, ADMIN_TOKEN, 'wanted');
  await world.post('/objects', BALL);
  await through(b, world).delete();
  for (const node of nodes) {
    assertProblem(await through(node, world).request('GET', ''), 404);
    assertProblem(await through(node, world).withToken('a stranger').request('GET', ''), 401);
    assert.ok(!(await node.api.list('/worlds')).some(({ name }) => name === 'wanted'));
  }
  await c.world({ name: 'wanted' });
  assert.deepEqual(await world.list('/objects'), []);
});

test('a drained node hands over everything that a world has, and still answers for it', async () => {
  const world = await a.world({ name: 'drained', spawn: [0, 0, 2] });
  const gate = await world.place(arch());
  const spare = await world.upload('spare.glb', glb(arch({ opening: 3 })));
  await world.delete(`/assets/${spare.id}`);
  await world.delete(`/objects/${(await world.post('/objects', BALL)).id}`);
  await world.post('/notes', { text: 'Wider, please', position: [0, 1, 0] });
  const visitor = await world.as('visitor');
  const avatar = await through(b, visitor).join();
  await avatar.move([0.4, -0.9], 90);
  await until(async () => (await world.get(`/objects/${gate.id}/map`)).state === 'settled');
  const paths = [
    '',
    '/assets',
    '/objects',
    '/notes',
    '/invites',
    '/contacts?limit=10000',
    `/objects/${gate.id}/map`,
  ];
  const read = async () => (await Promise.all(paths.map(world.get))).map((each) => ({ ...each, avatars: 0 }));
  const before = await read();
  assert.ok(before[5].items.length > 0);

  await a.api.patch('/node', { draining: true });
  await avatar.waitFor(() => avatar.closed);
  assert.equal(avatar.closed.code, 1001);
  assert.equal((await fetch(`${a.url}/healthz`)).status, 503);
  assert.deepEqual(await read(), before);
  assert.ok([b, c].includes((await ownersOf(nodes, world))[0]));
  const back = await visitor.join({ resume: avatar.welcome.resume });
  assert.equal(back.id, avatar.id);
  assert.ok(Math.hypot(...back.position.map((x, i) => x - avatar.position[i])) < 0.1);
  assert.equal((await world.post('/objects', BALL)).id, 'o3');
  await a.api.patch('/node', { draining: false });
  await back.close();
});

test('snapshots keep the journal small, and edits made meanwhile survive', async () => {
  const world = await a.world({ name: 'compacted' });
  const bytes = async () => (await nats[0].stream('footfall_journal')).state.bytes;
  const before = await bytes();
  const scripted = () => ({ ...BALL, appearance: { shader: `// ${randomBytes(8000).toString('hex')}` } });
  const kept = [];
  for (let round = 0; round < 8; round++) {
    const made = await world.post('/objects', Array.from({ length: 64 }, scripted));
    for (const { id } of made.slice(1)) await world.delete(`/objects/${id}`);
    kept.push(made[0]);
  }
  await until(async () => (await bytes()) - before < 4 << 20, 'a snapshot to replace 8 MB of edits');
  kept.push(await world.post('/objects', BALL));
  await handOver(a);
  assert.deepEqual(await through(b, world).list('/objects'), kept);
});

test("a single server's worlds are brought in, and their files stay", async () => {
  const single = await startServer();
  const world = await single.world({ name: 'brought' });
  const visitor = await world.as('visitor');
  const gate = await world.place(arch());
  await single.stop();
  const file = path.join(single.data, 'worlds/brought.sqlite');
  const bytes = fs.readFileSync(file);
  await (await startNode(nats, { data: single.data })).stop();
  assert.deepEqual(await through(b, visitor).list('/objects'), [gate]);
  assert.deepEqual(fs.readFileSync(file), bytes);
});

test('wrong flags are explained, and a password stays out of the log', () => {
  const cases = [
    [['--cluster', 'localhost:4222'], /nats:\/\/HOST:PORT/],
    [['--advertise', 'http://127.0.0.1:1'], /Add --cluster/],
    [['--cluster', nats[0].url, '--advertise', 'node-1'], /--advertise must be/],
    [['--cluster', 'nats://user:hunter2@127.0.0.1:1'], /FOOTFALL_ADMIN_TOKEN/],
  ];
  for (const [flags, message] of cases) {
    const { status, stderr } = spawnSync(
      footfall,
      ['serve', '--listen', '127.0.0.1:0', '--data', scratchFolder(), ...flags],
      { encoding: 'utf8', env: {} },
    );
    assert.equal(status, 2);
    assert.match(stderr, message);
    assert.doesNotMatch(stderr, /hunter2/);
  }
});
