// Every route and every message, tried by everyone.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { Avatar } from '../support/avatar.mjs';
import { ITEMS } from '../support/items.mjs';
import { arch, glb } from '../support/models.mjs';
import { Api, assertProblem } from '../support/rest.mjs';
import { fileServer } from '../support/server.mjs';
import { messageTypes, routeTable } from '../support/tables.mjs';

const server = await fileServer();
const ROLES = ['visitor', 'editor', 'owner', 'admin'];
const W = '/worlds/{name}';
const WORLD_FILE = await (await server.world()).get('/file');
const allows = (role, least) => ROLES.indexOf(role) >= ROLES.indexOf(least);

/** The least role, the method, the route and a body, in an order in which each succeeds. */
const ROUTES = [
  ['admin', 'POST', '/worlds', { name: 'made' }],
  ['admin', 'POST', `${W}/file`, WORLD_FILE],
  ['visitor', 'GET', '/worlds'],
  ['owner', 'GET', `${W}/file`],
  ['visitor', 'GET', W],
  ['editor', 'PATCH', W, { time_of_day: 9 }],
  ['visitor', 'GET', `${W}/stats`],
  ['editor', 'POST', `${W}/step`, { ticks: 1 }],
  ['visitor', 'POST', `${W}/sweeps`, { sweeps: [{ from: [0, 1, 0], to: [1, 1, 0] }] }],
  ['visitor', 'GET', `${W}/contacts`],
  ['visitor', 'GET', `${W}/clusters`],
  ['visitor', 'GET', `${W}/heat`],
  ['visitor', 'GET', `${W}/history`],

  ['editor', 'POST', `${W}/objects`, { shape: { sphere: 1 }, position: [9, 0, 9] }],
  ['visitor', 'GET', `${W}/objects`],
  ['visitor', 'GET', `${W}/objects/{id}`],
  ['visitor', 'GET', `${W}/objects/{id}/map`],
  ['editor', 'GET', `${W}/objects/{id}/script`],
  ['editor', 'PATCH', `${W}/objects/{id}`, { name: 'Renamed' }],
  ['editor', 'DELETE', `${W}/objects/{id}`],

  ['editor', 'POST', `${W}/assets`, glb(arch({ opening: 3 }))],
  ['visitor', 'GET', `${W}/assets`],
  ['visitor', 'GET', `${W}/assets/{id}`],
  ['visitor', 'GET', `${W}/assets/{id}/model`],
  ['editor', 'DELETE', `${W}/assets/{id}`],

  ['visitor', 'POST', `${W}/notes`, ITEMS.notes],
  ['visitor', 'GET', `${W}/notes`],
  ['visitor', 'GET', `${W}/notes/{id}`],
  ['visitor', 'PATCH', `${W}/notes/{id}`, { resolved: true }],
  ['visitor', 'DELETE', `${W}/notes/{id}`],
  ...['viewpoints', 'tours'].flatMap((kind) => [
    ['editor', 'POST', `${W}/${kind}`, ITEMS[kind]],
    ['visitor', 'GET', `${W}/${kind}`],
    ['visitor', 'GET', `${W}/${kind}/{id}`],
    ['editor', 'PATCH', `${W}/${kind}/{id}`, { name: 'Renamed' }],
    ['editor', 'DELETE', `${W}/${kind}/{id}`],
  ]),
  ['visitor', 'POST', `${W}/chat`, ITEMS.chat],
  ['visitor', 'GET', `${W}/chat`],
  ['visitor', 'GET', `${W}/chat/{id}`],
  ['owner', 'DELETE', `${W}/chat/{id}`],

  ['visitor', 'GET', `${W}/people`],
  ['owner', 'DELETE', `${W}/people/{id}`],
  ['owner', 'POST', `${W}/invites`, { role: 'owner' }],
  ['owner', 'GET', `${W}/invites`],
  ['owner', 'GET', `${W}/invites/{id}`],
  ['owner', 'DELETE', `${W}/invites/{id}`],
  ['owner', 'DELETE', W],
];

