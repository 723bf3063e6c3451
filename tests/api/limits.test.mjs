import assert from 'node:assert/strict';
import { test } from 'node:test';
import { zipSync } from 'fflate';
import { Avatar } from '../support/avatar.mjs';
import { arch, box, glb, merge } from '../support/models.mjs';
import { exchangeRaw } from '../support/raw.mjs';
import { assertProblem } from '../support/rest.mjs';
import { fileServer, testServer } from '../support/server.mjs';
import { until } from '../support/wait.mjs';

const limits = {
  upload: '64KiB',
  json: '4KiB',
  message: 2048,
  triangles: 40,
  nesting: 4,
  coordinate: 100,
  avatars: 2,
  objects: 3,
  unpacked: '128KiB',
};
const server = await fileServer({
  flags: Object.entries(limits).flatMap(([name, value]) => [`--max-${name}`, `${value}`]),
});

test('the default limits are as documented, and refuse before the body is sent', async (t) => {
  const plain = await testServer(t);
  const world = await plain.world();
  for (const [route, mebibytes] of [
    ['/assets?name=a.glb', 256],
    ['/objects', 8],
  ]) {
    const headers = `Authorization: Bearer ${plain.token}\r\nContent-Length: ${mebibytes * 2 ** 20 + 1}`;
    const [answer] = await exchangeRaw(
      plain.port,
      `POST /api/v1${world.base}${route} HTTP/1.1\r\n${headers}\r\n\r\n`,
    );
    assert.equal(answer.status, 413);
    assert.match(answer.body, new RegExp(`${mebibytes * 2 ** 20} bytes`));
  }
  await world.post('/objects', { shape: { sphere: 1 }, position: [15_990, 0, -15_990] });
  assertProblem(
    await world.request('POST', '/objects', { shape: { sphere: 1 }, position: [16_400, 0, 0] }),
    422,
    /16/,
  );
});

test('an upload', async () => {
  const world = await server.world();
  assertProblem(await world.request('POST', '/assets?name=a.glb', Buffer.alloc(65_537)), 413, /max-upload/);
});

test('what an upload unpacks to', async () => {
  const world = await server.world();
  const zip = zipSync({ 'a.obj': Buffer.from('v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n'.padEnd(200_000)) });
  assertProblem(await world.request('POST', '/assets?name=a.zip', zip), 413, /max-unpacked/);
});

test('objects a world', async () => {
  const world = await server.world();
  const balls = (count) => Array(count).fill({ shape: { sphere: 1 } });
  await world.post('/objects', balls(2));
  assertProblem(await world.request('POST', '/objects', balls(2)), 422, /max-objects/);
  await world.post('/objects', balls(1));
});

test('triangles', async () => {
  const world = await server.world();
  await world.upload('a.glb', glb(arch()));
  const more = glb(merge(arch(), box([5, 0, 0], [6, 1, 1])));
  const answer = await world.request('POST', '/assets?name=b.glb', more);
  assertProblem(answer, answer.status === 413 ? 413 : 422, /40.*triangles|triangles.*40/);
});

test('a JSON body, to the byte', async () => {
  const world = await server.world();
  await world.post('/objects', '{"shape":{"sphere":1}}'.padEnd(4096));
  assertProblem(
    await world.request('POST', '/objects', '{"shape":{"sphere":1}}'.padEnd(4097)),
    413,
    /max-json/,
  );
});

test('nesting', async () => {
  assertProblem(await server.api.request('POST', '/worlds', [[[[[]]]]]), 422, /4/);
});

test('coordinates, wherever they are given', async () => {
  const world = await server.world();
  const far = [0, 0, -101];
  const { id } = await world.post('/objects', { shape: { sphere: 1 } });
  assertProblem(await world.request('POST', '/objects', { shape: { sphere: 1 }, position: far }), 422, /100/);
  assertProblem(await world.request('PATCH', `/objects/${id}`, { position: far }), 422, /100/);
  assertProblem(await world.request('PATCH', `/objects/${id}`, { scale: [1e30, 1, 1] }), 422);
  assertProblem(await world.request('PATCH', '', { spawn: far }), 422, /100/);
  const avatar = await Avatar.connect(world.streamUrl);
  avatar.send({ type: 'join', token: world.token, name: 'Far', position: far });
  assert.match((await avatar.next('error')).detail, /100/);
  await avatar.close();
});

test('a message', async () => {
  const avatar = await (await server.world()).join();
  avatar.send('{"type":"ping","time":1}'.padEnd(2048));
  await avatar.next('pong');
  avatar.send('{"type":"ping","time":1}'.padEnd(2049));
  assert.equal((await avatar.waitFor(() => avatar.closed)).code, 1009);
  assert.deepEqual(
    avatar.received('error').map(({ status, detail }) => [status, /max-message/.test(detail)]),
    [[413, true]],
  );
});

test('avatars a world, with room again when one leaves', async () => {
  const world = await server.world();
  const [first, second] = [await world.join(), await world.join()];
  await assert.rejects(world.join(), /4429.*max-avatars/);
  await (await (await server.world()).join()).close();
  await first.close();
  await until(async () => (await world.get()).avatars === 1);
  await Promise.all([(await world.join()).close(), second.close()]);
});
