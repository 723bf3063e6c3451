// Every route and every message, tried by everyone.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { Avatar } from '../support/avatar.mjs';
import { Api, assertProblem } from '../support/rest.mjs';
import { fileServer } from '../support/server.mjs';
import { messageTypes, routeTable } from '../support/tables.mjs';
import { everyCall, W, worldForCalls } from './support/calls.mjs';

const server = await fileServer();
const ROLES = ['visitor', 'editor', 'owner', 'admin'];
const CALLS = await everyCall(server);
const CODE = 'a-code-that-the-page-shows';
const allows = (role, least) => ROLES.indexOf(role) >= ROLES.indexOf(least);

/** The least role and the message, in an order in which each succeeds. */
const messagesFor = ({ ball, bell, lane }) => [
  ['visitor', { type: 'input', seq: 1, move: [0, 0] }],
  ['visitor', { type: 'watch', contacts: 'none' }],
  ['visitor', { type: 'ping', time: 0 }],
  ['visitor', { type: 'use', object: bell.id }],
  ['visitor', { type: 'grab', object: ball.id }],
  ['visitor', { type: 'release' }],
  ['visitor', { type: 'trainee', key: 'a-key-of-their-own' }],
  ['visitor', { type: 'device', device: { kind: 'detector', radius: 0.01 } }],
  ['visitor', { type: 'request', id: 'start', method: 'POST', path: `${lane}/start`, body: {} }],
  ['visitor', { type: 'pose', seq: 1, position: [5, 0.05, 5] }],
  ['visitor', { type: 'mark' }],
  ['visitor', { type: 'pair', code: CODE }],
  ['visitor', { type: 'buzz', strength: 1 }],
  ['visitor', { type: 'point', position: [0, 0, 0] }],
  ['editor', { type: 'drag', object: ball.id, position: [1, 1, 1] }],
  ['editor', { type: 'drop', object: ball.id }],
  ['editor', { type: 'present', on: true }],
  ['editor', { type: 'view', position: [0, 1, 0], yaw: 0, pitch: 0 }],
];

async function playroom() {
  const world = await server.world({ paused: true });
  const [ball, bell] = await world.post('/objects', [
    { shape: { sphere: 0.1 }, position: [0, 0.1, -1], body: 'dynamic', mass: 1 },
    { shape: { sphere: 0.1 }, position: [1, 1, -1], script: 'function onUse() {}' },
  ]);
  const { id } = await world.post('/exercises', { kind: 'sweep', origin: [5, 0, 5] });
  const lane = `${world.base}/exercises/${id}`;
  return { world, ball, bell, lane, witness: await world.join({ position: [3, 0, 3] }) };
}

const LISTS = CALLS.filter(({ method, route }) => method === 'POST' && route.startsWith(W))
  .map(({ route }) => route.slice(W.length))
  .filter((list) => CALLS.some(({ route }) => route === `${W}${list}/{id}`));
const contentsOf = (world) =>
  Promise.all(['', '/people', '/attempts', ...LISTS].map((list) => world.get(list)));
const shownTo = ({ messages }) =>
  messages.map(({ type }) => type).filter((type) => !['welcome', 'state', 'pong'].includes(type));

test('the tables here miss no route and no message', () => {
  assert.deepEqual(
    CALLS.map(({ method, route }) => `${method} ${route}`).sort(),
    routeTable()
      .map(({ method, route }) => `${method} ${route}`)
      .sort(),
  );
  const tried = messagesFor({ ball: {}, bell: {} }).map(([, { type }]) => type);
  assert.deepEqual(['join', 'remote', ...tried].sort(), messageTypes().sort());
});

for (const role of ROLES) {
  describe(`the ${role}`, { concurrency: true }, () => {
    test('may call their routes and no others', async () => {
      const { world, token, pathOf } = await worldForCalls(server, role);
      const api = new Api(server.url, token);
      const before = await contentsOf(world);
      for (const call of CALLS.filter(({ least }) => !allows(role, least)))
        assertProblem(await api.request(call.method, pathOf(call), call.body), 403, new RegExp(call.least));
      assert.deepEqual(await contentsOf(world), before);
      for (const call of CALLS.filter(({ least }) => allows(role, least))) {
        const { method, route, body } = call;
        const answer = await api.request(method, pathOf(call), body);
        assert.ok(answer.status < 300, `${method} ${route}: ${answer.status} ${answer.body.detail}`);
      }
    });

    test('has the same rights over the socket, for the JSON routes of its own world', async () => {
      const { world, token, pathOf } = await worldForCalls(server, role);
      const avatar = await world.withToken(token).join();
      for (const call of CALLS) {
        const { least, method, route, body } = call;
        const isFile = body instanceof Uint8Array || /(model|file|rig|vertices|trajectories)$/.test(route);
        const refused = !allows(role, least) || !route.startsWith(W);
        if (!refused && method === 'DELETE' && route === W) break;
        const { status } = await avatar.request(method, pathOf(call), isFile ? undefined : body);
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
        if (message.type === 'pose') await avatar.waitFor(() => avatar.received('attempt').length);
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
      const [{ world, pathOf }, token] = [await worldForCalls(server, 'admin'), await tokenOf()];
      const api = new Api(server.url, token);
      const before = await contentsOf(world);
      for (const call of CALLS) {
        const { least, method, route, body } = call;
        const answer = await api.request(method, pathOf(call), body);
        if (!token || route.startsWith(W)) assertProblem(answer, 401, /token/);
        else if (least === 'admin') assertProblem(answer, 403, /admin/);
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
        { type: 'remote', steer: { u: 1 } },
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

test('a paired phone may steer, and say nothing else', async () => {
  const room = await playroom();
  await room.witness.refusalsOf({ type: 'pair', code: CODE });
  const phone = await Avatar.connect(room.world.streamUrl);
  const messages = messagesFor(room).map(([, message]) => message);
  phone.send({ type: 'remote', code: CODE, key: 'a-key-that-the-phone-keeps' });
  for (const message of [{ type: 'remote', steer: { u: 1 } }, ...messages]) phone.send(message);
  await phone.waitFor(() => phone.messages.length > messages.length);
  assert.deepEqual(
    phone.messages.map(({ type, status }) => status ?? type),
    ['paired', ...messages.map(() => 401)],
  );
  await room.witness.catchUp();
  assert.deepEqual(shownTo(room.witness), ['pairing', 'phone', 'steer']);
  await room.world.delete();
});

test("a socket reaches no other world, even with the admin's token", async () => {
  const [home, { world, pathOf }] = [await server.world(), await worldForCalls(server, 'admin')];
  const before = await contentsOf(world);
  for (const [avatar, expected] of [
    [await (await home.as('owner')).join(), 401],
    [await home.join(), 403],
  ]) {
    for (const call of CALLS) {
      const { method, route, body } = call;
      if (!route.startsWith(W) || body instanceof Uint8Array) continue;
      const { status } = await avatar.request(method, pathOf(call), body);
      assert.equal(status, expected, `${method} ${route}`);
    }
  }
  assert.deepEqual(await contentsOf(world), before);
});
