// Holds protocol/asyncapi.yaml to the real server.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Avatar } from '../support/avatar.mjs';
import { ITEMS } from '../support/items.mjs';
import { arch } from '../support/models.mjs';
import { fileServer } from '../support/server.mjs';
import { messageTypes } from '../support/tables.mjs';
import { CLIP, CROWD, ORGAN, placePatient, TRAINEE_KEY } from './support/calls.mjs';
import { assertConforms, asyncapi } from './support/schemas.mjs';

const server = await fileServer();

/** The names of an operation's messages, by their types. */
function messagesOf(operation) {
  const names = asyncapi.operations[operation].messages.map(({ $ref }) => $ref.split('/').at(-1));
  const typeOf = ({ payload }) => (payload.allOf?.at(-1) ?? payload).properties.type.const;
  return new Map(names.map((name) => [typeOf(asyncapi.components.messages[name]), name]));
}

function assertAllDescribed(messages, operation) {
  const described = messagesOf(operation);
  assert.deepEqual(new Set(messages.map(({ type }) => type)), new Set(described.keys()));
  for (const message of messages)
    assertConforms(
      message,
      `asyncapi.yaml#/components/messages/${described.get(message.type)}/payload`,
      message.type,
    );
}

const hasHad = (client, ...types) =>
  client.waitFor(() => types.every((type) => client.received(type).length > 0), `${types}`);

async function walkAndHandle(world, avatar) {
  await avatar.move([0, -1], 30);
  const [ball, talker] = await world.post('/objects', [
    { shape: { sphere: 0.1 }, position: [0.5, 1, 1.5], body: 'dynamic', mass: 1, joint: { type: 'slider' } },
    { shape: { sphere: 0.2 }, position: [-2, 0, 2], script: 'console.log("Hello"); function onUse() {}' },
  ]);
  avatar.send({ type: 'grab', object: ball.id });
  avatar.send({ type: 'use', object: talker.id });
  await hasHad(avatar, 'contact', 'carrying', 'console');
  avatar.send({ type: 'release', speed: 1 });
}

async function present(world, avatar, other) {
  const patient = await placePatient(world);
  other.send({ type: 'drag', object: patient.id, pose: ITEMS.poses.pose });
  other.send({ type: 'drop' });
  other.send({ type: 'present', on: true });
  other.send({ type: 'view', position: [1, 2, 3], section: [0, 1, 0, 2] });
  other.send({ type: 'point', position: [1, 2, 3] });
  for (const [collection, body] of Object.entries(ITEMS))
    await avatar.request('POST', `${world.base}/${collection}`, body);
  await hasHad(avatar, 'drag', 'point');
}

/** A live attempt of each kind. The tool is pressed into a corner of the ground and a wall. */
async function train(world, avatar) {
  await world.post('/objects', [ORGAN, { shape: { box: [0.2, 1, 1] }, position: [3.1, 0.5, 3] }]);
  avatar.send({ type: 'trainee', key: TRAINEE_KEY });
  avatar.send({ type: 'device', device: { kind: 'detector', radius: 0.01, aids: { tremor: false } } });
  const [start, corner] = [
    [2.95, 0.05, 3],
    [3.01, -0.01, 3],
  ];
  for (const spec of [
    { kind: 'trace', path: [start, [2, 0.05, 3]], width: 0.4, tolerance: 0.01, aids: { guidance: 1 } },
    { kind: 'transfer', pieces: 1 },
    { kind: 'palpation' },
    { kind: 'sweep', colour: true, origin: [3, 0, 3], targets: [{ position: [3, 0, 3] }] },
  ]) {
    const { id } = await world.post('/exercises', spec);
    await avatar.request('POST', `${world.base}/exercises/${id}/start`, {});
    avatar.send({ type: 'pose', seq: 1, position: start, lift: true });
    avatar.send({ type: 'pose', seq: 2, position: corner, rotation: [0, 0, 0, 1], buttons: 1 });
    avatar.send({ type: 'pose', seq: 3, position: start, hand: 1, time: 1 });
    await avatar.next('progress', ({ attempts }) => attempts[0].exercise === id && attempts[0].tools.length);
  }
  avatar.send({ type: 'mark' });
  await avatar.next('progress', ({ attempts }) => attempts[0].marks.length);
  await hasHad(avatar, 'signal', 'tissue');
  await world.delete(`/trainees/me?trainee=${TRAINEE_KEY}`);
}

async function pairPhone(world, page) {
  const [code, key] = ['a-code-that-the-page-shows', 'a-key-that-the-phone-keeps'];
  page.send({ type: 'pair', code });
  await hasHad(page, 'pairing');
  const phone = await Avatar.connect(world.streamUrl);
  phone.send({ type: 'remote', code, key });
  phone.send({ type: 'remote', steer: { u: 0.2, v: 0.4, depth: 0, buttons: 1 } });
  await hasHad(page, 'steer');
  page.send({ type: 'buzz', strength: 0.5 });
  await hasHad(phone, 'buzz');
  return phone;
}

test('every message that the server hears is in the AsyncAPI file, and no other', () => {
  assert.deepEqual(messageTypes().sort(), [...messagesOf('fromClient').keys()].sort());
});

test('every message, each way, is as the AsyncAPI file says', async (t) => {
  const sending = t.mock.method(Avatar.prototype, 'send');
  const world = await server.world({ spawn: [0, 0, 0.6], refinement: { trigger: 'off' } });
  await world.place(arch());
  const avatar = await world.join();
  const other = await world.join({ position: [5, 0, 5], device: { kind: 'stylus', radius: 0.005 } });
  avatar.send({ type: 'watch', pedestrians: true, tools: true, exercises: true, tissue: true });
  await avatar.catchUp();
  other.send({ type: 'pose', seq: 1, position: [5, 1, 4] });
  await hasHad(avatar, 'tools');
  await Promise.all([world.post('/crowds', CROWD), world.post('/walks', CLIP)]);
  await walkAndHandle(world, avatar);
  await present(world, avatar, other);
  await train(world, avatar);
  const phone = await pairPhone(world, avatar);
  await world.patch('', { paused: true });
  await avatar.catchUp();
  assert.deepEqual([...avatar.received('error'), ...other.received('error')], []);
  avatar.socket.send('nonsense');
  await hasHad(avatar, 'world', 'error');

  assertAllDescribed(
    sending.mock.calls.map((call) => call.arguments[0]),
    'fromClient',
  );
  assertAllDescribed([...avatar.messages, ...phone.messages], 'toClient');
  const kinds = avatar.received('state').flatMap(({ entities }) => entities.map(({ kind }) => kind));
  assert.deepEqual(new Set(kinds), new Set(['avatar', 'object', 'body', 'pedestrian']));
  for (const member of ['plane', 'planes', 'aids', 'hand', 'object'])
    assert.ok(
      avatar.received('force').some((force) => member in force),
      member,
    );
});
