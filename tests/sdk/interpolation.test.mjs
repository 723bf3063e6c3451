// Time is supplied here, so seconds of a bad link take milliseconds.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { seeded } from '../network/support.mjs';
import { assertBetween, assertNear } from '../support/asserts.mjs';
import { sdk } from './sdk.mjs';

const TICK_MS = 1000 / 60;
const pose = (x, fields) => ({
  id: 'a',
  name: 'A',
  position: [x, 0, 0],
  yaw: 0,
  grounded: true,
  moving: true,
  ...fields,
});
const walking = (tick) => pose(tick / 30);

/** Each frame's drawn pose. `told(tick)` is what the state of that tick says of the avatar, if anything. */
function play(told, { seconds, jitter = 0, first = pose(0) }) {
  const random = seeded(1);
  const clock = new sdk.LinkClock();
  const avatar = new sdk.RemoteAvatar(first, 0);
  const frames = [];
  let [tick, arrival] = [0, 100];
  for (let now = 100; now < 1000 * seconds; now += 10) {
    while (arrival <= now) {
      clock.observe(tick * TICK_MS, arrival);
      if (tick > 0 && told(tick)) avatar.update(told(tick), tick);
      tick += 3;
      arrival = Math.max(arrival, tick * TICK_MS + 100 + jitter * (2 * random() - 1));
    }
    avatar.advance(clock.arrivedBy(now), 10);
    const [x] = avatar.drawn.position;
    frames.push({ ...avatar.drawn, now, x, step: x - (frames.at(-1)?.x ?? 0), lag: now - 100 - 500 * x });
  }
  return frames;
}

const after = (frames, seconds) => frames.filter(({ now }) => now > 1000 * seconds);

test('a near avatar on a clean link is drawn about one update late, at its true speed', () => {
  for (const { step, lag, speed } of after(play(walking, { seconds: 6 }), 3)) {
    assertNear([step, speed], [0.02, 2], 0.001);
    assertBetween(lag, 50, 70);
  }
});

test('jitter lengthens the delay and does not show in the speed', () => {
  for (const { step, lag } of after(play(walking, { seconds: 20, jitter: 30 }), 3)) {
    assertNear(step, 0.02, 0.002);
    assertBetween(lag, 70, 140);
  }
});

test('an avatar told once a second walks as steadily', () => {
  const frames = play((tick) => tick % 60 === 0 && walking(tick), { seconds: 12, jitter: 10 });
  for (const { step } of after(frames, 5)) assertNear(step, 0.02, 0.002);
});

test('a change of update rate causes no jump and no step back', () => {
  const far = (tick) => tick > 180 && tick < 600;
  const frames = play((tick) => (!far(tick) || tick % 60 === 0) && walking(tick), { seconds: 16 });
  for (const { step } of frames) assertBetween(step, 0, 0.041);
  assertBetween(frames.at(-1).lag, 50, 70);
});

test('one that stops is drawn exactly there, and sets off again without a creep or a leap', () => {
  const told = (tick) => {
    if (tick <= 60) return pose(tick / 30, { moving: tick < 60 });
    return tick > 600 && pose(2 + (tick - 600) / 30);
  };
  const frames = play(told, { seconds: 13 });
  for (const { x, speed } of after(frames, 2).filter(({ now }) => now < 10_100))
    assert.deepEqual([x, speed], [2, 0]);
  for (const { step } of frames) assertBetween(step, 0, 0.025);
  assertNear(frames.at(-1).x, 7.66, 0.1);
});

test('a return to the spawn is a cut, not a flight', () => {
  const frames = play((tick) => pose(tick < 60 ? 0 : 50), { seconds: 2 });
  assert.deepEqual([...new Set(frames.map(({ x }) => x))], [0, 50]);
});

test('yaw turns the short way round', () => {
  const frames = play(() => pose(0, { yaw: 0.1 }), {
    seconds: 1,
    first: pose(0, { yaw: 2 * Math.PI - 0.1 }),
  });
  for (const { yaw } of frames) assert.ok(Math.cos(yaw) > 0.99, `${yaw}`);
});

test('after minutes with no frames it is drawn where it is now', () => {
  const avatar = new sdk.RemoteAvatar(pose(0), 0);
  for (let tick = 3; tick <= 18_000; tick += 3) avatar.update(walking(tick), tick);
  avatar.advance(18_000 * TICK_MS, 1000);
  assertNear(avatar.drawn.position[0], 600, 0.5);
});
