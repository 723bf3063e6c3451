// A few seeds of what `tests/bench/run crowd-calibration` runs in full.
import assert from 'node:assert/strict';
import { before, test } from 'node:test';
import { prepareEngine } from '../bench/crowd/engine.mjs';
import { average } from '../bench/crowd/fit.mjs';
import { FILLED, FLOW_TOLERANCE, RUNS, SPEED_TOLERANCE } from '../bench/crowd/measured.mjs';
import { closestApproach } from '../bench/crowd/measures.mjs';
import { clash, exchange, RIMEA_6, staircase } from '../bench/crowd/scenes.mjs';
import { trial, twoWays } from '../bench/crowd/standards.mjs';
import { assertNear } from '../support/asserts.mjs';

before(prepareEngine);

for (const run of [...RUNS, ...FILLED])
  test(`${run.name}: as measured`, () => {
    const { flow, speed } = average(run, [11]);
    if (run.flow) assertNear(flow, run.flow, FLOW_TOLERANCE * run.flow);
    if (run.speed) assertNear(speed, run.speed, SPEED_TOLERANCE);
  });

test('the bottleneck flows alike when it is turned and far from the origin', () => {
  const [run] = RUNS;
  for (const degrees of [17, 45]) {
    const { flow } = average(run, [12], { placement: { degrees, at: [-12000.04, 9000.01] } });
    assertNear(flow, run.flow, FLOW_TOLERANCE * run.flow);
  }
});

test('two-way flow forms lanes', () => {
  const { allArrived, crossings, order, mixed, closest } = twoWays(160, { seed: 13 });
  assert.deepEqual({ allArrived, crossings }, { allArrived: true, crossings: 0 });
  assert.ok(order > 0.5 && mixed < 0.3 && closest > 0.28, `${order}, ${mixed}, ${closest}`);
});

for (const [name, scene, closest] of [
  ['round a corner', RIMEA_6, 0.28],
  ['down stairs', staircase({ count: 30 }), 0.28],
  ['up stairs', staircase({ count: 30, upwards: true }), 0.28],
  ['through each other in a corridor', clash(120), 0.2],
  ['both ways through a door', exchange({ count: 20, door: 0.8 }), 0.2],
  ['both ways through a passage for one', exchange({ count: 8, door: 0.5, depth: 3 }), 0],
])
  test(`all get ${name}, and none through a wall`, () => {
    const { allArrived, crossings, tracks } = trial(scene, { seed: 14 });
    assert.deepEqual({ allArrived, crossings }, { allArrived: true, crossings: 0 });
    assert.ok(closestApproach(tracks) > closest);
  });
