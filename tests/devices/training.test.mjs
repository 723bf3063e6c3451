// What devices do for exercises and soft objects.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { along } from '../exercises/hands.mjs';
import { startProxy } from '../network/proxy.mjs';
import { assertBetween, assertNear } from '../support/asserts.mjs';
import { World } from '../support/rest.mjs';
import { fileServer } from '../support/server.mjs';
import { until } from '../support/wait.mjs';
import { dot, joinDevice } from './support.mjs';

const server = await fileServer();
const trainee = 'a-key-that-only-this-trainee-has';
const LINE = {
  kind: 'trace',
  path: [
    [0, 1, 0],
    [1, 1, 0],
  ],
  width: 0.04,
  tolerance: 0.01,
};
const NO_AIDS = { wall: 0, guidance: 0, inertia: 0, viscosity: 0, tremor: 0 };

async function startTrace(t, aids, via = server.url, path = LINE.path) {
  const world = await server.world();
  const exercise = await world.post('/exercises', { ...LINE, path, aids: { ...NO_AIDS, ...aids } });
  const { token } = await world.as('visitor');
  const device = await joinDevice(t, new World(via, token, world.name), {}, { trainee });
  const { body } = await device.request('POST', `/worlds/${world.name}/exercises/${exercise.id}/start`, {});
  await device.pose([0, 1, 0], { time: 0 });
  return { world, exercise, device, attempt: body.items[0] };
}

test("a trace's wall holds the proxy in the corridor, and guidance draws the hand to the path", async (t) => {
  const { device } = await startTrace(t, { wall: 1, guidance: 1 });
  const inside = await device.pose([0.01, 1.005, 0]);
  assertNear(inside.force, [0, -0.5, 0]);
  assertNear(inside.aids.pull.along, [1, 0, 0]);
  const outside = await device.pose([0.02, 1, -0.026]);
  assertNear(outside.proxy, [0.02, 1, -0.02]);
  assertNear(outside.force, [0, 0, 3 + 1]);
  assertNear(outside.plane.offset - dot(outside.plane.normal, [0.02, 1, -0.026]), 0.006);
});

test('a wall does not give way to the lane behind it', async (t) => {
  const hairpin = [
    [0, 1, 0],
    [0.3, 1, 0],
    [0.3, 1.05, 0],
    [0, 1.05, 0],
  ];
  const { device } = await startTrace(t, { wall: 1 }, server.url, hairpin);
  for (let y = 1.005; y < 1.05; y += 0.005) await device.pose([0.02, y, 0]);
  const pushing = await device.pose([0.02, 1.05, 0]);
  assertNear([...pushing.proxy, ...pushing.force], [0.02, 1.02, 0, 0, -10, 0]);
  for (const position of [[0.02, 1, 0], ...along(hairpin, 30).slice(1, -3)])
    assertNear((await device.pose(position)).force, [0, 0, 0]);
  await device.pose([0.1, 1, 0], { lift: true });
  assertNear((await device.pose([0.1, 1, 0])).proxy, [0.1, 1, 0]);
});

test('an idle second hand is neither pulled nor scored', async (t) => {
  const { world, device, attempt } = await startTrace(t, { wall: 1, guidance: 1 });
  for (const position of along(LINE.path, 20)) {
    assertNear((await device.pose([0.5, 1.5, 0], { hand: 1 })).force, [0, 0, 0]);
    assertNear((await device.pose(position)).force, [0, 0, 0]);
  }
  const { score, samples, passed } = await world.get(`/attempts/${attempt.id}`);
  assert.deepEqual([score.inside, score.completion, samples, passed], [1, 1, 43, true]);
});

test("viscosity and the tremor filter go by the device's clock", async (t) => {
  const thick = (await startTrace(t, { viscosity: 1 })).device;
  const steady = (await startTrace(t, { tremor: 1 })).device;
  for (let step = 1; step <= 300; step++) {
    const [seq, time] = [100 + step, step / 100];
    thick.send({ type: 'pose', seq, time, position: [0.1 * time, 1, 0] });
    steady.send({ type: 'pose', seq, time, position: [0, 1 + 0.005 * Math.sin(2 * Math.PI * 6 * time), 0] });
  }
  await Promise.all([thick.catchUp(), steady.catchUp()]);
  assertNear(thick.received('force').at(-1).force, [-0.6, 0, 0]);
  for (const { proxy } of steady.received('force').slice(-100)) assertNear(proxy, [0, 1, 0], 0.0003);
});

test('a link that drops mid-attempt loses no sample that was acknowledged', async (t) => {
  const proxy = await startProxy(server.url, { delay: () => 20 });
  t.after(proxy.close);
  const { world, exercise, device, attempt } = await startTrace(t, {}, proxy.url);
  const placeOf = (seq) => [(seq - 1) / 2 ** 16, 1, 0];
  const pose = () => device.send({ type: 'pose', seq: ++device.seq, position: placeOf(device.seq) });
  const posing = setInterval(pose, 1);
  t.after(() => clearInterval(posing));
  await device.waitFor(() => device.received('force').length > 200);
  pose();
  proxy.cut();
  await device.waitFor(() => device.closed);
  clearInterval(posing);
  const acknowledged = device.received('force').map(({ seq }) => seq);
  assert.ok(acknowledged.at(-1) < device.seq, 'Some poses were still under way.');

  await until(async () => (await world.get('/stats')).avatars === 0);
  await world.post(`/exercises/${exercise.id}/stop`, { people: [attempt.person] });
  await server.kill();
  await server.start();
  const kept = new Map(
    (await world.list(`/attempts/${attempt.id}/samples`)).map((row) => [row[8], row.slice(1, 4)]),
  );
  for (const seq of acknowledged) assertNear(kept.get(seq) ?? [], placeOf(seq), 1e-6);
});

test('a soft object is felt as a soft plane', async (t) => {
  const world = await server.world();
  const jelly = await world.post('/objects', {
    shape: { box: [0.2, 0.1, 0.2] },
    position: [4, 0.05, 0],
    body: 'soft',
    material: { young: 20000, poisson: 0.4, density: 1000 },
    pinned: { min: [3, -1, -1], max: [5, 0.01, 1] },
  });
  const device = await joinDevice(t, world, { radius: 0.01 });
  await device.pose([4, 0.15, 0]);
  const hand = [4, 0.095, 0];
  const { force, plane, object } = await until(async () => {
    const answer = await device.pose(hand);
    return answer.force[1] > 0.05 && answer;
  }, 'the tissue to push back');
  assert.equal(object, jelly.id);
  assertBetween(plane.normal[1], 0.9, 1);
  assertNear(plane.stiffness * (plane.offset - dot(plane.normal, hand)), Math.hypot(...force), 0.01);
});
