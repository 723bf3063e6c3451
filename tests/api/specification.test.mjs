// Holds protocol/openapi.yaml and asyncapi.yaml to the real server.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import Ajv from 'ajv/dist/2020.js';
import { parse } from 'yaml';
import { arch, glb } from '../support/models.mjs';
import { repository } from '../support/paths.mjs';
import { Api } from '../support/rest.mjs';
import { fileServer } from '../support/server.mjs';
import { until } from '../support/wait.mjs';

const read = (file) => fs.readFileSync(path.join(repository, file), 'utf8');
const openapi = parse(read('protocol/openapi.yaml'));
const asyncapi = parse(read('protocol/asyncapi.yaml'));
const ajv = new Ajv({
  strict: false,
  validateFormats: false,
  schemas: { 'openapi.yaml': openapi, 'asyncapi.yaml': asyncapi },
});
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
  const check = (part, schema) => {
    const valid = ajv.validate({ ...schema, unevaluatedProperties: false }, part);
    assert.ok(valid, `${what}: ${JSON.stringify(ajv.errors)} in ${JSON.stringify(part)}`);
  };
  check(value, { $ref });
  for (const item of value.items ?? []) check(item, { $ref: `${$ref}/properties/items/items` });
}

const pointer = (...parts) =>
  parts.map((part) => encodeURIComponent(`${part}`.replaceAll('/', '~1'))).join('/');

/** A world in which every list has something in it, and an avatar that has had every kind of message. */
async function busyWorld() {
  const world = await server.world({ spawn: [0, 0, 0.6], refinement: { trigger: 'off' } });
  const object = await world.place(arch());
  const [avatar, other] = [await world.join(), await world.join({ position: [5, 0, 5] })];
  await avatar.move([0, -1], 90);
  await avatar.request('GET', `${world.base}/objects/${object.id}`);
  avatar.send({ type: 'ping', time: 1 });
  avatar.send('nonsense');
  await world.patch('', { paused: true });
  await avatar.waitFor(() => avatar.received('world').length > 0 && avatar.received('error').length > 0);
  await until(async () => (await world.list('/clusters')).length > 0);
  await Promise.all([avatar.close(), other.close()]);
  return { world, object, avatar };
}

const { world, object, avatar } = await busyWorld();

test('every route in the table is in the OpenAPI file, with its role, and no other', () => {
  const rows = read('server/api/routes.c').matchAll(/\{"([A-Z]+)", (W)? ?(?:"(.*?)")?, FF_(\w+),/g);
  const table = [...rows].map(([, method, inWorld, rest, role]) =>
    `${method} ${inWorld ? '/worlds/{name}' : ''}${rest ?? ''} ${role}`.toLowerCase(),
  );
  const described = operations.map((each) => `${each.method} ${each.route} ${each['x-role']}`);
  assert.deepEqual(table.sort(), described.sort());
});

test('every operation answers as the OpenAPI file says', async () => {
  const invite = await world.post('/invites', { role: 'visitor' });
  const ids = { invites: invite.id, assets: object.asset, objects: object.id };
  const bodies = {
    createWorld: { name: 'described' },
    changeWorld: { ground: true },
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
    const target = route.replace('{name}', world.name).replace('{id}', ids[route.split('/')[3]]);
    const query = operationId === 'uploadAsset' ? '?name=arch.glb' : '';
    const call = (api) => api.request(method.toUpperCase(), target + query, bodies[operationId]);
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
  const described = asyncapi.operations.toClient.messages.map(({ $ref }) => $ref.split('/').at(-1));
  assert.deepEqual(new Set(avatar.messages.map((message) => message.type)), new Set(described));
  for (const message of avatar.messages)
    assertConforms(message, `asyncapi.yaml#/components/messages/${message.type}/payload`, message.type);
});
