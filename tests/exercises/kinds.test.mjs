import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertBetween, assertNear } from '../support/asserts.mjs';
import { assertProblem } from '../support/rest.mjs';
import { fileServer } from '../support/server.mjs';
import { GRIP, lift, MARK, place, plus, Script, sweepLane, transferAll } from './hands.mjs';

const world = await (await fileServer()).world();

async function record(exercise, samples) {
  const attempt = await world.post(`/exercises/${exercise.id}/attempts`, { samples });
  assert.deepEqual(await world.post(`/attempts/${attempt.id}/rescore`), { ...attempt, same: true });
  return attempt;
}
const lastRings = async ({ id }) => (await world.get(`/attempts/${id}/replay`)).frames.at(-1).pieces;

test('transfer: every ring is carried to a goal peg', async () => {
  const exercise = await world.post('/exercises', { kind: 'transfer', pieces: 6, origin: [3, 1, -2] });
  const script = transferAll(exercise.board);
  const attempt = await record(exercise, script.rows);
  assert.deepEqual([attempt.passed, attempt.score.completion, attempt.score.drops], [true, 1, 0]);
  assertNear(attempt.score.path_length, script.length, 0.002);
  assertBetween(attempt.score.seconds, script.time - 0.4, script.time);
  const goals = exercise.board.pegs.filter((peg) => peg.goal);
  for (const [i, ring] of (await lastRings(attempt)).entries())
    assertNear(ring.position, plus(goals[i].position, [0, 0.004, 0]), 0.004);
});

test('transfer: a ring let go in the air falls, and is a drop', async () => {
  const exercise = await world.post('/exercises', { kind: 'transfer', pieces: 2 });
  const { board } = exercise;
  const script = place(lift(new Script(board.tips), board, 0), board, 0).by([0, 0.034, 0]);
  lift(script, board, 1).by([0.04, 0, 0]).wait(0.1).press(0).wait(1);
  const attempt = await record(exercise, script.rows);
  assert.deepEqual([attempt.passed, attempt.score.completion, attempt.score.drops], [false, 0.5, 1]);
  assertNear(attempt.score.seconds, script.time);
  assertNear((await lastRings(attempt))[1].position, [0, 1.004, 0], 0.003);
});

test('transfer: a ring cannot be pulled through its peg, nor pushed onto one from the side', async () => {
  const exercise = await world.post('/exercises', { kind: 'transfer', pieces: 1 });
  const { board } = exercise;
  for (const speed of [0.1, 5]) {
    const grasping = () => new Script(board.tips, { speed }).to(board.starts[0]).wait(0.2).press(GRIP);
    const dragged = await record(exercise, grasping().by([0.08, 0, 0]).wait(0.3).press(0).rows);
    assertNear((await lastRings(dragged))[0].position, board.starts[0], 0.006);
    const lowered = grasping()
      .by([0, 0.04, 0])
      .wait(0.2)
      .by([0.04, 0, 0])
      .wait(0.2)
      .by([0, -0.035, 0])
      .wait(0.2);
    const shoved = await record(exercise, lowered.by([0.04, 0, 0]).wait(0.3).press(0).rows);
    assert.deepEqual([shoved.score.completion, shoved.score.drops], [0, 1]);
  }
});

test('transfer: a handover needs both graspers, and roll turns the ring', async () => {
  const exercise = await world.post('/exercises', { example: 'handover' });
  const { board } = exercise;
  assert.equal((await record(exercise, transferAll(board).rows)).score.completion, 0);
  const middle = [0, 1.044, 0];
  const script = lift(new Script(board.tips), board, 0).to(middle).roll(1).wait(0.4);
  const turned = script.time;
  script.roll(0).wait(0.4).to(middle, 1).press(GRIP, 1).press(0);
  const attempt = await record(exercise, place(script, board, 1, 1).rows);
  assert.deepEqual([attempt.passed, attempt.score.drops], [true, 0]);
  const { frames } = await world.get(`/attempts/${attempt.id}/replay`);
  const [ring] = frames.findLast(({ t }) => t < turned).pieces;
  assert.equal(ring.hand, 0);
  assertNear(2 * Math.acos(ring.rotation[3]), 1, 0.25);
});

