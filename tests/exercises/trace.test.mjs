import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertBetween, assertNear } from '../support/asserts.mjs';
import { assertProblem } from '../support/rest.mjs';
import { fileServer } from '../support/server.mjs';
import { along, lengthOf, plus, timed } from './hands.mjs';

const world = await (await fileServer()).world();
const at = (x, y = 0) => [x, 1 + y, 0];
const LINE = [at(0), at(1)];

async function tracer(path, fields = {}) {
  const { id } = await world.post('/exercises', {
    kind: 'trace',
    path,
    width: 0.04,
    tolerance: 0.01,
    ...fields,
  });
  return (samples) => world.post(`/exercises/${id}/attempts`, { samples });
}
const onLine = await tracer(LINE);

test('a good attempt passes, and rescoring it changes nothing', async () => {
  const attempt = await onLine(timed(along(LINE, 400)));
  assert.deepEqual(attempt.score, { inside: 1, on_path: 1, completion: 1, seconds: 4 });
  assert.deepEqual([attempt.passed, attempt.reasons], [true, []]);
  assert.deepEqual(await world.post(`/attempts/${attempt.id}/rescore`), { ...attempt, same: true });
});

test('the shares of even samples are their counts', async () => {
  // Of 200: 100 on the path, 60 beside it in the corridor, and 40 far outside.
  const offset = (i) => (i < 100 ? 0 : i < 160 ? 0.015 : 0.1);
  const { score, passed, reasons } = await onLine(
    timed(along(LINE, 199).map((point, i) => plus(point, [0, offset(i), 0]))),
  );
  assertNear(
    [score.inside, score.on_path, score.completion, score.seconds],
    [0.8, 0.5, 159 / 199, 1.99],
    1e-6,
  );
  assert.equal(passed, false);
  assert.match(reasons.join(), /inside the corridor was 80%, and must be at least 90%/);
});

test('short cuts earn only the ground that they cover in order', async () => {
  const part = (from, to) => along(LINE, 100, from, to);
  const cases = {
    'a part': [part(0, 0.6), 0.6],
    'the last part': [part(0.3, 1), 0.7],
    'a jump to the end': [[...part(0, 0.2), at(1), at(1)], 0.2],
    'a jump over the middle': [[...part(0, 0.4), ...part(0.6, 1)], 0.8],
    'a short jump': [[...part(0, 0.45), ...part(0.55, 1)], 0.9],
    'two samples': [LINE, 0],
    'five samples': [along(LINE, 4), 0],
    backwards: [part(1, 0), 0],
    'the halves swapped': [[...part(0.5, 1), ...part(0, 0.5)], 0.5],
    'standing at the start': [part(0, 0), 0],
    'standing at the end': [part(1, 1), 0],
    scrubbing: [
      Array(5)
        .fill([...part(0, 0.2), ...part(0.2, 0)])
        .flat(),
      0.2,
    ],
    'beside the corridor': [part(0, 1).map((point) => plus(point, [0, 0.03, 0])), 0],
  };
  for (const [name, [points, completion]] of Object.entries(cases)) {
    const { score, passed } = await onLine(timed(points));
    assert.ok(
      !passed && Math.abs(score.completion - completion) < 0.021,
      `${name}: ${JSON.stringify(score)}`,
    );
  }
  assert.match((await onLine(along(LINE, 100).map((point) => [7, ...point]))).reasons[0], /No time passed/);
});

test('a device that repeats its positions loses nothing, and too few samples are told of', async () => {
  const coarse = along(LINE, 15);
  for (const points of [coarse.flatMap((point) => [point, point]), [coarse[0], ...coarse]])
    assert.equal((await onLine(timed(points, 10))).score.completion, 1);
  assert.match((await onLine(timed(along(LINE, 4)))).reasons.at(-1), /few samples/);
});

test('neither standing still nor uneven sampling buys accuracy', async () => {
  const off = (points) => points.map((point) => plus(point, [0, 0.015, 0]));
  const lingering = [...along(LINE, 2000, 0, 0), ...off(along(LINE, 100))];
  const crowded = [...along(LINE, 2000, 0, 0.2), ...off(along(LINE, 20, 0.21, 1))];
  assertBetween((await onLine(timed(lingering))).score.on_path, 0, 0.04);
  assertBetween((await onLine(timed(crowded))).score.on_path, 0.2, 0.23);
  // Half the time and half the way, sampled a hundred times as often as the other half.
  const uneven = [
    ...timed(along(LINE, 1000, 0, 0.5), 1000),
    ...timed(off(along(LINE, 9, 0.55, 1)), 10).map(([t, ...p]) => [t + 1.1, ...p]),
  ];
  const { score } = await onLine(uneven);
  assertNear([score.on_path, score.completion], [0.5, 1], 0.02);
});

test('a path that crosses, retraces or closes on itself must be done in its own order', async () => {
  const curve = (point) => Array.from({ length: 201 }, (_, i) => point((Math.PI * i) / 100));
  const eight = curve((angle) => at(0.3 * Math.sin(angle), 0.15 * Math.sin(2 * angle)));
  const circle = curve((angle) => at(0.2 * Math.cos(angle), 0.2 * Math.sin(angle)));
  const thereAndBack = [at(0), at(0.5), at(0)];
  const hairpin = [at(0), at(0.5), at(0.5, 0.015), at(0, 0.015)];
  for (const path of [eight, circle, thereAndBack, hairpin]) {
    const attempt = await tracer(path);
    assertNear((await attempt(timed(along(path, 500)))).score.completion, 1, 1e-3);
    assertBetween((await attempt(timed(along(path, 250, 0, 0.5)))).score.completion, 0.48, 0.6);
    if (path.length > 4)
      assertBetween((await attempt(timed(along(path, 500, 1, 0)))).score.completion, 0, 0.1);
  }
  const lobesSwapped = [...along(eight, 250, 0.5, 1), ...along(eight, 250, 0, 0.5)];
  assertBetween((await (await tracer(eight))(timed(lobesSwapped))).score.completion, 0.48, 0.6);
});

