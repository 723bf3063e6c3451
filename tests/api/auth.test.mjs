import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { Avatar } from '../support/avatar.mjs';
import { arch, glb } from '../support/models.mjs';
import { Api, assertProblem } from '../support/rest.mjs';
import { fileServer } from '../support/server.mjs';

const server = await fileServer();
const ROLES = ['visitor', 'editor', 'owner'];

/** Every route of a world with the least role that may call it, in an order in which each succeeds. */
async function routesOf(world) {
  const { id, asset } = await world.place(arch());
  const invite = await world.post('/invites', { role: 'visitor' });
  const reads = ['', '/objects', `/objects/${id}`, `/objects/${id}/map`, '/assets', `/assets/${asset}`];
  reads.push(`/assets/${asset}/model`, '/contacts', '/clusters', '/heat', '/history', '/stats');
  return [
    ...reads.map((route) => ['visitor', 'GET', route]),
    ['visitor', 'POST', '/sweeps', { sweeps: [{ from: [0, 1, 0], to: [1, 1, 0], radius: 0.1, height: 1 }] }],
    ['editor', 'PATCH', '', { paused: true }],
    ['editor', 'POST', '/step', { ticks: 1 }],
    ['editor', 'POST', '/assets?name=arch.glb', glb(arch({ opening: 3 }))],
    ['editor', 'POST', '/objects', { shape: { sphere: 1 } }],
    ['editor', 'PATCH', `/objects/${id}`, { name: 'renamed' }],
    ['editor', 'DELETE', `/objects/${id}`],
    ['editor', 'DELETE', `/assets/${asset}`],
    ['owner', 'GET', '/invites'],
    ['owner', 'GET', `/invites/${invite.id}`],
    ['owner', 'POST', '/invites', { role: 'owner' }],
    ['owner', 'DELETE', `/invites/${invite.id}`],
    ['owner', 'DELETE', ''],
  ];
}

async function assertJoinRefused(world, token, code) {
  const avatar = await Avatar.connect(world.streamUrl);
  avatar.send({ type: 'join', token, name: 'Stranger' });
  assert.equal((await avatar.waitFor(() => avatar.closed)).code, code);
  assert.deepEqual(
    avatar.messages.map((message) => message.type),
    ['error'],
  );
}

for (const role of ROLES) {
  test(`the ${role} role may do its part and no more`, async () => {
    const world = await server.world();
    const guest = await world.as(role);
    assert.equal((await guest.get()).role, role);
    assertProblem(await new Api(server.url, guest.token).request('POST', '/worlds', { name: 'mine' }), 403);
    for (const [least, method, route, body] of await routesOf(world)) {
      const answer = await guest.request(method, route, body);
      if (ROLES.indexOf(role) < ROLES.indexOf(least)) assertProblem(answer, 403, new RegExp(least));
      else assert.ok(answer.status < 300, `${method} ${route}: ${answer.status} ${answer.body.detail}`);
    }
  });
}

test("no token, a wrong one, or another world's gets nothing", async () => {
  const [world, other] = [await server.world(), await server.world()];
  const routes = await routesOf(world);
  const before = await world.get('/objects');
  const wrong = ['wrong', server.token.slice(0, -1), `${server.token}0`, (await other.as('owner')).token];
  for (const token of [undefined, ...wrong]) {
    for (const [, method, route, body] of routes)
      assertProblem(await world.withToken(token).request(method, route, body), 401, /token/);
    if (token) await assertJoinRefused(world, token, 4401);
  }
  assertProblem(await new Api(server.url, 'wrong').request('GET', '/worlds'), 401);
  assertProblem(await new Api(server.url).request('POST', '/worlds', { name: 'mine' }), 401);
  assert.deepEqual(await world.get('/objects'), before);
});

test('a wrong token cannot tell which worlds exist', async () => {
  const stranger = new Api(server.url, 'wrong');
  const { base } = await server.world();
  const [real, absent] = [
    await stranger.request('GET', base),
    await stranger.request('GET', '/worlds/absent'),
  ];
  assertProblem(absent, 401);
  assert.deepEqual(absent.body, real.body);
});

test('a socket that has not joined can ask for nothing', async () => {
  const avatar = await Avatar.connect((await server.world()).streamUrl);
  avatar.send({ type: 'request', id: '1', method: 'GET', path: '/worlds' });
  assert.match((await avatar.next('error')).detail, /join/);
  assert.deepEqual(avatar.received('response'), []);
  await avatar.close();
});

test('an invite lists only its own world', async () => {
  const [, world] = [await server.world(), await server.world()];
  const items = await new Api(server.url, (await world.as('visitor')).token).list('/worlds');
  assert.deepEqual(
    items.map(({ name, role }) => [name, role]),
    [[world.name, 'visitor']],
  );
});

test('an invite is a link, is shown once, and can be revoked', async () => {
  const world = await server.world();
  const { status, body: invite } = await world.request('POST', '/invites', { role: 'editor' });
  assert.equal(status, 201);
  assert.equal(invite.url, `${server.url}/#world=${world.name}&token=${invite.token}`);
  const listed = await world.list('/invites');
  assert.deepEqual(listed, [{ id: invite.id, role: 'editor', created: listed[0].created }]);
  assertProblem(await world.request('POST', '/invites', { role: 'king' }), 422, /visitor/);

  const guest = world.withToken(invite.token);
  const [avatar, bystander] = [await guest.join(), await world.join()];
  await world.delete(`/invites/${invite.id}`);
  assert.equal((await avatar.waitFor(() => avatar.closed)).code, 4403);
  assertProblem(await guest.request('GET', ''), 401);
  assertProblem(await world.request('DELETE', `/invites/${invite.id}`), 404);
  await assertJoinRefused(world, invite.token, 4401);
  await bystander.waitFor(() => !bystander.entities.has(avatar.id));
  await bystander.close();
});

test('invites end with their world, even if its name is used again', async () => {
  const world = await server.world({ name: 'reborn' });
  const guest = await world.as('owner');
  await world.delete();
  await server.world({ name: 'reborn' });
  assertProblem(await guest.request('GET', ''), 401);
});

test('tokens are neither stored nor logged', async () => {
  const world = await server.world();
  const guest = await world.as('owner');
  const avatar = await guest.join();
  await avatar.close();
  await world.post('/objects', { shape: { sphere: 1 }, name: 'a name that is stored' });
  const files = fs.readdirSync(server.data, { recursive: true }).map((name) => path.join(server.data, name));
  const stored = Buffer.concat(
    files.filter((file) => fs.statSync(file).isFile()).map((file) => fs.readFileSync(file)),
  );
  assert.ok(stored.includes('a name that is stored'));
  for (const secret of [server.token, guest.token, avatar.welcome.resume]) {
    assert.ok(!stored.includes(secret));
    assert.ok(!server.stderr.includes(secret));
  }
});
