import { basename } from 'node:path';
import { ConvexMeshDecomposition } from 'vhacd-js/lib/vhacd.js';
import { newWorld, seeded, settled } from '../network/support.mjs';
import { cpuSeconds, ownCpuSeconds } from '../network/usage.mjs';
import { startServer } from '../support/server.mjs';
import { Hulls, Judge, LEAK_DEPTH } from './maps/judge.mjs';
import { findModels, sharedModels, uploadModel } from './maps/models.mjs';
import { makeSweeps } from './maps/sweeps.mjs';
import { readTriangles } from './maps/triangles.mjs';
import { readOptions } from './support/options.mjs';
import { fixed, percent, printTable, say, sum, verdict } from './support/table.mjs';

const options = readOptions('Collision maps, judged by Rapier on the real triangles', {
  models: [[], 'only those whose path holds one of these words'],
  folder: [sharedModels, 'where the models are'],
  sweeps: [5000, 'for each model'],
  seed: [1, 'for the sweeps'],
  radius: [0.25, 'of the capsule'],
  height: [1.8, 'of the capsule'],
  lift: [['0.02', '0.2'], 'the least and most that a sweep starts above its floor'],
  'no-vhacd': [false, 'leave V-HACD out'],
  show: [0, 'print this many faulty sweeps of each kind on the learned map'],
});
const MOST_SHORT = 0.002;
const SETTLE_PATIENCE_MS = 600_000;

/** The time is the least of three runs, which leaves out cold caches. */
async function sweepOnServer(world, sweeps) {
  const distances = [];
  let seconds = 0;
  for (let at = 0; at < sweeps.length; at += 10_000) {
    const answers = [];
    for (let run = 0; run < 3; run++) answers.push(await world.sweeps(sweeps.slice(at, at + 10_000)));
    distances.push(...answers[0].results.map((result) => result.distance));
    seconds += Math.min(...answers.map((answer) => answer.cpu_seconds));
  }
  return { distances, sweepSeconds: seconds / sweeps.length };
}

function sweepInRapier(scene, sweeps) {
  const { result, seconds } = ownCpuSeconds(() => sweeps.map((sweep) => scene.cast(sweep)));
  return { distances: result, sweepSeconds: seconds / sweeps.length };
}

async function decompose(mesh, sweeps) {
  const vhacd = await ConvexMeshDecomposition.create();
  const input = { positions: Float64Array.from(mesh.positions), indices: mesh.indices };
  const { result: hulls, seconds } = ownCpuSeconds(() => vhacd.computeConvexHulls(input));
  const scene = new Hulls(hulls);
  const bytes = sum(hulls.map(({ positions, indices }) => 4 * (positions.length + indices.length)));
  const trial = { pieces: hulls.length, bytes, buildSeconds: seconds, ...sweepInRapier(scene, sweeps) };
  scene.free();
  return trial;
}

/** A server for each model, so that no connection idles out while V-HACD holds this thread. */
async function measure(model) {
  const server = await startServer();
  const spent = () => cpuSeconds(server.child.pid);
  const world = await newWorld(server);
  const beforeImport = spent();
  const asset = await uploadModel(world, model);
  const beforeScouts = spent();
  const position = [0, -asset.bounds.min[1], 0];
  const object = await world.addObject({ asset: asset.id, position });
  const map = await settled(world, object, SETTLE_PATIENCE_MS);
  const buildSeconds = spent() - beforeScouts;

  const mesh = await readTriangles(await world.model(asset.id), position);
  if (mesh.indices.length / 3 !== asset.triangles) {
    say(`  the GLB draws ${mesh.indices.length / 3} triangles and the server counts ${asset.triangles}`);
  }
  const judge = new Judge(mesh);
  const { radius, height } = options;
  const probes = makeSweeps({
    mesh,
    bounds: asset.bounds,
    judge,
    random: seeded(options.seed),
    count: options.sweeps,
    radius,
    height,
    lift: options.lift.map(Number),
  });
  const sweeps = probes.map((probe) => probe.sweep);
  const truth = sweepInRapier(judge, sweeps).distances;

  const learned = { pieces: map.boxes + map.triangles, bytes: map.bytes, buildSeconds };
  const trials = { learned: { ...learned, ...(await sweepOnServer(world, sweeps)) } };
  await world.updateObject(object.id, { collider: 'exact' });
  const exact = {
    pieces: asset.triangles,
    bytes: (await world.map(object.id)).bytes,
    buildSeconds: beforeScouts - beforeImport,
  };
  trials.exact = { ...exact, ...(await sweepOnServer(world, sweeps)) };
  await world.updateObject(object.id, { collider: 'box' });
  trials.box = { pieces: 1, bytes: 32, buildSeconds: 0, ...(await sweepOnServer(world, sweeps)) };
  await server.stop();
  if (!options['no-vhacd']) trials['V-HACD'] = await decompose(mesh, sweeps);

  for (const [name, trial] of Object.entries(trials)) {
    const findings = probes.map((probe, index) => {
      const got = trial.distances[index];
      return { ...probe, got, truth: truth[index], ...judge.assess(probe.sweep, truth[index], got) };
    });
    for (const fault of ['leak', 'short', 'ghost']) {
      const faulty = findings.filter((finding) => finding[fault]);
      trial[fault] = faulty.length;
      const shown = name === 'learned' || (name === 'exact' && fault === 'leak') ? options.show : 0;
      for (const finding of faulty.slice(0, shown)) say(`  ${name} ${fault}: ${JSON.stringify(finding)}`);
    }
  }
  judge.free();
  return { ...model, name: basename(model.name), triangles: asset.triangles, count: sweeps.length, trials };
}

