import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { Avatar } from '../support/avatar.mjs';
import { Api, assertProblem } from '../support/rest.mjs';
import { fileServer } from '../support/server.mjs';

const server = await fileServer();

async function assertJoinRefused(world, token, code) {
  const avatar = await Avatar.connect(world.streamUrl);
  avatar.send({ type: 'join', token, name: 'Stranger' });
  assert.equal((await avatar.waitFor(() => avatar.closed)).code, code);
  assert.deepEqual(
    avatar.messages.map((message) => message.type),
    ['error'],
  );
}

test('a token that is nearly right is wrong', async () => {
  const world = await server.world();
  for (const token of ['wrong', server.token.slice(0, -1), `${server.token}0`]) {
    assertProblem(await world.withToken(token).request('GET', ''), 401, /token/);
    await assertJoinRefused(world, token, 4401);
  }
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
  assert.deepEqual(listed, [
    { id: invite.id, role: 'editor', created: listed[0].created, label: '', expires: null },
  ]);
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