/** The least role and the message, in an order in which each succeeds. `join` is how each trial starts. */
const messagesFor = ({ world, ball, bell }) => [
  ['visitor', { type: 'input', seq: 1, move: [0, 0] }],
  ['visitor', { type: 'watch', contacts: 'none' }],
  ['visitor', { type: 'ping', time: 0 }],
  ['visitor', { type: 'request', id: 'asked', method: 'GET', path: world.base }],
  ['visitor', { type: 'use', object: bell.id }],
  ['visitor', { type: 'grab', object: ball.id }],
  ['visitor', { type: 'release' }],
  ['visitor', { type: 'point', position: [0, 0, 0] }],
  ['editor', { type: 'drag', object: ball.id, position: [1, 1, 1] }],
  ['editor', { type: 'drop', object: ball.id }],
  ['editor', { type: 'present', on: true }],
  ['editor', { type: 'view', position: [0, 1, 0], yaw: 0, pitch: 0 }],
];

/** A world with one of everything, and a token in `role` that has made its note. */
async function furnished(role) {
  const world = await server.world({ paused: true, refinement: { trigger: 'off' } });
  const { token } = role === 'admin' ? server : await world.as(role);
  const object = await world.place(arch(), { position: [20, 0, 0] });
  const invite = await world.post('/invites', { role: 'visitor' });
  const bystander = await world.withToken(invite.token).join();
  const ids = { objects: object.id, assets: object.asset, invites: invite.id, people: bystander.id };
  for (const [kind, body] of Object.entries(ITEMS))
    ids[kind] = (await (kind === 'notes' ? world.withToken(token) : world).post(`/${kind}`, body)).id;
  const pathOf = (route, body) =>
    route
      .replace('{name}', body === WORLD_FILE && role === 'admin' ? `${world.name}-copy` : world.name)
      .replace('{id}', ids[route.split('/')[3]]) +
    (body && route.endsWith('/assets') ? '?name=arch.glb' : '');
  return { world, token, pathOf };
}

async function playroom() {
  const world = await server.world({ paused: true });
  const [ball, bell] = await world.post('/objects', [
    { shape: { sphere: 0.1 }, position: [0, 0.1, -1], body: 'dynamic', mass: 1 },
    { shape: { sphere: 0.1 }, position: [1, 1, -1], script: 'function onUse() {}' },
  ]);
  return { world, ball, bell, witness: await world.join({ position: [3, 0, 3] }) };
}

const LISTS = ['', '/objects', '/assets', '/invites', '/people', '/notes', '/viewpoints', '/tours', '/chat'];
const contentsOf = (world) => Promise.all(LISTS.map((list) => world.get(list)));
const shownTo = ({ messages }) =>
  messages.map(({ type }) => type).filter((type) => !['welcome', 'state', 'pong'].includes(type));

test('the tables here miss no route and no message', () => {
  assert.deepEqual(
    ROUTES.map(([, method, route]) => `${method} ${route}`).sort(),
    routeTable()
      .map(({ method, route }) => `${method} ${route}`)
      .sort(),
  );
  const tried = messagesFor({ world: {}, ball: {}, bell: {} }).map(([, { type }]) => type);
  assert.deepEqual(['join', ...tried].sort(), messageTypes().sort());
});

