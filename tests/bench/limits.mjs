// Each default limit, passed by a little and by a lot, on a server whose address space is capped.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import http from 'node:http';
import { json } from 'node:stream/consumers';
import { Zip, ZipDeflate } from 'fflate';
import WebSocket from 'ws';
import { memory } from '../network/usage.mjs';
import { Avatar } from '../support/avatar.mjs';
import { arch, packGlb } from '../support/models.mjs';
import { startServer } from '../support/server.mjs';
import { readOptions } from './support/options.mjs';
import { fixed, mebibytes, printTable } from './support/table.mjs';

const { cap } = readOptions('Limits', { cap: [1024, 'MiB of address space, for the server and each child'] });
const MIB = 2 ** 20;
const server = await startServer();
execFileSync('prlimit', [`--pid=${server.child.pid}`, `--as=${cap * MIB}`]);
const world = await server.world();

const refusalOf = ({ status, body }) => ({ status, detail: body.detail });
const post = (path, body) => async () => refusalOf(await world.request('POST', path, body));

/** Sends spaces until it is answered, with their number announced or not. */
const flood = (path, size, announce) => () =>
  new Promise((resolve, reject) => {
    const headers = { authorization: `Bearer ${world.token}`, ...(announce && { 'content-length': size }) };
    const request = http.request(
      `${server.url}/api/v1${world.base}${path}`,
      { method: 'POST', headers },
      async (answer) => {
        resolve(refusalOf({ status: answer.statusCode, body: await json(answer) }));
        request.destroy();
      },
    );
    const piece = Buffer.alloc(MIB, ' ');
    const send = (left) => left > 0 && request.write(piece, (error) => error || send(left - MIB));
    request.on('error', reject);
    send(size);
  });

function zipOfSpaces(size) {
  const pieces = [];
  const zip = new Zip((_, piece) => pieces.push(piece));
  const entry = new ZipDeflate('room.obj', { level: 1 });
  zip.add(entry);
  const spaces = Buffer.alloc(MIB, ' ');
  for (let left = size; left > 0; left -= MIB) entry.push(spaces, left <= MIB);
  zip.end();
  return Buffer.concat(pieces);
}

/** A small file that draws one mesh of 30,000 triangles very many times. */
function copiesOfAMesh(copies) {
  const { positions } = arch();
  const corners = Float32Array.from({ length: 270_000 }, (_, i) => positions[i % positions.length]);
  const nodes = Array.from({ length: copies }, (_, i) => ({ mesh: 0, translation: [i % 100, 0, i / 100] }));
  const document = {
    asset: { version: '2.0' },
    scenes: [{ nodes: [...nodes.keys()] }],
    nodes,
    meshes: [{ primitives: [{ attributes: { POSITION: 0 } }] }],
    accessors: [{ bufferView: 0, componentType: 5126, type: 'VEC3', count: corners.length / 3 }],
    bufferViews: [{ buffer: 0, byteLength: corners.byteLength }],
    buffers: [{ byteLength: corners.byteLength }],
  };
  return packGlb(document, Buffer.from(corners.buffer));
}

async function longMessage(size) {
  const avatar = await world.join();
  return () => {
    avatar.send(' '.repeat(size));
    return avatar.next('error');
  };
}

async function oneAvatarTooMany() {
  const full = await server.world({ paused: true });
  const sockets = [];
  // Out of each other's sight, so that the wait is for the refusal and not for their states.
  const enter = async (i) => {
    const socket = new WebSocket(full.streamUrl, 'footfall.v1.binary');
    sockets.push(socket);
    await once(socket, 'open');
    const position = [(i % 100) * 300 - 15_000, 0, Math.floor(i / 100) * 300 - 15_000];
    socket.send(JSON.stringify({ type: 'join', token: full.token, name: 'Extra', position }));
    await once(socket, 'message');
    socket.pause();
  };
  while (sockets.length < 8192) await Promise.all(Array.from({ length: 256 }, () => enter(sockets.length)));
  const avatar = await Avatar.connect(full.streamUrl);
  return () => {
    avatar.send({ type: 'join', token: full.token, name: 'One more' });
    return avatar.next('error').finally(() => {
      for (const socket of sockets) socket.terminate();
    });
  };
}

const CASES = [
  ['Upload', '100 GiB announced', () => flood('/assets?name=a.glb', 100 * 2 ** 30, true)],
  ['Upload', '300 MiB in chunks', () => flood('/assets?name=a.glb', 300 * MIB)],
  ['Unpacked', 'a ZIP of 1,025 MiB', () => post('/assets?name=a.zip', zipOfSpaces(1025 * MIB))],
  ['Triangles', '10.02 million, as copies', () => post('/assets?name=a.glb', copiesOfAMesh(334))],
  ['Triangles', '3,000 million, as copies', () => post('/assets?name=a.glb', copiesOfAMesh(100_000))],
  ['JSON', '100 MiB in chunks', () => flood('/objects', 100 * MIB)],
  ['Message', '1 MiB and a byte', () => longMessage(MIB + 1)],
  ['Message', '64 MiB', () => longMessage(64 * MIB)],
  ['Nesting', '4 million deep', () => post('/objects', '['.repeat(4e6) + ']'.repeat(4e6))],
  ['Coordinate', '16,001 m', () => post('/objects', { shape: { sphere: 1 }, position: [16_001, 0, 0] })],
  ['Avatars', 'the 8,193rd', oneAvatarTooMany],
];

const rows = [];
for (const [limit, input, prepare] of CASES) {
  const attempt = await prepare();
  const start = performance.now();
  const { status, detail } = await attempt();
  const milliseconds = performance.now() - start;
  assert.ok(
    [413, 422, 429].includes(status) && detail.includes(`--max-${limit.toLowerCase()}`),
    `${input}: ${status} ${detail}`,
  );
  rows.push({
    Limit: limit,
    Input: input,
    Answer: status,
    ms: fixed(milliseconds),
    "Server's peak so far (MiB)": mebibytes(memory(server.child.pid).peak),
  });
}
await world.place(arch());
await server.stop();
printTable(`Refusals within ${cap} MiB of address space`, rows, 'The times include sending the input.');
