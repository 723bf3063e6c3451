import assert from 'node:assert/strict';
import { test } from 'node:test';
import { exchangeRaw } from '../support/raw.mjs';
import { assertProblem } from '../support/rest.mjs';
import { fileServer } from '../support/server.mjs';

const server = await fileServer();

const head = (line, ...headers) =>
  [`${line} HTTP/1.1`, 'Host: test', `Authorization: Bearer ${server.token}`, ...headers, '', ''].join(
    '\r\n',
  );
const post = (path, body) => head(`POST /api/v1${path}`, `Content-Length: ${body.length}`) + body;
const statuses = (answers) => answers.map((answer) => answer.status);

test('pipelined requests take effect and are answered in order', async () => {
  const answers = await exchangeRaw(
    server.port,
    post('/worlds', '{"name":"piped"}') +
      post('/worlds/piped/objects', '{"shape":{"sphere":1},"name":"first"}') +
      post('/worlds/piped/objects', '{"shape":') +
      post('/worlds/nowhere/objects', '{}') +
      head('GET /api/v1/worlds/piped/objects') +
      head('DELETE /api/v1/worlds/piped') +
      head('GET /api/v1/worlds/piped'),
  );
  assert.deepEqual(statuses(answers), [201, 201, 400, 404, 200, 204, 404]);
  assert.equal(JSON.parse(answers[4].body).items[0].name, 'first');
});

test('a chunked body is read', async () => {
  const chunks = ['{"na', 'me":"chu', 'nked"}', ''].map(
    (text) => `${text.length.toString(16)}\r\n${text}\r\n`,
  );
  const request = head('POST /api/v1/worlds', 'Transfer-Encoding: chunked') + chunks.join('');
  const [answer] = await exchangeRaw(server.port, request);
  assert.equal(answer.status, 201);
  assert.equal(JSON.parse(answer.body).name, 'chunked');
});

test('a bodiless POST is refused at once, and the connection goes on', async () => {
  const world = await server.world();
  const requests = ['POST /api/v1/worlds', `POST /api/v1${world.base}/assets?name=a.glb`, 'GET /healthz'];
  const [json, upload, health] = await exchangeRaw(server.port, requests.map((line) => head(line)).join(''));
  for (const answer of [json, upload]) {
    assert.ok([400, 422].includes(answer.status), answer.body);
    assert.match(JSON.parse(answer.body).detail, /empty|body/i);
  }
  assert.equal(health.status, 200);
});

test('a client that waits for 100 Continue gets it', async () => {
  const body = '{"name":"continued"}';
  const request = head('POST /api/v1/worlds', 'Expect: 100-continue', `Content-Length: ${body.length}`);
  assert.deepEqual(statuses(await exchangeRaw(server.port, request + body)), [100, 201]);
});

test('HEAD is GET without the body', async () => {
  const answer = await server.api.request('HEAD', '/worlds');
  assert.equal(answer.status, 200);
  assert.equal(answer.body.length, 0);
});

test('unknown routes and methods are problems', async () => {
  const world = await server.world();
  for (const path of ['/nothing', '/objects/1/nothing', '/objects/x', '/objects/%00', '/objects/%ff'])
    assertProblem(await world.request('GET', path), 404);
  assertProblem(await server.api.request('GET', '/nothing'), 404);
  const answer = await world.request('PUT', '/objects', {});
  assertProblem(answer, 405);
  assert.deepEqual(
    answer.headers
      .get('allow')
      .match(/GET|POST|DELETE/g)
      .sort(),
    ['GET', 'POST'],
  );
});

test('the health check and the page need no token', async () => {
  assert.equal((await fetch(`${server.url}/healthz`)).status, 200);
  const page = await fetch(server.url);
  assert.match(await page.text(), /<title>[^<]*Footfall/);
  assert.match(page.headers.get('content-security-policy'), /default-src 'none'/);
  assert.equal((await fetch(`${server.url}/footfall.wasm`)).headers.get('content-type'), 'application/wasm');
});