for (const role of ROLES) {
  describe(`the ${role}`, { concurrency: true }, () => {
    test('may call their routes and no others', async () => {
      const { world, token, pathOf } = await furnished(role);
      const api = new Api(server.url, token);
      const before = await contentsOf(world);
      for (const [least, method, route, body] of ROUTES.filter(([least]) => !allows(role, least)))
        assertProblem(await api.request(method, pathOf(route, body), body), 403, new RegExp(least));
      assert.deepEqual(await contentsOf(world), before);
      for (const [, method, route, body] of ROUTES.filter(([least]) => allows(role, least))) {
        const answer = await api.request(method, pathOf(route, body), body);
        assert.ok(answer.status < 300, `${method} ${route}: ${answer.status} ${answer.body.detail}`);
      }
    });

    test('has the same rights over the socket, for the JSON routes of its own world', async () => {
      const { world, token, pathOf } = await furnished(role);
      const avatar = await world.withToken(token).join();
      for (const [least, method, route, body] of ROUTES) {
        const isFile = body instanceof Uint8Array || /(model|file)$/.test(route);
        const refused = !allows(role, least) || !route.startsWith(W);
        if (!refused && method === 'DELETE' && route === W) break;
        const { status } = await avatar.request(method, pathOf(route, body), isFile ? undefined : body);
        if (refused) assert.equal(status, 403, `${method} ${route}`);
        else assert.equal(Math.floor(status / 100), isFile ? 4 : 2, `${method} ${route}: ${status}`);
      }
      if (!allows(role, 'owner')) return avatar.close();
      avatar.send({ type: 'request', id: 'last', method: 'DELETE', path: world.base });
      assert.equal((await avatar.waitFor(() => avatar.closed)).code, 4404);
    });

    test('may send their messages and no others', async () => {
      const room = await playroom();
      const avatar = await (role === 'admin' ? room.world : await room.world.as(role)).join();
      for (const [least, message] of messagesFor(room)) {
        const statuses = (await avatar.refusalsOf(message)).map(({ status }) => status);
        assert.deepEqual(statuses, allows(role, least) ? [] : [403], message.type);
      }
      await room.witness.catchUp();
      const edits = allows(role, 'editor') ? ['drag', 'drop', 'presenter', 'view'] : [];
      assert.deepEqual(shownTo(room.witness), ['point', ...edits]);
      await room.world.delete();
    });
  });
}

const STRANGERS = {
  'no token': async () => undefined,
  "the token of another world's owner": async () => (await (await server.world()).as('owner')).token,
};

for (const [what, tokenOf] of Object.entries(STRANGERS)) {
  describe(`someone with ${what}`, { concurrency: true }, () => {
    test('gets nothing from any route, and changes nothing', async () => {
      const [{ world, pathOf }, token] = [await furnished('admin'), await tokenOf()];
      const api = new Api(server.url, token);
      const before = await contentsOf(world);
      for (const [, method, route, body] of ROUTES) {
        const answer = await api.request(method, pathOf(route, body), body);
        if (!token || route.startsWith(W)) assertProblem(answer, 401, /token/);
        else if (method === 'POST') assertProblem(answer, 403, /admin/);
        else
          assert.deepEqual(
            answer.body.items.map(({ name }) => name === world.name),
            [false],
          );
      }
      assert.deepEqual(await contentsOf(world), before);
      await world.delete();
    });

    test('cannot join, and is not heard', async () => {
      const [room, token] = [await playroom(), await tokenOf()];
      const stranger = await Avatar.connect(room.world.streamUrl);
      const messages = [
        ...messagesFor(room).map(([, message]) => message),
        { type: 'join', token, name: 'X' },
      ];
      for (const message of messages) stranger.send(message);
      assert.equal((await stranger.waitFor(() => stranger.closed)).code, 4401);
      assert.deepEqual(
        stranger.messages.map(({ type, status }) => [type, status]),
        messages.map(() => ['error', 401]),
      );
      await room.witness.catchUp();
      assert.deepEqual(shownTo(room.witness), []);
      await room.world.delete();
    });
  });
}

test("a socket reaches no other world, even with the admin's token", async () => {
  const [home, { world, pathOf }] = [await server.world(), await furnished('admin')];
  const before = await contentsOf(world);
  for (const [avatar, expected] of [
    [await (await home.as('owner')).join(), 401],
    [await home.join(), 403],
  ]) {
    for (const [, method, route, body] of ROUTES) {
      if (!route.startsWith(W) || body instanceof Uint8Array) continue;
      const { status } = await avatar.request(method, pathOf(route), body);
      assert.equal(status, expected, `${method} ${route}`);
    }
  }
  assert.deepEqual(await contentsOf(world), before);
});
