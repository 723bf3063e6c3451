import { prepareEngine, runProgram, sceneText } from './crowd/engine.mjs';
import { concourse } from './crowd/scenes.mjs';
import { readOptions } from './support/options.mjs';
import { compile } from './support/programs.mjs';
import { fixed, mean, percent, printTable, say, verdict } from './support/table.mjs';

const options = readOptions('Crowds, against DetourCrowd', {
  seconds: [30, 'simulated'],
  sizes: [['1000', '5000', '10000'], 'how many pedestrians'],
  'no-peer': [false, 'run Footfall alone'],
});
const COMPARED = 5000;

prepareEngine();
if (!options['no-peer'])
  compile(`c++ -O2 -I/usr/include/recastnavigation -o "$programs/detour" tests/bench/crowd/detour.cpp \
      -lDetourCrowd -lDetour -lRecast`);

function placesAt(step, { rows }) {
  const places = new Map();
  for (let at = 0; at < rows.length; at += 6)
    if (rows[at] === step) places.set(`${rows[at + 1]} ${rows[at + 2]}`, [rows[at + 3], rows[at + 5]]);
  return places;
}

/** The peer's people start where ours do, and each heads for the nearest point of the same goal. */
function peerText(scene, starts) {
  const people = [...starts].map(([who, [x, z]]) => {
    const { to, speed } = scene.crowds[Number.parseInt(who, 10)];
    const clamp = (value, axis) => Math.min(Math.max(value, to.min[axis]), to.max[axis]);
    return `person ${who} ${x} ${z} ${clamp(x, 0)} ${clamp(z, 2)} ${speed.mean}\n`;
  });
  return people.join('') + sceneText(scene);
}

function race(count) {
  const scene = concourse(count, options.seconds);
  const steps = 10 * options.seconds;
  const ours = (lanes) => runProgram('crowd', sceneText(scene, { every: steps, lanes }));
  const runs = { Footfall: ours(16) };
  const starts = placesAt(0, runs.Footfall);
  if (count === COMPARED) {
    runs['Footfall, vectors of 8'] = ours(8);
    runs['Footfall, vectors of 4'] = ours(4);
    for (const quality of options['no-peer'] ? [] : ['default', 'low'])
      runs[`DetourCrowd, ${quality}`] = runProgram('detour', peerText(scene, starts), [quality]);
  }
  return Object.entries(runs).map(([engine, run]) => {
    const gains = [...placesAt(steps, run)].map(([who, [x]]) => Math.abs(x - starts.get(who)[0]));
    return { engine, count, cost: run.walking / run.seconds, speed: mean(gains) / run.seconds, ...run };
  });
}

const results = options.sizes.flatMap((size) => {
  say(`${size} pedestrians`);
  return race(Number(size));
});
printTable(
  'Two crowds crossing a concourse, ten updates a second',
  results.map((run) => ({
    Engine: run.engine,
    Pedestrians: fixed(run.count),
    'CPU ms a simulated second': fixed(1000 * run.cost, 1),
    'µs an update': fixed((1e6 * run.walking) / run.pedestrianSteps, 2),
    'Set-up, ms': fixed(1000 * run.planning),
    'Headway, m/s': fixed(run.speed, 2),
  })),
);

const cost = (engine, count) => results.find((run) => run.engine === engine && run.count === count)?.cost;
const share = cost('Footfall', COMPARED) / cost('DetourCrowd, default', COMPARED);
const large = cost('Footfall', 10_000);
const target = (name, figure, met) => (figure ? [{ Target: name, Figure: figure, Verdict: met }] : []);
printTable('Targets', [
  ...target("5,000 cost at most 25% of DetourCrowd's CPU", percent(share), verdict(share <= 0.25)),
  ...target(
    'The same, against its lowest quality',
    percent(cost('Footfall', COMPARED) / cost('DetourCrowd, low', COMPARED)),
  ),
  ...target('10,000 take at most 100% of one core', percent(large), verdict(large <= 1)),
  ...target('10,000 against 1,000, times the CPU', fixed(large / cost('Footfall', 1000), 1)),
]);
