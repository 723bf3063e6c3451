import { bullet, footfall, prepareEngines, rapier } from './bodies/engines.mjs';
import { measurePerception } from './bodies/perception.mjs';
import { balls, columns, heap } from './bodies/scenes.mjs';
import { readOptions } from './support/options.mjs';
import { fixed, percent, printTable, say, verdict } from './support/table.mjs';

const options = readOptions('Rigid bodies, against Rapier and Bullet', {
  steps: [300, 'of 1/60 s'],
  sizes: [['200', '2000', '20000'], 'how many boxes; multiples of 20'],
  'no-peers': [false, 'run Footfall alone'],
});
const JUDGED = 2000;
/** At this size the peers' heaps would take minutes. */
const LARGE = 10_000;
const engines = options['no-peers']
  ? { Footfall: footfall }
  : { Footfall: footfall, Rapier: rapier, Bullet: bullet };

function race(name, scene, { stands = false, alone = false } = {}) {
  const starts = scene.filter((body) => !body.fixed).map((body) => body.position);
  const isInPlace = (end, index) =>
    Math.hypot(...end.map((value, axis) => value - starts[index][axis])) < 0.5;
  const results = {};
  for (const [engine, run] of Object.entries(engines).slice(0, alone ? 1 : undefined)) {
    say(`${name}, ${starts.length}: ${engine}`);
    const { ms, ends } = run(scene, options.steps);
    results[engine] = { ms, standing: stands ? ends.filter(isInPlace).length / ends.length : undefined };
  }
  return { name, count: starts.length, results };
}

function rowOf({ name, count, results }) {
  const row = { Scene: name, Bodies: fixed(count) };
  for (const [engine, { ms }] of Object.entries(results)) row[`${engine}, ms`] = fixed(ms, 2);
  for (const [peer, { ms }] of Object.entries(results).slice(1))
    row[`Of ${peer}`] = percent(results.Footfall.ms / ms, 0);
  const standing = Object.values(results).map((result) => percent(result.standing, 1));
  return { ...row, Standing: standing[0] && standing.join(', ') };
}

await prepareEngines(!options['no-peers']);
const sizes = options.sizes.map(Number);
const races = [
  ...sizes.map((count) => race('Columns', columns(count), { stands: true })),
  race('Ragged columns', columns(JUDGED, true), { stands: true }),
  ...sizes.map((count) => race('Tumbling heap', heap(count), { alone: count > LARGE })),
  race('Bouncing balls', balls(JUDGED)),
];
printTable(
  `CPU a step, over ${options.steps} steps`,
  races.map(rowOf),
  'One thread each, nothing asleep, the peers with their defaults. Columns are 20 unit boxes high; in ragged ones each box is ' +
    'up to 2 cm and 5° askew. Standing is the share of boxes that end within 0.5 m of their start, in the order of the engines.',
);
printTable(
  'Footfall by width of vector',
  [4, 8, 16].map((lanes) => ({
    'Lanes at most': lanes,
    'Columns, ms': fixed(footfall(columns(JUDGED), options.steps, lanes).ms, 2),
    'Heap, ms': fixed(footfall(heap(JUDGED), options.steps, lanes).ms, 2),
  })),
);
const saving = measurePerception(JUDGED, options.steps);

const judged = races.find(({ name, count }) => name === 'Columns' && count === JUDGED)?.results ?? {};
const target = (Target, met, Detail) => Detail && { Target, Result: verdict(met), Detail };
const share = (peer) => judged.Footfall?.ms / judged[peer]?.ms;
printTable(
  'Targets',
  [
    target('2,000 boxes all standing', judged.Footfall?.standing === 1, percent(judged.Footfall?.standing)),
    target("At no more than Rapier's CPU", share('Rapier') <= 1, percent(share('Rapier'), 0)),
    target("At no more than half of Bullet's", share('Bullet') <= 0.5, percent(share('Bullet'), 0)),
    target('Scheduling at least 3 times cheaper', saving >= 3, fixed(saving, 2)),
  ].filter(Boolean),
);