test('transfer: tips pivot within reach of their ports, and smoothness is steadiness', async () => {
  const exercise = await world.post('/exercises', { kind: 'transfer', pieces: 1 });
  const { ports, tips, reach, cone } = exercise.board;
  const wild = await record(exercise, [
    [0, 0, -5, 0],
    [0, 9, 9, 9, 0, 1],
  ]);
  for (const { hand, position } of (await world.get(`/attempts/${wild.id}/replay`)).frames.at(-1).tools) {
    const [shaft, axis] = [position, exercise.origin].map((point) =>
      point.map((value, i) => value - ports[hand][i]),
    );
    const cosine =
      shaft.reduce((sum, value, i) => sum + value * axis[i], 0) / Math.hypot(...shaft) / Math.hypot(...axis);
    assertBetween(Math.hypot(...shaft), reach[0] - 1e-3, reach[1] + 1e-3);
    assert.ok(Math.acos(cosine) < cone + 1e-3 && position[1] >= 1);
  }
  // 20 equal strides from rest: one change of a stride's length, over 39 such lengths.
  const steady = new Script([tips[0]], { speed: 0.05, rate: 20 }).by([0.05, 0, 0]);
  assertNear(
    (await record(exercise, [...steady.rows, [1.001, ...steady.rows.at(-1).slice(1)]])).score.smoothness,
    1 - 1 / 39,
  );
  const shaking = Array.from({ length: 41 }, (_, i) => [i / 20, ...plus(tips[0], [(i % 2) * 0.005, 0, 0])]);
  const { score } = await record(exercise, shaking);
  assertNear([score.smoothness, score.path_length], [0, 0.2]);
});

const targets = [
  { kind: 'high', position: [-0.3, -0.03, -0.2] },
  { kind: 'low', position: [0.3, -0.03, 0.2] },
  { kind: 'clutter', position: [0, -0.02, 0] },
];
const lane = await world.post('/exercises', { kind: 'sweep', size: [1, 0.8], speed: 0.8, targets });
const over = (index) => [targets[index].position[0], 0.04, targets[index].position[2]];

test('sweep: a thorough sweep that marks each mine passes', async () => {
  const script = sweepLane(lane)
    .to(over(0))
    .mark()
    .mark()
    .to(plus(over(1), [0.09, 0, 0]))
    .mark();
  const { score, passed } = await record(lane, script.rows);
  assertNear(score.seconds, script.time);
  assert.deepEqual(
    { ...score, seconds: 0 },
    { coverage: 1, height: 1, speed: 1, finds: 2, mines: 2, false_alarms: 0, seconds: 0 },
  );
  assert.equal(passed, true);
  assert.equal((await record(lane, sweepLane(lane, { rate: 5 }).rows)).score.coverage, 1);
});

test('sweep: only what is swept low and slowly is covered, and marks on nothing cost', async () => {
  // Two strips and their joint are 2.2 m. Then 0.8 m too high, with marks on clutter and on bare ground.
  const script = sweepLane(lane, { share: 0.5 })
    .by([0, 0.2, 0])
    .by([0.5, 0, 0])
    .by([0, 0, 0.1])
    .mark()
    .by([0, 0, 0.2])
    .mark();
  const { score, passed } = await record(lane, script.rows);
  assertNear(
    [score.coverage, score.height, score.speed, score.finds, score.false_alarms],
    [0.5, 2.2 / 3, 1, 0, 2],
  );
  assert.equal(passed, false);
  // At 4 m/s the leeway of 0.2 m is gone after 0.25 m of the 4.6 m.
  const rushed = (await record(lane, sweepLane(lane, { speed: 4, rate: 1000 }).rows)).score;
  assertNear(rushed.speed, 0.25 / 4.6, 0.002);
  assertBetween(rushed.coverage, 0.06, 0.09);
  const hops = [-0.3, -0.1, 0.1, 0.3].map((z, i) => [10 * i, i % 2 ? 0.5 : -0.5, 0.04, z]);
  assert.equal((await record(lane, hops)).score.coverage, 0);
  const still = (await record(lane, new Script([over(0)]).wait(5).rows)).score;
  assert.deepEqual([still.height, still.speed], [0, 0]);
});

