import { existsSync } from 'node:fs';
import { startServer } from '../support/server.mjs';
import { FLOW_TOLERANCE, measure, RUNS, SPEED_TOLERANCE } from './crowd/measured.mjs';
import { flowOf, straightLine, wallCrossings } from './crowd/measures.mjs';
import { bottleneck, room, staircase, street, tower } from './crowd/scenes.mjs';
import { GAME_LEVEL, OFFICE, walkBuilding, walkServed } from './crowd/served.mjs';
import { lanesOf } from './crowd/standards.mjs';
import { readOptions } from './support/options.mjs';
import { fixed, mean, percent, printTable, say, sum, verdict } from './support/table.mjs';

const options = readOptions('Crowds through the public routes, in and beyond the measured set-ups', {
  seed: [21, 'of every run'],
});
const server = await startServer();
const all = [];

async function trial(scene, imported = false) {
  const run = await walkServed(server, scene, { seed: options.seed, imported });
  all.push({ ...run, crossings: wallCrossings(run.tracks, scene.walls) });
  return all.at(-1);
}

async function inTurn(items, work) {
  const results = [];
  for (const item of items) results.push(await work(item));
  return results;
}

const measured = await inTurn(RUNS, async (run) => {
  const both = await inTurn([false, true], async (imported) =>
    measure(run, (await trial(run.scene, imported)).tracks),
  );
  const row = (name, unit, tolerance) => ({
    Run: `${run.name}, ${unit}`,
    Measured: fixed(run[name], 2),
    Boxes: fixed(both[0][name], 2),
    Imported: fixed(both[1][name], 2),
    Verdict: verdict(both.every((ours) => Math.abs(ours[name] - run[name]) <= tolerance)),
  });
  return [
    ...(run.flow ? [row('flow', 'people/s', FLOW_TOLERANCE * run.flow)] : []),
    ...(run.speed ? [row('speed', 'm/s', SPEED_TOLERANCE)] : []),
  ];
});
printTable('The measured runs, built of box objects and as one imported model', measured.flat());

const WIDTHS = [0.5, 0.6, 0.8, 1, 1.2, 1.5, 2, 2.5];
const OPENINGS = {
  '0.2 m': (door) => room({ count: 150, door, width: 7, length: 8 }),
  '1.1 m': (door) => bottleneck(door, 150),
  '3 m': (door) => room({ count: 150, door, width: 7, length: 8, depth: 3 }),
};
printTable(
  'People a second, as 150 leave through openings of these widths in metres',
  await inTurn(Object.entries(OPENINGS), async ([length, sceneOf]) => {
    const points = await inTurn(WIDTHS, async (width) => [
      width,
      flowOf((await trial(sceneOf(width))).tracks).flow,
    ]);
    const line = straightLine(points);
    return {
      Length: length,
      ...Object.fromEntries(points.map(([width, flow]) => [fixed(width, 1), fixed(flow, 2)])),
      'More a metre': fixed(line.slope, 2),
      'Farthest off the line': percent(line.worst, 0),
    };
  }),
);

printTable(
  'Two ways in 4 m, 480 people',
  await inTurn([2, 3, 4, 5, 6, 8], async (rate) => {
    const scene = street({ count: 480, rate, width: 4, ways: 2 });
    const { tracks } = await trial(scene);
    const { flow, density, speed } = measure({ scene }, tracks);
    return {
      'Fed, people/s': rate,
      Flow: fixed(flow, 2),
      Density: fixed(density, 2),
      Speed: fixed(speed, 2),
      'Lane order': fixed(lanesOf(tracks).order, 2),
    };
  }),
);

const emptied = (name, { count, arrived, seconds, tracks }) => ({
  Building: name,
  People: count,
  Arrived: arrived,
  Seconds: fixed(seconds),
  'Mean change of height, m': fixed(mean(tracks.map(({ y }) => Math.abs(y[0] - y.at(-1)))), 1),
});
const buildings = [
  emptied('One flight of stairs', await trial(staircase({ count: 50 }))),
  emptied('Three storeys, one stairwell', await trial(tower({ count: 150, storeys: 3 }), true)),
];
for (const [name, building, count] of [
  ['Willow Garage office', OFFICE, 200],
  ['Willow Garage office', OFFICE, 600],
  ['zdm2 game level', GAME_LEVEL, 300],
]) {
  if (!existsSync(building.file)) {
    say(`Left out: ${building.file} is absent.`);
    continue;
  }
  all.push(await walkBuilding(server, building, count, options.seed));
  buildings.push(emptied(name, all.at(-1)));
}
printTable('Buildings', buildings);
await server.stop();

const finished = all.filter((run) => run.arrived === run.count).length;
const crossings = sum(all.map((run) => run.crossings));
printTable('In all of these', [
  {
    Target: 'Everyone arrives',
    Figure: `${finished} of ${all.length}`,
    Verdict: verdict(finished === all.length),
  },
  { Target: 'No move meets a wall', Figure: crossings, Verdict: verdict(crossings === 0) },
]);