function rowsOf({ name, triangles, count, trials }) {
  return Object.entries(trials).map(([collider, trial], index) => ({
    Model: index === 0 ? name : '',
    Collider: collider,
    Leaks: trial.leak,
    'Short (along)': percent(trial.short / count, 2),
    'Short (gap)': percent(trial.ghost / count, 2),
    Pieces: fixed(trial.pieces),
    'Of triangles': percent(trial.pieces / triangles),
    KiB: fixed(trial.bytes / 1024),
    'Build CPU s': fixed(trial.buildSeconds, 2),
    'µs a sweep': fixed(trial.sweepSeconds * 1e6, 2),
  }));
}

function printTargets(results) {
  const target = (Target, met) => {
    const missed = results
      .filter((result) => !met(result.trials.learned, result))
      .map((result) => result.name);
    return { Target, Result: verdict(missed.length === 0), Detail: missed.join(', ') };
  };
  const total = (collider, field) => sum(results.map(({ trials }) => trials[collider][field]));
  const overall = (Target, value, most) => ({
    Target,
    Result: verdict(value <= most),
    Detail: percent(value, 2),
  });
  const count = sum(results.map((result) => result.count));
  const rows = [
    target('No leak', (map) => map.leak === 0),
    target('At most 0.2% short (along), each model', (map, result) => map.short <= MOST_SHORT * result.count),
    overall('At most 0.2% short (along), all together', total('learned', 'short') / count, MOST_SHORT),
    target('At most 0.2% short (gap), each model', (map, result) => map.ghost <= MOST_SHORT * result.count),
    overall('At most 0.2% short (gap), all together', total('learned', 'ghost') / count, MOST_SHORT),
    target(
      'Pieces within their share of triangles',
      (map, result) => map.pieces <= result.pieceTarget * result.triangles,
    ),
    target('Sweeps faster than exact', (map, result) => map.sweepSeconds < result.trials.exact.sweepSeconds),
  ];
  if (!options['no-vhacd']) {
    const share = total('learned', 'buildSeconds') / total('V-HACD', 'buildSeconds');
    rows.push(overall("Scouting at most a third of V-HACD's CPU", share, 1 / 3));
  }
  printTable('Targets for the learned map', rows);
}

const models = findModels(options.folder, options.models);
if (models.length === 0) throw new Error(`No model in ${options.folder} matches.`);
const results = [];
for (const model of models) {
  say(`${fixed(process.uptime())} s: ${model.name}`);
  results.push(await measure(model));
}
printTable(
  `${fixed(options.sweeps)} sweeps a model`,
  results.flatMap(rowsOf),
  `Capsules of ${options.radius} × ${options.height} m start ${options.lift.join(' to ')} m above a free standing place and go 0.5 to 5 m: 70% level, ` +
    `and 10% each slanted, rising and falling. A leak goes beyond Rapier's cast and overlaps a triangle by more than ${LEAK_DEPTH * 1000} mm, confirmed in double precision. ` +
    "Short (along) stops over 5 cm before Rapier's cast does; short (gap) stops over 5 cm from every triangle. " +
    "The build CPU of exact is the whole import, and that of learned is what follows it until the map has settled. V-HACD's " +
    'hulls are built and swept in WebAssembly (vhacd-js with its defaults, and Rapier); the others in the server.',
);
printTargets(results);
