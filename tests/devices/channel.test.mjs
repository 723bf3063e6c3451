import assert from 'node:assert/strict';
import { test } from 'node:test';
import { sdk } from '../sdk/sdk.mjs';
import { assertBetween, assertNear } from '../support/asserts.mjs';
import { Avatar } from '../support/avatar.mjs';
import { arch } from '../support/models.mjs';
import { fileServer, testServer } from '../support/server.mjs';
import { until } from '../support/wait.mjs';
import { dot, joinDevice, RADIUS, SHEET, STIFFNESS, WALL } from './support.mjs';

const server = await fileServer();
const FACE = 4 - RADIUS;
const TOUCH = 5e-5;
const planeForce = ({ normal, offset, stiffness }, at) =>
  normal.map((part) => part * stiffness * Math.max(offset - dot(normal, at), 0));

test('a visitor feels a wall of a paused world, and the plane gives the same force', async (t) => {
  const world = await server.world({ paused: true });
  const wall = await world.post('/objects', WALL);
  const device = await joinDevice(t, await world.as('visitor'));
  assert.deepEqual(await device.pose([3.5, 1, 0]), {
    type: 'force',
    seq: 1,
    force: [0, 0, 0],
    proxy: [3.5, 1, 0],
  });
  const near = await device.pose([FACE - 0.005, 1, 0]);
  assert.deepEqual(near.force, [0, 0, 0]);
  assertNear(near.plane.normal, [-1, 0, 0], 0);

  const hand = [FACE + 0.004, 1.2, 0.3];
  const { force, proxy, plane, object } = await device.pose(hand);
  assertNear(proxy, [FACE, 1.2, 0.3], TOUCH);
  assertNear(force, [-0.004 * STIFFNESS, 0, 0], 0.02);
  assertNear(planeForce(plane, hand), force);
  assert.equal(object, wall.id);
  assertNear((await device.pose([40, 1.2, 0.3])).force, [-10, 0, 0]);

  const contact = await until(async () => (await world.list('/contacts?source=device'))[0]);
  assert.deepEqual([contact.who, contact.object, contact.ghost], [device.id, wall.id, false]);
  assertNear(contact.position, [4, 1.2, 0.3]);
});

test('the proxy meets the real triangles, not the map, and never passes a sheet', async (t) => {
  const world = await server.world({ refinement: { trigger: 'off', scouts: false } });
  await world.place(arch(), { position: [0, 0, -5] });
  await world.place(SHEET, { position: [4, 2, 0], scale: [1, 1, -2] });
  const device = await joinDevice(t, world, { radius: 0, max_force: 3 });
  await device.pose([0, 1, -4]);
  assert.deepEqual((await device.pose([0, 1, -6])).proxy, [0, 1, -6]);
  await device.pose([3, 2, 0], { lift: true });
  for (const x of [4.001, 9, 15000]) assertNear((await device.pose([x, 2.5, 1])).proxy, [4, 2.5, 1], 2e-4);
  assertNear((await device.pose([4.1, 2.5, 1])).force, [-3, 0, 0]);
  assertNear((await device.pose([4.1, 3.5, 1])).proxy, [4.1, 3.5, 1], 0);
});

test('in a corner with the ground, one plane still gives the whole force', async (t) => {
  const world = await server.world();
  await world.post('/objects', WALL);
  const device = await joinDevice(t, world);
  await device.pose([3, 1, 0]);
  const hand = [FACE + 0.003, RADIUS - 0.006, 0.5];
  const { force, proxy, plane, planes } = await device.pose(hand);
  assertNear(proxy, [FACE, RADIUS, 0.5], TOUCH);
  assertNear(force, [-1.5, 3, 0], 0.02);
  assertNear(planeForce(plane, hand), force, 0.002);
  assert.equal(planes.length, 2);
});

test('a sheet that is moved past a resting tip takes it along', async (t) => {
  const world = await server.world();
  const sheet = await world.place(SHEET, { position: [4, 2, 0], body: 'kinematic' });
  const device = await joinDevice(t, world);
  await device.pose([3.9, 2, 0]);
  await world.patch(`/objects/${sheet.id}`, { position: [3.7, 2, 0] });
  assertNear((await device.pose([3.9, 2, 0])).proxy, [3.7 - RADIUS, 2, 0], TOUCH);
  await world.delete(`/objects/${sheet.id}`);
  assert.deepEqual((await device.pose([3.9, 2, 0])).force, [0, 0, 0]);
});

