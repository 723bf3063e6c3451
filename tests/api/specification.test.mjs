// Holds protocol/openapi.yaml and asyncapi.yaml to the real server.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import Ajv from 'ajv/dist/2020.js';
import { parse } from 'yaml';
import { ITEMS } from '../support/items.mjs';
import { arch, glb } from '../support/models.mjs';
import { repository } from '../support/paths.mjs';
import { Api } from '../support/rest.mjs';
import { fileServer } from '../support/server.mjs';
import { messageTypes, routeTable } from '../support/tables.mjs';
import { until } from '../support/wait.mjs';

const read = (file) => fs.readFileSync(path.join(repository, file), 'utf8');
const openapi = parse(read('protocol/openapi.yaml'));
const asyncapi = parse(read('protocol/asyncapi.yaml'));
const ajv = new Ajv({
  strict: false,
  validateFormats: false,
  schemas: { 'openapi.yaml': openapi, 'asyncapi.yaml': asyncapi },
});
const validators = new Map();
const server = await fileServer();

const operations = Object.entries(openapi.paths)
  .filter(([, item]) => !item.servers)
  .flatMap(([route, item]) =>
    Object.entries(item)
      .filter(([method]) => method !== 'parameters')
      .map(([method, operation]) => ({ route, method, ...operation })),
  );

/** Also fails on a member that the schema does not name, in `value` or in the items of its list. */
function assertConforms(value, $ref, what) {
  const check = (part, $ref) => {
    if (!validators.has($ref)) validators.set($ref, ajv.compile({ $ref, unevaluatedProperties: false }));
    const validate = validators.get($ref);
    assert.ok(validate(part), `${what}: ${JSON.stringify(validate.errors)} in ${JSON.stringify(part)}`);
  };
  check(value, $ref);
  for (const item of value.items ?? []) check(item, `${$ref}/properties/items/items`);
}

const pointer = (...parts) =>
  parts.map((part) => encodeURIComponent(`${part}`.replaceAll('/', '~1'))).join('/');

/** A world in which every list has something in it, and an avatar that has had every kind of message. */
async function busyWorld() {
  const world = await server.world({ spawn: [0, 0, 0.6], refinement: { trigger: 'off' } });
  const object = await world.place(arch());
  const [avatar, other] = [await world.join(), await world.join({ position: [5, 0, 5] })];
  await avatar.move([0, -1], 90);
  const [ball, talker] = await world.post('/objects', [
    {
      shape: { sphere: 0.1 },
      position: [0.5, 1, 1.5],
      body: 'dynamic',
      mass: 1,
      joint: { type: 'slider', limits: [-0.5, 0.5] },
    },
    {
      shape: { sphere: 1 },
      position: [-9, 0, 0],
      script: 'console.log("Hello");',
      appearance: { color: '#102030' },
    },
  ]);
  avatar.send({ type: 'grab', object: ball.id });
  other.send({ type: 'drag', object: talker.id });
  other.send({ type: 'drop' });
  other.send({ type: 'present', on: true });
  for (const type of ['view', 'point']) other.send({ type, position: [1, 2, 3], section: [0, 1, 0, 2] });
  const ids = { assets: object.asset, objects: object.id };
  for (const [collection, body] of Object.entries(ITEMS))
    ids[collection] = (await avatar.request('POST', `${world.base}/${collection}`, body)).body.id;
  await avatar.waitFor(() =>
    ['console', 'point', 'carrying'].every((type) => avatar.received(type).length > 0),
  );
  avatar.send({ type: 'ping', time: 1 });
  avatar.send('nonsense');
  await world.patch('', { paused: true });
  await avatar.waitFor(() => avatar.received('world').length > 0 && avatar.received('error').length > 0);
  await until(async () => (await world.list('/clusters')).length > 0);
  await Promise.all([avatar.close(), other.close()]);
  return { world, ids, avatar };
}

const { world, ids, avatar } = await busyWorld();

test('every route in the table is in the OpenAPI file, with its role, and no other', () => {
  const table = routeTable().map(({ method, route, role }) => `${method} ${route} ${role}`.toLowerCase());
  const described = operations.map((each) => `${each.method} ${each.route} ${each['x-role']}`);
  assert.deepEqual(table.sort(), described.sort());
});

test('every message that the server hears is in the AsyncAPI file, and no other', () => {
  const described = asyncapi.operations.fromClient.messages.map(({ $ref }) => $ref.split('/').at(-1));
  assert.deepEqual(messageTypes().sort(), described.sort());
});

test('every operation answers as the OpenAPI file says', async () => {
  const invite = await world.post('/invites', { role: 'visitor' });
  Object.assign(ids, { invites: invite.id, people: (await world.join()).id });
  const bodies = {
    createWorld: { name: 'described' },
    changeWorld: { ground: true },
    uploadWorld: await world.get('/file'),
    createInvite: { role: 'editor' },
    uploadAsset: glb(arch({ opening: 3 })),
    createObjects: { shape: { capsule: [1, 3] }, position: [9, 0, 0] },
    changeObject: { name: 'Gate' },
    sweep: { sweeps: [{ from: [0, 1, 5], to: [0, 1, 0], radius: 0.2, height: 1 }] },
    step: { ticks: 1 },
  };
  const deletions = operations.filter(({ method }) => method === 'delete').reverse();
  const inOrder = [...operations.filter(({ method }) => method !== 'delete'), ...deletions];
  for (const { route, method, operationId, responses } of inOrder) {
    const target = route
      .replace('{name}', operationId === 'uploadWorld' ? 'copy' : world.name)
      .replace('{id}', ids[route.split('/')[3]]);
    const query = operationId === 'uploadAsset' ? '?name=arch.glb' : '';
    const sent = ['post', 'patch'].includes(method)
      ? (bodies[operationId] ?? ITEMS[route.split('/')[3]])
      : undefined;
    const call = (api) => api.request(method.toUpperCase(), target + query, sent);
    assertConforms(
      (await call(new Api(server.url))).body,
      'openapi.yaml#/components/schemas/Problem',
      operationId,
    );

    const { status, headers, body } = await call(server.api);
    assert.ok(status < 300 && responses[status], `${operationId} gave ${status}: ${body.detail}`);
    assert.notEqual(body.items?.length, 0, operationId);
    if (headers.get('content-type') !== 'application/json') continue;
    const response = responses[status].$ref ?? `#/${pointer('paths', route, method, 'responses', status)}`;
    assertConforms(
      body,
      `openapi.yaml${response}/${pointer('content', 'application/json', 'schema')}`,
      operationId,
    );
  }
});

test('every message from the server is as the AsyncAPI file says', () => {
  const names = asyncapi.operations.toClient.messages.map(({ $ref }) => $ref.split('/').at(-1));
  const typeOf = ({ payload }) => (payload.allOf?.at(-1) ?? payload).properties.type.const;
  const described = new Map(names.map((name) => [typeOf(asyncapi.components.messages[name]), name]));
  assert.deepEqual(new Set(avatar.messages.map((message) => message.type)), new Set(described.keys()));
  assert.ok(avatar.received('state').some(({ entities }) => entities.some(({ kind }) => kind === 'body')));
  for (const message of avatar.messages) {
    const payload = `asyncapi.yaml#/components/messages/${described.get(message.type)}/payload`;
    assertConforms(message, payload, message.type);
  }
});
