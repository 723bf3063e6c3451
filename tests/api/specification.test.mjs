// Holds protocol/openapi.yaml to the real server.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { furnishedWorld } from '../support/furnished.mjs';
import { arch } from '../support/models.mjs';
import { Api } from '../support/rest.mjs';
import { fileServer } from '../support/server.mjs';
import { routeTable } from '../support/tables.mjs';
import { until } from '../support/wait.mjs';
import { everyCall, worldForCalls } from './support/calls.mjs';
import { assertConforms, asyncapi, openapi } from './support/schemas.mjs';

const server = await fileServer();
const LOG = ['/contacts', '/clusters', '/heat', '/history'];

const pointer = (...parts) =>
  parts.map((part) => encodeURIComponent(`${part}`.replaceAll('/', '~1'))).join('/');
const JSON_SCHEMA = pointer('content', 'application/json', 'schema');
const resolve = (node) =>
  node.$ref
    ?.split('/')
    .slice(1)
    .reduce((at, key) => at[key], openapi) ?? node;

const operations = Object.entries(openapi.paths).flatMap(([route, { parameters, servers, ...methods }]) =>
  Object.entries(methods).map(([method, operation]) => ({
    ...operation,
    route,
    method: method.toUpperCase(),
    pattern: new RegExp(`^${route.replaceAll(/\{\w+\}/g, '[^/]+')}$`),
    address: `#/${pointer('paths', route, method)}`,
    isInApi: !servers,
  })),
);

/** Checks what is sent against its operation, and gives that. */
function assertCallConforms(method, target, body) {
  const [path, query] = target.split('?');
  const operation = operations.find((each) => each.method === method && each.pattern.test(path));
  const { operationId, parameters = [], requestBody, address } = operation;
  const known = parameters.map((parameter) => resolve(parameter).name);
  for (const name of new URLSearchParams(query).keys())
    assert.ok(known.includes(name), `${operationId}: ${name}`);
  assert.equal(body !== undefined, requestBody !== undefined, operationId);
  if (body && !(body instanceof Uint8Array))
    assertConforms(body, `openapi.yaml${address}/requestBody/${JSON_SCHEMA}`, `The body of ${operationId}`);
  return operation;
}

function assertAnswerConforms({ operationId, responses, address }, { status, headers, body }) {
  assert.ok(status < 300 && responses[status], `${operationId} gave ${status}: ${body.detail}`);
  const type = headers.get('content-type')?.split(';')[0];
  const { content } = resolve(responses[status]);
  assert.ok(content ? type in content : !type, `${operationId} gave ${type}`);
  if (type !== 'application/json') return;
  const response = responses[status].$ref ?? `${address}/responses/${status}`;
  assertConforms(body, `openapi.yaml${response}/${JSON_SCHEMA}`, operationId);
}

/** Makes a call as the admin, checks both it and its answer, and gives the answer's body. */
async function described(method, target, body) {
  const answer = await server.api.request(method, target, body);
  assertAnswerConforms(assertCallConforms(method, target, body), answer);
  return answer.body;
}

test('every route in the table is in the OpenAPI file, with its role, and no other', () => {
  const table = routeTable().map(({ method, route, role }) => `${method} ${route} ${role}`);
  const inApi = operations.filter(({ isInApi }) => isInApi);
  assert.deepEqual(
    table.sort(),
    inApi.map((each) => `${each.method} ${each.route} ${each['x-role']}`).sort(),
  );
  assert.equal(new Set(operations.map(({ operationId }) => operationId)).size, operations.length);
});

test('no description is cut short by a comma between braces, which leaves a key with no value', () => {
  const refuseNull = function (key, value) {
    assert.ok(value !== null || Array.isArray(this), key);
    return value;
  };
  JSON.stringify([openapi, asyncapi], refuseNull);
});

test('every operation answers as the OpenAPI file says', async () => {
  const { pathOf } = await worldForCalls(server, 'admin');
  for (const call of await everyCall(server)) {
    const { method, route, body } = call;
    const refusal = await new Api(server.url).request(method, pathOf(call), body);
    assertConforms(refusal.body, 'openapi.yaml#/components/schemas/Problem', route);
    const { items } = await described(method, pathOf(call), body);
    if (!LOG.some((list) => route.endsWith(list))) assert.notEqual(items?.length, 0, route);
  }
});

test('so do those that need no token', async () => {
  for (const operation of operations.filter(({ isInApi }) => !isInApi)) {
    const response = await fetch(server.url + operation.route);
    const { status, headers } = response;
    const body = await (headers.get('content-type') === 'application/json'
      ? response.json()
      : response.text());
    assertAnswerConforms(operation, { status, headers, body });
  }
});

test('every kind of object, exercise and attempt is as it says, in every format', async () => {
  const { world, posted, paths } = await furnishedWorld(server, 'furnished');
  for (const [path, body] of posted) assertCallConforms('POST', world.base + path, body);
  const examples = (await world.list('/exercise-examples')).map(
    ({ id }) => `/exercise-examples/${id}?level=2`,
  );
  const formats = [
    '/contacts?format=csv&bom=true',
    '/attempts?format=csv&order=desc',
    '/attempts?format=xapi&person=me',
    ...paths.filter((path) => /(map|surface)$/.test(path)).map((path) => `${path}?format=glb`),
  ];
  for (const path of [...paths, ...examples, ...formats]) await described('GET', world.base + path);
  await world.delete();
});

test('the log and a script report are as it says, with something in them', async () => {
  const world = await server.world({ spawn: [0, 0, 0.6], refinement: { trigger: 'off' } });
  const gate = await world.place(arch(), { script: 'console.log("Hello");' });
  await (await world.join()).move([0, -1], 90);
  for (const list of LOG) await until(async () => (await described('GET', world.base + list)).items.length);
  await until(async () => (await described('GET', `${world.base}/objects/${gate.id}/script`)).console.length);
  await world.delete();
});