test('a long, tight spiral is followed exactly', async () => {
  const turn = (i) => (2 * Math.PI * i) / 200;
  const spiral = Array.from({ length: 8000 }, (_, i) =>
    at((0.5 - i / 18000) * Math.cos(turn(i)), (0.5 - i / 18000) * Math.sin(turn(i))),
  );
  const attempt = await tracer(spiral, { width: 0.008, tolerance: 1e-4 });
  assert.deepEqual((await attempt(timed(spiral))).score, {
    inside: 1,
    on_path: 1,
    completion: 1,
    seconds: 79.99,
  });
});

test('a slip outside the corridor, or a step back, does not spoil completion', async () => {
  const slip = along(LINE, 400).map(([x]) => at(x, 0.03 * Math.exp(-(((x - 0.5) / 0.03) ** 2))));
  const hesitant = along([at(0), at(0.6), at(0.4), at(1)], 400);
  for (const points of [slip, hesitant]) {
    const { score, passed } = await onLine(timed(points));
    assert.deepEqual([score.completion, passed], [1, true]);
  }
});

test('a shaky but honest hand passes every example at any sensible rate', async () => {
  for (const example of ['maze', 'loops', 'labyrinth'])
    for (const level of [1, 3, 5]) {
      const { id, path, width, par } = await world.post('/exercises', { example, level });
      assertBetween(lengthOf(path) / width, 8, 300);
      for (const rate of level === 1 ? [5, 60, 1000] : [5, 60]) {
        const shake = (t) => [0.2 * width * Math.sin(41 * t), 0.2 * width * Math.sin(53 * t), 0];
        const points = along(path, Math.round(par * rate)).map((point, i) => plus(point, shake(i / rate)));
        const { passed, score } = await world.post(`/exercises/${id}/attempts`, {
          samples: timed(points, rate),
        });
        assert.ok(
          passed && score.completion > 0.99,
          `${example} ${level} at ${rate} Hz: ${JSON.stringify(score)}`,
        );
      }
      const straight = timed(along([path[0], path.at(-1)], 300));
      assert.equal((await world.post(`/exercises/${id}/attempts`, { samples: straight })).passed, false);
    }
});

test('the next level follows the fuzzy rules', async () => {
  const attempt = await tracer(LINE, { level: 3, par: 4 });
  const next = async (seconds, share) => {
    const points = along(LINE, 399).map((point, i) => plus(point, [0, i < 400 * share ? 0 : 0.015, 0]));
    return (await attempt(timed(points, 399 / seconds))).next;
  };
  assert.deepEqual(await next(2, 1), { level: 4, advice: 'harder', change: 1 });
  assert.deepEqual(await next(10, 1), { level: 3, advice: 'same', change: 0 });
  assert.deepEqual(await next(2, 0), { level: 2, advice: 'easier', change: -1 });
  // Accuracy 0.85 is half fair and half good, and pace 1.5 half usual and half slow: (0 - 0.6 + 1 + 0) / 4.
  assert.deepEqual(await next(6, 0.7), { level: 3, advice: 'same', change: 0.1 });
});

test('bad exercises and samples are refused by name', async () => {
  const good = { kind: 'trace', path: LINE, width: 0.04, tolerance: 0.01 };
  for (const [change, detail] of [
    [{ kind: 'juggle' }, /`kind` must be one of/],
    [{ path: [at(0)] }, /at least 2/],
    [{ path: [at(0), at(0)] }, /1 mm/],
    [{ path: [at(0), [1, '2', 3]] }, /index 1/],
    [{ path: [at(0), at(1e9)] }, /coordinate limit/],
    [{ width: 0 }, /`width`/],
    [{ tolerance: 1 }, /no more than `width`/],
    [{ pieces: 2 }, /not a known field/],
    [{ pass: { inside: 90 } }, /`pass.inside`/],
    [{ example: 'lane' }, /must be sweep/],
  ])
    assertProblem(await world.request('POST', '/exercises', { ...good, ...change }), 422, detail);
  const { id } = await world.post('/exercises', good);
  for (const [samples, detail] of [
    [[], /at least one/],
    [[[0, 0, 0]], /samples\[0\]/],
    [
      [
        [1, 0, 0, 0],
        [0, 0, 0, 0],
      ],
      /samples\[1\]` is earlier/,
    ],
    [[[0, 1e300, 0, 0]], /coordinate limit/],
    [
      [
        [-1e308, 0, 0, 0],
        [1e308, 0, 0, 0],
      ],
      /a day/,
    ],
    [[[0, 0, 0, 0, 0, 2]], /hand/],
  ])
    assertProblem(await world.request('POST', `/exercises/${id}/attempts`, { samples }), 422, detail);
  assertProblem(await world.request('POST', '/exercises/e0/attempts', { samples: [[0, 0, 0, 0]] }), 404);
});