test('a tip pushes a body, and stops once its link is quiet', async (t) => {
  const world = await server.world({ paused: true });
  const crate = await world.post('/objects', {
    shape: { box: [0.2, 0.2, 0.2] },
    position: [4.1, 0.1, 0],
    body: 'dynamic',
    mass: 0.3,
  });
  const place = async () => (await world.get(`/objects/${crate.id}`)).position[0];
  const device = await joinDevice(t, world);
  const watcher = await world.join();
  t.after(() => watcher.close());
  watcher.send({ type: 'watch', tools: true });
  await device.pose([3.9, 0.06, 0]);
  await until(async () => {
    await device.pose([4.2, 0.06, 0]);
    await world.post('/step', { ticks: 10 });
    return (await place()) > 4.29;
  }, 'the crate to be pushed');
  await world.post('/step', { ticks: 60 });
  const rested = await place();
  assertBetween(rested, 4.29, 4.5);

  await watcher.catchUp();
  const { proxy, force } = await device.pose([rested, 0.06, 0]);
  assert.ok(force[0] < -9);
  await watcher.next(
    'tools',
    ({ tools }) => !tools[0] || (tools[0].position[0] > proxy[0] - 1e-3 && tools[0].force[0] === 0),
  );
  await world.post('/step', { ticks: 60 });
  assertNear(await place(), rested);
});

test('binary and JSON answers agree, for two hands, far from the origin', async (t) => {
  const world = await server.world({ ground: false, paused: true });
  await world.post('/objects', { shape: { sphere: 0.2 }, position: [15000, 9000, -12000] });
  const answers = [];
  for (const protocol of ['binary', 'json']) {
    const session = await new sdk.Footfall(server.url, world.token)
      .world(world.name)
      .join({ name: 'Hand', protocol });
    t.after(() => session.close());
    const device = new sdk.Device(session, { kind: 'instrument', radius: 0.01, aids: { viscosity: 0.5 } });
    await device.touch({ position: [0, 1, 0] });
    const position = [15000.1, 9000.15, -11999.92];
    await device.touch({ position, hand: 1, time: 0 });
    const answer = await device.touch({ position, hand: 1, time: 1 });
    assert.deepEqual([answer.seq, answer.hand, answer.aids], [3, 1, { viscosity: 3, mass: 0 }]);
    assertNear(Math.hypot(...answer.force), (0.21 - Math.hypot(0.1, 0.15, 0.08)) * STIFFNESS, 0.02);
    assertNear(planeForce(answer.planes[0], position), answer.force, 0.005);
    await until(() => device.forceAt(position, 1).every((part) => part === 0), 'the force to fade');
    answers.push(answer);
  }
  assertNear(answers[0].proxy, answers[1].proxy, 1e-6);
  assert.equal(answers[0].object, answers[1].object);
});

test('those who ask see other tools, until they are put down', async (t) => {
  const world = await server.world();
  const [device, watcher, walker] = [await joinDevice(t, world), await world.join(), await world.join()];
  t.after(() => Promise.all([watcher.close(), walker.close()]));
  watcher.send({ type: 'watch', tools: true });
  const [tool] = await until(async () => {
    await device.pose([1, -1, 2], { buttons: 1 });
    return watcher.received('tools').at(-1)?.tools;
  });
  assert.deepEqual(
    [tool.who, tool.kind, tool.buttons, tool.position],
    [device.id, 'stylus', 1, [1, RADIUS, 2]],
  );
  device.send({ type: 'device', device: null });
  await watcher.waitFor(() => watcher.received('tools').at(-1).tools.length === 0);
  assert.deepEqual(walker.received('tools'), []);
  assert.match((await device.refusalsOf({ type: 'pose', position: [0, 1, 0] }))[0].detail, /needs a device/);
});

