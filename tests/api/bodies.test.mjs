import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { arch, box, merge, room } from '../support/models.mjs';
import { assertProblem } from '../support/rest.mjs';
import { fileServer, testServer } from '../support/server.mjs';
import { until } from '../support/wait.mjs';

const server = await fileServer();
const paused = (settings) => server.world({ paused: true, ...settings });
const crate = (position, fields) => ({
  shape: { box: [1, 1, 1] },
  body: 'dynamic',
  mass: 20,
  position,
  ...fields,
});
const ball = (position, fields) => ({
  shape: { sphere: 0.1 },
  body: 'dynamic',
  mass: 0.5,
  position,
  ...fields,
});
const read = (world, { id }) => world.get(`/objects/${id}`);

async function after(world, ticks, object) {
  await world.post('/step', { ticks });
  return read(world, object);
}

function assertNear(actual, expected, margin) {
  const [got, wanted] = [actual, expected].map((value) => [value].flat());
  assert.ok(
    wanted.every((value, i) => Math.abs(got[i] - value) <= margin),
    `${got} is not within ${margin} of ${wanted}`,
  );
}

describe('dynamic objects', { concurrency: true }, () => {
  test('fall only when a paused world is stepped, and come to rest', async () => {
    const world = await paused();
    const object = await world.post('/objects', crate([0, 10, 0]));
    assert.equal((await world.get('/stats')).bodies, 1);
    const falling = await after(world, 60, object);
    assertNear(falling.position, [0, 10 - 9.81 / 2, 0], 0.03);
    assertNear(falling.velocity, [0, -9.81, 0], 0.01);
    const resting = await after(world, 240, object);
    assertNear(resting.position, [0, 0.5, 0], 0.01);
    assert.deepEqual([resting.asleep, resting.version], [true, 1]);
  });

  test('move with nobody in the world, which then stops ticking', async () => {
    const world = await server.world();
    const object = await world.post('/objects', crate([0, 1, 0]));
    await until(async () => (await read(world, object)).asleep, 'the crate to rest');
    const { tick } = await world.get('/stats');
    await world.patch(`/objects/${object.id}`, { velocity: [0, 3, 0] });
    await until(async () => (await read(world, object)).position[1] > 0.6, 'the crate to rise');
    assert.ok((await world.get('/stats')).tick > tick);
  });

  test('keep their motion through an edit of something else, and wake when their floor goes', async () => {
    const world = await paused();
    const [shelf, object] = await world.post('/objects', [
      { shape: { box: [3, 0.2, 3] }, position: [0, 2, 0] },
      crate([0, 9, 0]),
    ]);
    const before = await after(world, 30, object);
    const renamed = await world.patch(`/objects/${object.id}`, { name: 'Crate' });
    assert.deepEqual([renamed.position, renamed.velocity], [before.position, before.velocity]);
    assertNear((await after(world, 240, object)).position[1], 2.6, 0.01);
    await world.delete(`/objects/${shelf.id}`);
    assertNear((await after(world, 120, object)).position[1], 0.5, 0.01);
  });

  test('give the same state for the same inputs', async () => {
    const states = await Promise.all(
      [0, 1].map(async () => {
        const world = await paused();
        const heap = Array.from({ length: 30 }, (_, i) =>
          (i % 3 ? crate : ball)([Math.sin(i), 1 + 1.2 * i, Math.cos(3 * i)]),
        );
        await world.post('/objects', heap);
        await world.post('/step', { ticks: 240 });
        return world.list('/objects');
      }),
    );
    assert.deepEqual(states[0], states[1]);
  });

  test('refuse wrong fields by name', async () => {
    const world = await paused();
    const wrong = [
      [{ shape: { sphere: 1 }, mass: 2 }, /`mass` is only for .* dynamic/],
      [ball([0, 1, 0], { mass: -1 }), /`mass`/],
      [ball([0, 1, 0], { restitution: 2 }), /`restitution`/],
      [ball([0, 1, 0], { collider: 'opening' }), /`collider`/],
      [ball([0, 1, 0], { joint: {} }), /`joint.type` is required/],
      [ball([0, 1, 0], { joint: { type: 'hinge', axis: [0, 0, 0] } }), /`joint.axis`/],
      [ball([0, 1, 0], { joint: { type: 'slider', to: 'o99' } }), /`joint.to`/],
    ];
    for (const [body, detail] of wrong)
      assertProblem(await world.request('POST', '/objects', body), 422, detail);
    assert.deepEqual(await world.list('/objects'), []);
  });

  test('are taken out, and say why, once they leave the world', async () => {
    const world = await paused({ ground: false });
    const [lost, other] = await world.post('/objects', [
      ball([0, -15990, 0], { velocity: [0, -100, 0] }),
      ball([0, 0, 0]),
    ]);
    assert.match((await after(world, 30, lost)).body_error, /coordinate limit/);
    assert.ok((await read(world, other)).position[1] < -1);
    await world.patch(`/objects/${lost.id}`, { position: [0, 0, 0] });
    assert.equal((await read(world, lost)).body_error, undefined);
    assert.equal((await world.get('/stats')).bodies, 2);
  });

  test('an imported table stands on its legs, with room under it', async () => {
    const world = await paused();
    const legs = [-0.5, 0.42].flatMap((x) =>
      [-0.5, 0.42].map((z) => box([x, 0, z], [x + 0.08, 0.7, z + 0.08])),
    );
    const table = await world.place(merge(box([-0.5, 0.7, -0.5], [0.5, 0.75, 0.5]), ...legs), {
      body: 'dynamic',
      position: [0, 0.3, 0],
    });
    assertNear((await after(world, 120, table)).position, [0, 0, 0], 0.02);
    const roller = await world.post('/objects', ball([0, 0.1, 2], { velocity: [0, 0, -4] }));
    assert.ok((await after(world, 90, roller)).position[2] < -1);
  });
});

