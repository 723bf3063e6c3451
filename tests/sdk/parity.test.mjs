import assert from 'node:assert/strict';
import { once } from 'node:events';
import { test } from 'node:test';
import WebSocket from 'ws';
import { seeded } from '../network/support.mjs';
import { Avatar } from '../support/avatar.mjs';
import { arch, box, merge, stairs } from '../support/models.mjs';
import { fileServer } from '../support/server.mjs';
import { until } from '../support/wait.mjs';
import { newPhysics, sdk } from './sdk.mjs';

const INPUTS = 100_000;
const WORLDS = 25;
const TICKS_A_BATCH = 100;
const server = await fileServer();

/** Turns boxes every way, so that the learned map has cut boxes and triangles too. */
function rubble(random) {
  const pieces = Array.from({ length: 12 }, () => {
    const { positions, indices } = box([-1, -0.3, -0.6], [1, 0.3, 0.6]);
    const [tilt, x, z] = [random() * 1.2, random() * 10 - 5, random() * 10 - 5];
    const turned = positions.map((value, i) => {
      const [px, py] = positions.slice(i - (i % 3));
      return [
        px * Math.cos(tilt) - py * Math.sin(tilt) + x,
        px * Math.sin(tilt) + py * Math.cos(tilt),
        value + z,
      ][i % 3];
    });
    return { positions: turned, indices };
  });
  return merge(arch(), stairs(), ...pieces);
}

/** A yard with every kind of solid, walled so that the avatar keeps meeting them. */
async function buildYard(random) {
  const world = await server.world({ paused: true, spawn: [0, 6, 0] });
  const somewhere = () => [random() * 12 - 6, random() * 0.5, random() * 12 - 6];
  const turn = (tilt) => [tilt * (random() - 0.5), random() - 0.5, tilt * (random() - 0.5), random() - 0.5];
  const learned = await world.place(rubble(random), { rotation: turn(0), scale: [1, 0.9, -1.1] });
  const walls = [-7, 7].flatMap((side) => [
    { shape: { box: [1, 30, 15] }, position: [side, 0, 0] },
    { shape: { box: [15, 30, 1] }, position: [0, 0, side] },
  ]);
  await world.post('/objects', [
    ...walls,
    {
      asset: learned.asset,
      collider: 'exact',
      position: somewhere(),
      rotation: turn(0.3),
      scale: [0.5, 0.5, 0.5],
    },
    { shape: { sphere: 1 }, position: somewhere() },
    { shape: { capsule: [0.5, 2] }, position: somewhere(), rotation: turn(1), scale: [2, 1, 0.7] },
    { shape: { box: [3, 0.4, 3] }, position: somewhere(), rotation: turn(0.4) },
    { shape: { box: [2, 4, 3] }, position: [0, 2, -2], collider: 'opening' },
  ]);
  await until(async () => (await world.get(`/objects/${learned.id}/map`)).state === 'settled', 'the scouts');
  await world.patch('', { refinement: { trigger: 'off' } });
  return world;
}

async function copyOf(world) {
  const physics = await newPhysics();
  physics.setWorld(await world.get());
  for (const object of await world.list('/objects')) physics.setObject(object);
  const socket = new WebSocket(world.streamUrl, sdk.BINARY_PROTOCOL);
  const parts = new sdk.MapAssembler();
  socket.on('message', (bytes, isBinary) => {
    const map = isBinary && bytes[0] === sdk.FrameType.mapPart && parts.add(bytes);
    if (map) physics.applyPatch(map.asset, map.kind, map.patch);
  });
  await once(socket, 'open');
  socket.send(JSON.stringify({ type: 'join', token: world.token, name: 'Copier' }));
  await until(() => physics.complete, 'the maps');
  socket.close();
  await until(async () => (await world.get('/stats')).avatars === 0, 'the copier to leave');
  return physics;
}

const carried = ({ position, velocity, support, grounded }) => [
  ...position,
  velocity[1] + 0,
  support + 0,
  grounded,
];

async function compare(seed) {
  const random = seeded(seed);
  const world = await buildYard(random);
  const physics = await copyOf(world);
  const avatar = await (await Avatar.connect(world.streamUrl)).join({ token: world.token, name: 'Twin' });
  let state = avatar.state.you;
  let heading = 0;
  for (let seq = 1; seq <= INPUTS / WORLDS; seq++) {
    heading += random() < 0.03 ? random() * 6 : 0;
    const pace = 0.7 + 0.3 * random();
    const move = {
      move: [Math.cos(heading) * pace, Math.sin(heading) * pace],
      run: random() < 0.6,
      jump: random() < 0.01,
    };
    avatar.send({ type: 'input', seq, ticks: 1, ...move });
    state = physics.step(state, move);
    if (seq % TICKS_A_BATCH) continue;
    await avatar.request('POST', `/worlds/${world.name}/step`, { ticks: TICKS_A_BATCH });
    await avatar.waitFor(() => avatar.state.ack === seq, `tick ${seq}`);
    assert.deepEqual(carried(avatar.state.you), carried(state), `seed ${seed}, input ${seq}`);
  }
  assert.ok((await world.list('/contacts?source=avatar')).length > 20);
}

test('the server and WebAssembly agree bit for bit over 100,000 seeded inputs', async () => {
  await Promise.all(Array.from({ length: WORLDS }, (_, seed) => compare(seed + 1)));
});
