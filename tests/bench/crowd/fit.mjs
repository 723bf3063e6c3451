// Damped Gauss-Newton on the misses, each as a share of its tolerance. Seeds are fixed, so it repeats.
import { mean, say, sum } from '../support/table.mjs';
import { PARAMETERS, walk } from './engine.mjs';
import {
  FILLED,
  FLOW_TOLERANCE,
  FREE_SPEED,
  FREE_SPEED_TOLERANCE,
  measure,
  RUNS,
  SPEED_TOLERANCE,
} from './measured.mjs';

/** Where each starts, and a step that is large beside the noise of a run. */
const START = {
  free_speed: [1.5, 0.08],
  crowding: [0.95, 0.06],
  lane_width: [0.55, 0.1],
  queue_share: [0.07, 0.03],
  tightness: [0.2, 0.15],
  wariness: [0.23, 0.05],
  alpha: [0.38, 0.04],
};
const ROUNDS = 3;
const DAMPING = 0.1;
const FLOW_WEIGHT = 2;

export function average(run, seeds, options = {}) {
  const results = seeds.map((seed) =>
    measure(run, walk(run.scene, { placement: run.placing?.(seed), ...options, seed }).tracks),
  );
  const of = (name) => results.map((result) => result[name]);
  return { flow: mean(of('flow')), density: mean(of('density')), speed: mean(of('speed')), results };
}

function misses(model, seeds) {
  const ofRuns = [...RUNS, ...FILLED].flatMap((run) => {
    const { flow, speed } = average(run, seeds, { model });
    return [
      ...(run.flow ? [(FLOW_WEIGHT * (flow / run.flow - 1)) / FLOW_TOLERANCE] : []),
      ...(run.speed ? [(speed - run.speed) / SPEED_TOLERANCE] : []),
    ];
  });
  return [...ofRuns, (model.free_speed - FREE_SPEED) / FREE_SPEED_TOLERANCE];
}

const dot = (a, b) => sum(a.map((value, index) => value * b[index]));

/** The least-squares move, in steps, by sweeps of Gauss-Seidel. None goes beyond one step. */
function bestMove(slopes, residuals) {
  const move = slopes.map(() => 0);
  for (let sweep = 0; sweep < 200; sweep++)
    for (const [i, slope] of slopes.entries()) {
      const others = sum(slopes.map((other, j) => (j === i ? 0 : dot(slope, other) * move[j])));
      const free = -(dot(slope, residuals) + others) / (dot(slope, slope) + DAMPING);
      move[i] = Math.min(Math.max(free, -1), 1);
    }
  return move;
}

export function fit() {
  const model = Object.fromEntries(PARAMETERS.map((name) => [name, START[name][0]]));
  const shifted = (name, steps) => Number((model[name] + steps * START[name][1]).toFixed(3));
  const slopes = PARAMETERS.map((name) => {
    say(`The effect of ${name}`);
    const [low, high] = [-1, 1].map((steps) =>
      misses({ ...model, [name]: shifted(name, steps) }, [101, 102]),
    );
    return high.map((value, index) => (value - low[index]) / 2);
  });
  for (let round = 1; round <= ROUNDS; round++) {
    const residuals = misses(
      model,
      [1, 2, 3, 4].map((seed) => 100 * round + seed),
    );
    say(`Round ${round}: the squared misses sum to ${dot(residuals, residuals).toFixed(2)}`);
    const move = bestMove(slopes, residuals);
    for (const [index, name] of PARAMETERS.entries()) model[name] = shifted(name, move[index] / round);
  }
  return model;
}