describe('bodies and learned maps', { concurrency: true }, () => {
  test('a ball that lands on a ghost is logged, and falls once it is mended', async () => {
    const world = await paused({ refinement: { trigger: 'clustered', scouts: false } });
    await world.place(merge(box([-2, 0, -1], [-1.5, 2, 1]), box([1.5, 0, -1], [2, 2, 1])));
    const object = await world.post('/objects', ball([0, 2.5, 0], { name: 'Ball' }));
    assertNear((await after(world, 40, object)).position[1], 2.1, 0.02);
    const [contact] = await world.list('/contacts?source=body');
    assert.deepEqual([contact.who, contact.name, contact.ghost], [object.id, 'Ball', true]);
    await until(async () => (await after(world, 30, object)).position[1] < 0.12, 'the ball to fall');
  });

  test('a ball rolls through an archway that is still one box', async () => {
    const world = await paused({ refinement: { scouts: false } });
    await world.place(arch());
    const object = await world.post('/objects', ball([0, 0.1, 3], { velocity: [0, 0, -6] }));
    assert.ok((await after(world, 90, object)).position[2] < -2);
  });

  test('a ball put indoors stays indoors', async () => {
    const world = await paused({ refinement: { trigger: 'clustered', scouts: false } });
    await world.place(room());
    const object = await world.post('/objects', ball([1, 1.5, 1]));
    assertNear((await after(world, 120, object)).position, [1, 0.1, 1], 0.06);
  });
});

