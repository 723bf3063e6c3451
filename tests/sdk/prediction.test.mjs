// The predictor alone, with the real avatar step and supplied time.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertBetween, assertNear } from '../support/asserts.mjs';
import { newPhysics, sdk } from './sdk.mjs';

const physics = await newPhysics();
const step = (state, controls) => physics.step(state, controls);
const [STILL, EAST] = [
  [0, 0],
  [1, 0],
].map((move) => ({ move, run: false, jump: false }));
const repeat = (state, controls, ticks) =>
  Array.from({ length: ticks }).reduce((now) => step(now, controls), state);
const standing = repeat(
  { position: [0, 0.1, 0], velocity: [0, 0, 0], support: 0, grounded: false },
  STILL,
  60,
);
const shifted = (state, z) => ({ ...state, position: [state.position[0], state.position[1], z] });

function newPredictor() {
  const batches = [];
  const predictor = new sdk.Predictor((inputs) => batches.push(inputs));
  predictor.reconcile(standing, 0, step);
  const play = (controls, ms, frameMs) =>
    Array.from({ length: Math.round(ms / frameMs) }, () => predictor.advance(frameMs, controls)).at(-1);
  return { predictor, batches, play };
}

for (const rate of [2, 7, 30, 60, 144, 500]) {
  test(`a second at ${rate} frames a second is 60 ticks and 2 m`, () => {
    const { batches, play } = newPredictor();
    assertNear(play(EAST, 1000, 1000.001 / rate).position[0], 2, 1e-4);
    const inputs = batches.flat();
    assert.equal(
      inputs.reduce((ticks, input) => ticks + input.ticks, 0),
      60,
    );
    assert.equal(inputs.at(-1).seq, 60);
    assertBetween(batches.length, Math.min(rate, 15), 20);
  });

  test(`a key moves the avatar on the next frame at ${rate} frames a second`, () => {
    const { predictor } = newPredictor();
    for (let press = 0; press < 10; press++) {
      const before = predictor.advance(101, STILL).position[0];
      assert.ok(predictor.advance(1000 / rate, EAST).position[0] > before + 0.003);
      if (rate < 30) break;
    }
  });
}

test('letting go never draws a step back, and a jump tapped between ticks counts', () => {
  const { predictor, batches } = newPredictor();
  let x = 0;
  for (let frame = 0; frame < 200; frame++) {
    const drawn = predictor.advance(3, frame % 23 < 9 ? EAST : { ...STILL, jump: frame === 13 });
    assert.ok(drawn.position[0] >= x - 1e-12);
    x = drawn.position[0];
  }
  assert.ok(batches.flat().some((input) => input.jump));
});

test('standing still sends only turns', () => {
  const { batches, play } = newPredictor();
  play({ ...STILL, yaw: 0 }, 1000, 10);
  play({ ...STILL, yaw: 1 }, 1000, 10);
  assertNear(
    batches.flat().map((input) => input.yaw),
    [0, 1],
  );
});

test('a stop is sent once, and being pushed afterwards sends nothing', () => {
  const { predictor, batches, play } = newPredictor();
  play(EAST, 200, 10);
  play(STILL, 200, 10);
  const { seq, move, ticks } = batches.flat().at(-1);
  assert.deepEqual([move, ticks], [[0, 0], 1]);
  predictor.reconcile({ ...shifted(standing, 0.1), velocity: [0, 0, 1] }, seq, step);
  play(STILL, 200, 10);
  assert.equal(batches.flat().at(-1).seq, seq);
});

test('a state that agrees corrects nothing, however late', () => {
  const { predictor, play } = newPredictor();
  const drawn = play(EAST, 1000, 10);
  assert.equal(predictor.reconcile(repeat(standing, EAST, 7), 7, step), 0);
  assert.deepEqual(predictor.advance(0, EAST).position, drawn.position);
  assert.deepEqual(predictor.counts, { checks: 1, corrections: 0, overCentimetre: 0, snaps: 0, largest: 0 });
});

test('a small correction is smoothed and a large one snapped', () => {
  const { predictor, play } = newPredictor();
  play(EAST, 500, 10);
  assertNear(predictor.reconcile(shifted(repeat(standing, EAST, 5), 0.3), 5, step), 0.3);
  assertBetween(predictor.advance(10, EAST).position[2], 0.01, 0.05);
  assertNear(play(EAST, 700, 10).position[2], 0.3);
  predictor.reconcile(shifted(repeat(standing, EAST, 6), 9), 6, step);
  assertNear(predictor.advance(0, EAST).position[2], 9);
  assert.deepEqual([predictor.counts.overCentimetre, predictor.counts.snaps], [2, 1]);
});

test('on a stalled link it waits before the server would drop ticks', () => {
  const { batches, play } = newPredictor();
  assertBetween(play(EAST, 10_000, 10).position[0], 3, 4);
  assertBetween(batches.flat().at(-1).seq, 90, 120);
});

test('without a step it follows the server and sends held inputs', () => {
  const { predictor, batches, play } = newPredictor();
  predictor.reconcile(shifted(standing, 1), 500, undefined);
  const drawn = play(EAST, 1010, 10);
  assertNear(drawn.position, shifted(standing, 1).position);
  assert.equal(drawn.predicted, false);
  assert.equal(batches.length, 20);
  assert.ok(batches.flat().every((input) => input.ticks === 0 && input.seq > 500));
});