test('sweep: the sound model is fitted to measurements', async () => {
  const tone = { gain: 1.3, reach: 0.09, fade: 0.07, base: 400, rise: 1100 };
  const measurements = Array.from({ length: 17 * 6 }, (_, i) => {
    const [distance, height] = [(i % 17) * 0.0125, Math.floor(i / 17) * 0.02];
    const strength = Math.exp(-((distance / tone.reach) ** 2) - height / tone.fade);
    const volume = Math.min(1, Math.max(0, tone.gain * strength + 0.005 * Math.sin(i * i)));
    return {
      kind: 'low',
      distance,
      height,
      volume,
      pitch: tone.base + tone.rise * strength + 3 * Math.cos(i * i),
    };
  });
  const { sound, errors } = await world.post('/sound-fits', { measurements });
  for (const [term, value] of Object.entries(tone)) assertNear(sound.low[term] / value, 1, 0.02);
  assertBetween(errors.low.volume, 0.002, 0.005);
  assert.deepEqual(sound.high, lane.sound.high);
  assert.deepEqual(await world.patch(`/exercises/${lane.id}`, { sound }), { ...lane, sound });
  const level = await world.post('/sound-fits', { measurements: measurements.slice(17, 34) });
  assertNear(level.sound.low.reach, tone.reach, 0.002);
  for (const bad of [
    measurements.slice(0, 3),
    Array(9).fill(measurements[3]),
    measurements.map((row) => ({ ...row, volume: 0 })),
  ])
    assertProblem(
      await world.request('POST', '/sound-fits', { measurements: bad }),
      422,
      /kind low cannot be fitted/,
    );
});

test('palpation: the first mark is scored by its distance, with the peak force', async () => {
  assertProblem(await world.request('POST', '/exercises', { example: 'lump' }), 422, /soft/);
  await world.patch('', { gravity: [0, 0, 0] });
  const organ = await world.post('/objects', {
    shape: { box: [0.16, 0.06, 0.12] },
    position: [0, 0.5, 0],
    body: 'soft',
  });
  const exercise = await world.post('/exercises', {
    kind: 'palpation',
    object: organ.id,
    radius: 0.01,
    lump: [0.03, 0.51, 0],
  });
  const press = (t, x, z, force, buttons = 0) => [t, x, 0.53, z, buttons, 0, 0, force];
  const good = await record(exercise, [
    press(1, 0, 0, 1),
    press(2, 0.03, 0, 2.5),
    press(4, 0.033, 0.004, 1, MARK),
  ]);
  assertNear(Object.values(good.score), [0.005, 2.5, 3], 1e-4);
  assert.equal(good.passed, true);
  const guesses = [
    press(0, 0, 0, 9),
    press(1, -0.02, 0, 0, MARK),
    press(2, 0, 0, 0),
    press(3, 0.03, 0, 1, MARK),
  ];
  const bad = await record(exercise, guesses);
  assertNear(Object.values(bad.score), [0.05, 9, 1], 1e-4);
  assert.equal(bad.reasons.length, 2);
  const unmarked = await record(exercise, [press(0, 0, 0, 1), press(1, 0.03, 0, 1)]);
  assert.deepEqual([unmarked.score.distance, unmarked.passed], [null, false]);
  assert.equal((await record(exercise, [press(0, 0, 0, 0), press(1, 0.03, 0, 0, MARK)])).passed, false);
  assert.equal((await (await world.as('editor')).get(`/exercises/${exercise.id}`)).lump, undefined);
});