describe('avatars and bodies', { concurrency: true }, () => {
  test('an avatar pushes a light crate but not a heavy one, and others see it move', async () => {
    const world = await server.world();
    const [light, heavy] = await world.post('/objects', [
      crate([0, 0.5, -1.5], { friction: 0.3 }),
      crate([0, 0.5, 3], { mass: 2000 }),
    ]);
    const [pusher, watcher] = [await world.join(), await world.join({ position: [5, 0, 0] })];
    await pusher.move([0, -1], 90);
    assert.ok((await read(world, light)).position[2] < -2.5);
    assert.ok(
      watcher
        .received('state')
        .some(({ entities }) => entities.some(({ id, kind }) => id === light.id && kind === 'body')),
    );
    const resting = await watcher.waitFor(
      () => watcher.entities.get(light.id).asleep && watcher.entities.get(light.id),
      'its resting pose',
    );
    assert.deepEqual(resting.position, (await read(world, light)).position);
    await pusher.move([0, 1], 100, { run: true });
    assertNear((await read(world, heavy)).position, [0, 0.5, 3], 0.01);
    assertNear(pusher.position[2], 2.25, 0.02);
  });

  test('an avatar stands on a crate, which falls asleep under it', async () => {
    const world = await server.world();
    const object = await world.post('/objects', crate([0, 0.5, 0]));
    const avatar = await world.join({ position: [0.2, 1.3, 0] });
    await until(async () => avatar.state.you.grounded && (await read(world, object)).asleep, 'rest');
    assertNear(avatar.position, [0.2, 1, 0], 0.02);
  });

  test('an avatar and a crate ride a lift up and down', async () => {
    const world = await server.world();
    const joint = { type: 'slider', axis: [0, 1, 0], limits: [0, 3], target: 0, speed: 2 };
    const [lift, cargo] = await world.post('/objects', [
      crate([0, 0.1, 0], { shape: { box: [4, 0.2, 4] }, mass: 300, joint }),
      crate([1.2, 0.7, 0]),
    ]);
    const avatar = await world.join({ position: [-1, 0.21, 0] });
    await avatar.waitTicks(6);
    for (const target of [2, 0]) {
      await world.patch(`/objects/${lift.id}`, { joint: { target } });
      await avatar.waitFor(() => avatar.state.you.riding, 'the lift to start');
      await avatar.waitFor(
        () => Math.abs(avatar.position[1] - 0.2 - target) < 0.02 && !avatar.state.you.riding,
        'the lift to stop',
      );
      assertNear(avatar.position, [-1, 0.2 + target, 0], 0.03);
      await until(
        async () => Math.abs((await read(world, cargo)).position[1] - 0.7 - target) < 0.03,
        'the cargo',
      );
    }
  });

  test('a kinematic platform carries an avatar and a crate, and a static one does not', async () => {
    for (const [body, carried] of [
      ['kinematic', 2],
      ['static', 0],
    ]) {
      const world = await paused();
      const [platform, cargo] = await world.post('/objects', [
        { shape: { box: [10, 0.2, 4] }, position: [0, 1, 0], body },
        crate([0, 1.6, 1]),
      ]);
      const avatar = await world.join({ position: [0, 1.1, -1] });
      await world.post('/step', { ticks: 3 });
      for (let hop = 1; hop <= 40; hop++) {
        await world.patch(`/objects/${platform.id}`, { position: [hop / 20, 1, 0] });
        await world.post('/step', { ticks: 3 });
      }
      const { tick } = await world.get('/stats');
      await avatar.waitFor(() => avatar.state.tick === tick);
      assertNear(avatar.position, [carried, 1.1, -1], 0.01);
      assertNear((await read(world, cargo)).position[0], carried, 0.15);
    }
  });

  test('an avatar walks through a hinged door, which stays on its hinge', async () => {
    const world = await server.world();
    const joint = { type: 'hinge', anchor: [-0.5, 0, 0], limits: [-1.7, 1.7], damping: 0.9 };
    const door = await world.post('/objects', crate([0, 1.05, -1], { shape: { box: [1, 2, 0.05] }, joint }));
    const avatar = await world.join();
    assert.ok(await avatar.walkTo([0.1, -3]));
    const { position } = await read(world, door);
    assertNear([Math.hypot(position[0] + 0.5, position[2] + 1), position[1]], [0.5, 1.05], 0.01);
    assert.ok(position[2] < -1.3);
  });

  test('a visitor picks up a ball, carries it and throws it', async () => {
    const world = await server.world();
    const [light, heavy, far, wall] = await world.post('/objects', [
      ball([0, 0.1, -1]),
      crate([1.5, 0.5, 0], { mass: 80 }),
      ball([9, 0.1, 0]),
      { shape: { box: [1, 1, 1] }, position: [-2, 0, 0] },
    ]);
    const visitor = await world.as('visitor');
    const [avatar, rival] = [await visitor.join(), await world.join({ position: [1, 0, -2] })];
    const refusal = async (who, { id }) => {
      who.send({ type: 'grab', object: id });
      return (await who.next('error')).detail;
    };
    assert.match(await refusal(avatar, heavy), /80 kg/);
    assert.match(await refusal(avatar, far), /out of reach/);
    assert.match(await refusal(avatar, wall), /dynamic/);
    avatar.send({ type: 'grab', object: light.id });
    assert.equal((await avatar.next('carrying')).object, light.id);
    assert.match(await refusal(rival, light), /Someone else/);
    await avatar.move([0, 1], 60);
    await avatar.waitTicks(30);
    assertNear((await read(world, light)).position, [0, 1.3, 2 - 0.87], 0.1);
    avatar.send({ type: 'release', speed: 10 });
    assert.equal((await avatar.next('carrying')).object, null);
    await until(async () => (await read(world, light)).position[2] < -3, 'the ball to fly');
  });
});

test('resting poses and joints survive kill -9, and an edit outranks a saved pose', async (t) => {
  const own = await testServer(t);
  const world = await own.world({ paused: true });
  const pendulum = crate([5, 5, 0], {
    joint: { type: 'hinge', anchor: [-2, 0, 0], axis: [0, 0, 1], damping: 0.99 },
  });
  const objects = await world.post('/objects', [
    crate([0, 3, 0], { rotation: [0.1, 0.2, 0, 0.97] }),
    pendulum,
    crate([9, 3, 9]),
  ]);
  await world.post('/step', { ticks: 1200 });
  await world.patch(`/objects/${objects[2].id}`, { position: [9, 7, 9] });
  const before = await world.list('/objects');
  assertNear(before[1].position, [3, 3, 0], 0.05);
  await own.kill();
  await own.start();
  assert.deepEqual(await world.list('/objects'), before);
  await world.patch(`/objects/${objects[1].id}`, { velocity: [2, 0, 0] });
  const { position } = await after(world, 20, objects[1]);
  assertNear(Math.hypot(position[0] - 3, position[1] - 5), 2, 0.02);
});
