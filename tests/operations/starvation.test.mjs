// More slow and idle peers than the server has room for, of each kind, on loopback.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import net from 'node:net';
import { test } from 'node:test';
import { readMetrics } from '../support/metrics.mjs';
import { fileServer } from '../support/server.mjs';
import { until } from '../support/wait.mjs';

const ROOM = 64;
const server = await fileServer({ flags: ['--max-connections', `${ROOM}`, '--max-json', '256KiB'] });
const world = await server.world();
const post = (size) =>
  `POST /api/v1${world.base}/sweeps HTTP/1.1\r\nAuthorization: Bearer ${world.token}\r\nContent-Length: ${size}\r\n\r\n`;
const HANDSHAKE = `GET /api/v1${world.base}/stream HTTP/1.1\r\nUpgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Version: 13\r\nSec-WebSocket-Key: ${'A'.repeat(22)}==\r\n\r\n`;

async function crowdOf(t, count, text) {
  const peers = [];
  t.after(() => {
    for (const peer of peers) peer.destroy();
  });
  for (let i = 0; i < count; i++) {
    const peer = net.connect(server.port, '127.0.0.1').on('error', () => {});
    peers.push(peer);
    await once(peer, 'connect');
    peer.write(text);
  }
  return peers;
}

const KINDS = {
  'say nothing': '',
  'stop within a head': 'GET / HTTP/1.1\r\nHost: ',
  'stop within a body': `${post(1000)}{"sweeps"`,
  'never read their answers': 'GET /footfall.wasm HTTP/1.1\r\n\r\n'.repeat(200),
  'open a WebSocket and never join': HANDSHAKE,
};

for (const [what, text] of Object.entries(KINDS)) {
  test(`peers that ${what} keep nobody out`, async (t) => {
    const walker = await world.join();
    await crowdOf(t, 3 * ROOM, text);
    const newcomer = await world.join();
    assert.equal((await newcomer.request('POST', `${world.base}/chat`, { text: 'Hello' })).status, 201);
    await walker.move([1, 0], 3);
    assert.ok((await readMetrics(server)).footfall_http_connections <= ROOM);
    await Promise.all([walker.close(), newcomer.close()]);
  });
}

/** Everything that these peers have been sent so far. */
function listenTo(peers) {
  const heard = peers.map(() => '');
  for (const [i, peer] of peers.entries()) {
    peer.on('data', (bytes) => {
      heard[i] += bytes;
    });
  }
  return (pattern) => heard.filter((text) => pattern.test(text)).length;
}

test('sockets that have not joined are bounded, the oldest going first', async (t) => {
  const count = listenTo(await crowdOf(t, ROOM + 10, HANDSHAKE));
  await until(() => count(/--max-connections/) === 10);
});

test('unfinished bodies cannot fill the memory', async (t) => {
  const count = listenTo(await crowdOf(t, 40, post(256 << 10) + ' '.repeat(255 << 10)));
  await until(() => count(/^HTTP\/1.1 429/) === 8);
  const sweeps = Array(3000).fill({ from: [0, 1, 0], to: [0, -1, 0] });
  const answers = await Promise.all(Array.from({ length: 8 }, () => world.post('/sweeps', { sweeps })));
  assert.ok(answers.every(({ results }) => results.length === sweeps.length));
});
