// What perceptual scheduling saves, and how far it takes bodies from where full effort would.
import { fixed, mean, percent, printTable, quantile } from '../support/table.mjs';
import { footfall, groupsOf, runNative } from './engines.mjs';
import { BALL_RADIUS, balls, COURT } from './scenes.mjs';

const WINDOW = 10;
/** From here, facing the wall, a tenth of the court is within 65° of straight ahead. */
const EYE = [COURT - 13, 1.6, 0];
const ZONES = ['Watched (within 35°)', 'Edge of view (to 65°)', 'Unseen (to 90°)', 'Behind'];
const THRESHOLDS = { gap: 0.01, speed: 0.05, angle: 0.2 };

const minus = (a, b) => a.map((value, axis) => value - b[axis]);
const length = (vector) => Math.hypot(...vector);
const angleBetween = (a, b) =>
  Math.acos(Math.min(1, (a[0] * b[0] + a[1] * b[1] + a[2] * b[2]) / (length(a) * length(b))));

function errorsOf(numbers) {
  const [position, velocity, truePosition, trueVelocity] = [0, 3, 6, 9].map((at) =>
    numbers.slice(at, at + 3),
  );
  const degrees = (angleBetween(minus(position, EYE), [1, 0, 0]) * 180) / Math.PI;
  return {
    zone: ZONES[(degrees > 35) + (degrees > 65) + (degrees > 90)],
    gap: length(minus(position, truePosition)) / (2 * BALL_RADIUS),
    speed: Math.abs(length(velocity) / length(trueVelocity) - 1),
    angle: angleBetween(velocity, trueVelocity) / (Math.PI / 2),
  };
}

function errorRow(zone, all) {
  const samples = all.filter((sample) => sample.zone === zone);
  const row = { Balls: zone, Share: percent(samples.length / all.length) };
  for (const name of Object.keys(THRESHOLDS)) {
    const values = samples.map((sample) => sample[name]);
    row[`${name}: mean, p99`] = `${percent(mean(values), 3)}, ${percent(quantile(values, 0.99), 3)}`;
  }
  const beyond = samples.filter((sample) =>
    Object.entries(THRESHOLDS).some(([name, most]) => sample[name] > most),
  );
  return { ...row, 'Beyond a threshold': percent(beyond.length / samples.length, 2) };
}

/** Prints its tables, and returns how many times cheaper a scheduled step is. */
export function measurePerception(count, steps) {
  const scene = balls(count);
  const runs = Array.from({ length: 5 }, () => [
    footfall(scene, steps).ms,
    footfall(scene, steps, 16, EYE[0]).ms,
  ]);
  const [full, scheduled] = [0, 1].map((side) => Math.min(...runs.map((run) => run[side])));
  printTable(
    `Perceptual scheduling of ${fixed(count)} bouncing balls`,
    [
      {
        'Full effort, ms': fixed(full, 3),
        'Scheduled, ms': fixed(scheduled, 3),
        Ratio: fixed(full / scheduled, 2),
      },
    ],
    'The least of five runs each.',
  );
  const samples = groupsOf(12, runNative('footfall', scene, [steps, 16, EYE[0], WINDOW])).map(errorsOf);
  printTable(
    'Its error',
    ZONES.map((zone) => errorRow(zone, samples)),
    `Every ${WINDOW} steps the scheduled world is copied, and the copy runs those steps at full effort. Gap is the distance ` +
      'between a ball and its copy, in diameters; angle is that between their velocities, in right angles. ' +
      'The thresholds are 1%, 5% and 20%. Behind the viewer, balls in flight do not meet each other.',
  );
  return full / scheduled;
}