test('mistakes are named, and the device goes on', async (t) => {
  const world = await server.world();
  const device = await joinDevice(t, world);
  for (const [message, detail] of [
    [{ type: 'pose', seq: 1 }, /`position` is required/],
    [{ type: 'pose', position: [0, 1] }, /`position`/],
    [{ type: 'pose', position: [1e9, 0, 0] }, /`position`/],
    [{ type: 'pose', position: [0, 1, 0], rotation: [0, 0, 0, 0] }, /`rotation`/],
    [{ type: 'pose', position: [0, 1, 0], hand: 2 }, /`hand`/],
    [{ type: 'device', device: { kind: 'hammer' } }, /`device.kind`.*stylus/],
    [{ type: 'device', device: { radius: -1 } }, /`device.radius`/],
    [{ type: 'device', device: { aids: { wall: 1 } } }, /`device.aids.wall`/],
  ])
    assert.match((await device.refusalsOf(message))[0].detail, detail);
  assert.deepEqual((await device.pose([0, 1, 0])).proxy, [0, 1, 0]);

  const refused = await Avatar.connect(world.streamUrl);
  refused.send({ type: 'join', token: world.token, name: 'Hand', device: 'stylus' });
  assert.equal((await refused.waitFor(() => refused.closed)).code, 4422);

  const session = await new sdk.Footfall(server.url, world.token).world(world.name).join({ name: 'Hand' });
  t.after(() => session.close());
  const binary = new sdk.Device(session, { kind: 'pointer', radius: 0 });
  await assert.rejects(binary.touch({ position: [Number.NaN, 0, 0] }), /finite/);
  await assert.rejects(binary.touch({ position: [1e9, 0, 0] }), /--max-coordinate/);
  await assert.rejects(binary.touch({ position: [0, 1, 0], rotation: [0, 0, 0, 0] }), /`rotation`/);
});

test('a burst is answered in order, up to a limit that names itself', async (t) => {
  const world = await (await testServer(t, { flags: ['--max-poses', '20'] })).world();
  const device = await joinDevice(t, world);
  for (let seq = 0; seq < 1000; seq++) device.send({ type: 'pose', seq, position: [0, 1, 0] });
  await device.catchUp();
  const answered = device.received('force').map(({ seq }) => seq);
  assert.deepEqual(answered.slice(0, 100), [...Array(100).keys()]);
  assert.ok(answered.length < 1000);
  const [error] = device.received('error');
  assert.equal(error.status, 429);
  assert.match(error.detail, /20 poses a second \(--max-poses\)/);
});

test('a phone can only steer the page that showed its code, and the code works once', async () => {
  const world = await server.world();
  const page = await (await world.as('visitor')).join({ name: 'Trainee' });
  const [code, key] = ['c'.repeat(32), 'k'.repeat(32)];
  const scan = async (fields) => {
    const phone = await Avatar.connect(world.streamUrl);
    phone.send({ type: 'remote', ...fields });
    return phone;
  };
  assert.match((await page.refusalsOf({ type: 'pair', code: 'short' }))[0].detail, /at least 22/);
  assert.deepEqual(await page.refusalsOf({ type: 'pair', code }), []);
  const phone = await scan({ code, key });
  assert.equal((await phone.next('paired')).name, 'Trainee');
  phone.send({ type: 'remote', steer: { u: 0.25, v: 1, buttons: 1, token: 'x' } });
  assert.deepEqual(await page.next('steer'), { type: 'steer', u: 0.25, v: 1, depth: 0.5, buttons: 1 });
  page.send({ type: 'buzz', strength: 0.5 });
  assert.equal((await phone.next('buzz')).strength, 0.5);

  phone.send({ type: 'request', id: 1, method: 'GET', path: `/worlds/${world.name}/objects` });
  assert.equal((await phone.next('error')).status, 401);
  assert.equal((await world.get('/stats')).avatars, 1);
  assert.deepEqual(
    phone.messages.map(({ type }) => type),
    ['paired', 'buzz', 'error'],
  );

  const late = await scan({ code, key: 'x'.repeat(32) });
  assert.equal((await late.waitFor(() => late.closed)).code, 4404);
  const again = await scan({ code, key });
  await again.next('paired');
  assert.equal((await phone.waitFor(() => phone.closed)).code, 4409);
  await page.close();
  assert.equal((await again.waitFor(() => again.closed)).code, 4404);
  assert.deepEqual(
    page.received('phone').map(({ connected }) => connected),
    [true, false, true],
  );
});
