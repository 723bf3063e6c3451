// Moving objects, with supplied time.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { seeded } from '../network/support.mjs';
import { assertBetween, assertNear } from '../support/asserts.mjs';
import { newPhysics, sdk } from './sdk.mjs';

const TICK_MS = 1000 / 60;
const pose = (x, yaw = 0) => ({
  position: [x, 0, 0],
  rotation: [0, Math.sin(yaw / 2), 0, Math.cos(yaw / 2)],
});
/** As on the wire, where a quaternion's sign changes as it turns. */
const rolling = (tick) => {
  const { position, rotation } = pose(tick / 30, tick / 30);
  const largest = rotation.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a));
  return { position, rotation: rotation.map((value) => value * Math.sign(largest)) };
};

/** Each frame's drawn pose. `tell(object, tick)` is called for each state. */
function play(seconds, tell) {
  const [clock, object] = [new sdk.LinkClock(), new sdk.MovingObject('o1', pose(0), 0)];
  const frames = [];
  for (let [now, tick] = [0, 0]; now < 1000 * seconds; now += 10) {
    for (; tick * TICK_MS <= now; tick += 3) {
      clock.observe(tick * TICK_MS, tick * TICK_MS);
      tell(object, tick);
    }
    object.advance(clock.arrivedBy(now), 10);
    const [x] = object.drawn.position;
    const step = x - (frames.at(-1)?.x ?? 0);
    frames.push({ now, x, step, ...structuredClone(object.drawn), rested: object.rested });
  }
  return frames;
}

for (const every of [3, 48]) {
  test(`an object told every ${every} ticks moves and turns at an even pace`, () => {
    const frames = play(14, (object, tick) => tick % every || object.update(rolling(tick), tick));
    for (const { x, step, rotation } of frames.filter(({ now }) => now > 6000)) {
      assertNear(step, 0.02, 0.001);
      assertNear(Math.abs(rotation[1] * Math.sin(x / 2) + rotation[3] * Math.cos(x / 2)), 1, 1e-6);
    }
  });
}

test('it ends exactly on its resting pose, and only then counts as rested', () => {
  const rest = pose(2.0123456789, 2.01);
  const frames = play(3, (object, tick) => {
    if (tick <= 60) object.update(rolling(tick), tick);
    if (tick === 90) object.stop(rest, tick, false);
  });
  for (const { step } of frames) assertBetween(step, 0, 0.025);
  const { position, rotation, now } = frames.find(({ rested }) => rested);
  assertNear([...position, ...rotation], [...rest.position, ...rest.rotation], 0);
  assertBetween(now, 1500, 1600);
});

test('a lift that pauses does not creep, and is not late afterwards', () => {
  const frames = play(3, (object, tick) => {
    if (tick <= 60) object.update(pose(tick / 60), tick);
    if (tick > 102) object.update(pose((tick - 42) / 60), tick);
  });
  for (const { now, x } of frames.filter(({ now }) => now > 1100))
    assertNear(x, Math.max(1, (now - 760) / 1000), 0.02);
});

test('an edit that puts it far away is a cut, not a flight', () => {
  const frames = play(1, (object, tick) => tick === 30 && object.stop(pose(5), tick, true));
  assert.deepEqual([...new Set(frames.map(({ x }) => x))], [0, 5]);
});

const plank = (id, position) => ({
  id: `o${id}`,
  shape: { box: [6, 3, 0.2] },
  position,
  rotation: [0, 0, 0, 1],
  scale: [1, -1, 1],
  collider: 'learned',
  body: 'dynamic',
  local_bounds: { min: [-3, -1.5, -0.1], max: [3, 1.5, 0.1] },
});

test('the physics follows objects that move near and away, and leaves out the one carried', async () => {
  const physics = await newPhysics();
  const reach = () => physics.sweep([0, 0.1, 0], [0, 0.1, -2], 0.25, 1.8);
  physics.setObject(plank(1, [100, 1.5, 0]));
  const changes = [
    [() => {}, 2],
    [() => physics.moveObject('o1', [0, 1.5, -1], [0, 0, 0, 1]), 0.65],
    [() => physics.ignore('o1'), 2],
    [() => physics.moveObject('o1', [0, 1.5, -1.5], [0, 0, 0, 1]), 2],
    [() => physics.ignore(undefined), 1.15],
    [() => physics.moveObject('o1', [0, 1.5, -4], [0, Math.SQRT1_2, 0, Math.SQRT1_2]), 0.75],
    [() => physics.moveObject('o1', [0, 90, 0], [0, 0, 0, 1]), 2],
  ];
  for (const [change, distance] of changes) {
    change();
    assertNear(reach(), distance);
  }
});

test('a walk among moving objects is the same as in a scene made anew at each tick', async () => {
  const random = seeded(5);
  const [kept, fresh] = [await newPhysics(), await newPhysics()];
  const somewhere = () => [40 * random() - 20, 1, 40 * random() - 20];
  const planks = Array.from({ length: 40 }, (_, i) => plank(i + 1, somewhere()));
  for (const each of planks) kept.setObject(each);
  let state = { position: [0, 0, 0], velocity: [0, 0, 0], support: 0, grounded: true };
  let blocked = 0;
  for (let tick = 0; tick < 2000; tick++) {
    if (tick % 5 === 0) {
      const moved = Object.assign(planks[tick % 37], pose(0, 6 * random()), { position: somewhere() });
      kept.moveObject(moved.id, moved.position, moved.rotation);
    }
    fresh.clear();
    for (const each of planks) fresh.setObject(each);
    const move = { move: [Math.cos(tick / 100), Math.sin(tick / 100)], run: true, jump: tick % 200 === 0 };
    const next = kept.step(state, move);
    assert.deepEqual(next, fresh.step(state, move));
    blocked += Math.hypot(next.velocity[0], next.velocity[2]) < 4.9;
    state = next;
  }
  assert.ok(blocked > 50);
});
