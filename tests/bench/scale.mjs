import { newWorld, settled } from '../network/support.mjs';
import { children, cpuSeconds, memory, whileAlive } from '../network/usage.mjs';
import { glb, merge } from '../support/models.mjs';
import { startServer } from '../support/server.mjs';
import { readOptions } from './support/options.mjs';
import { fixed, mebibytes, printTable, say, verdict } from './support/table.mjs';

const options = readOptions('Large models', {
  triangles: [['200000', '2000000'], 'the sizes to generate'],
  'no-settle': [false, 'stop once each is walkable'],
});
const SIDE = 80;
const COLUMNS = 10;
const floorHeight = (x, z) =>
  1 + 0.4 * Math.sin(x / 3) * Math.cos(z / 4) + 0.01 * Math.sin(5 * x) * Math.sin(5 * z);

/** About `triangles` of them, over `point(u, v)` with both from 0 to 1. */
function surface(triangles, point) {
  const cells = Math.round(Math.sqrt(triangles / 2));
  const mesh = { positions: [], indices: [] };
  for (let row = 0; row <= cells; row++) {
    for (let column = 0; column <= cells; column++) {
      const at = row * (cells + 1) + column;
      mesh.positions.push(...point(column / cells, row / cells));
      if (row < cells && column < cells)
        mesh.indices.push(at, at + cells + 1, at + 1, at + 1, at + cells + 1, at + cells + 2);
    }
  }
  return mesh;
}

/** A hall: a rolling floor, a hundred fluted columns and a vaulted roof. Only the fineness varies. */
function hall(triangles) {
  const across = (share) => (share - 0.5) * SIDE;
  const floor = surface(0.4 * triangles, (u, v) => [across(u), floorHeight(across(u), across(v)), across(v)]);
  const roof = surface(0.1 * triangles, (u, v) => [
    across(u),
    6 + 2 * Math.abs(Math.sin(u * COLUMNS * Math.PI)),
    across(v),
  ]);
  const columns = Array.from({ length: COLUMNS ** 2 }, (_, index) => {
    const [x, z] = [index % COLUMNS, Math.floor(index / COLUMNS)].map((place) =>
      across((place + 0.5) / COLUMNS),
    );
    return surface((0.5 * triangles) / COLUMNS ** 2, (u, v) => {
      const radius = 0.6 - 0.2 * Math.sin(v * Math.PI) + 0.02 * Math.cos(16 * Math.PI * u);
      return [x + radius * Math.cos(2 * Math.PI * u), 8 * v, z + radius * Math.sin(2 * Math.PI * u)];
    });
  });
  return glb(merge(floor, roof, ...columns));
}

/** The most that the server and its import child held at one time. The peaks of both are added while both live. */
function watchMemory(pid) {
  let peak = 0;
  const sample = () => {
    const childPeaks = children(pid).map((child) => whileAlive(() => memory(child).peak));
    peak = Math.max(
      peak,
      childPeaks.reduce((total, bytes) => total + bytes, memory(pid).peak),
    );
    return peak;
  };
  const timer = setInterval(sample, 20);
  return { sample, stop: () => clearInterval(timer) };
}

async function measure(triangles) {
  say(`${triangles} triangles`);
  const file = hall(triangles);
  const server = await startServer();
  const world = await newWorld(server, { spawn: [SIDE, 0, 0] });
  const bystander = await world.join({ name: 'Bystander' });
  bystander.hold({ move: [1, 0] });
  const lateBefore = (await world.stats()).late_ticks;
  const watch = watchMemory(server.child.pid);
  const began = performance.now();
  const seconds = () => (performance.now() - began) / 1000;

  const asset = await world.upload('hall.glb', file);
  const imported = seconds();
  const object = await world.addObject({ asset: asset.id });
  const walker = await world.join({ name: 'Walker', position: [0, floorHeight(0, 0) + 0.1, 0] });
  walker.hold({ move: [1, 0], run: true });
  await walker.until(({ position: [x, y, z], grounded } = walker.you) => {
    return grounded && x > 1 && Math.abs(y - floorHeight(x, z)) < 0.1;
  }, 120_000);
  const result = {
    triangles: asset.triangles,
    bytes: file.length,
    imported,
    walkable: seconds(),
    peak: watch.sample(),
  };
  walker.hold({ move: [1, 0] });
  if (!options['no-settle']) {
    const map = await settled(world, object, 900_000);
    Object.assign(result, { settled: seconds(), pieces: map.boxes + map.triangles });
  }
  const stats = await world.stats();
  Object.assign(result, { late: stats.late_ticks - lateBefore, longestTick: stats.tick_ms.max });
  Object.assign(result, { cpu: cpuSeconds(server.child.pid), finalPeak: watch.sample() });
  watch.stop();
  walker.close();
  bystander.close();
  await server.stop();
  return result;
}

const results = [];
for (const triangles of options.triangles) results.push(await measure(Number(triangles)));
printTable(
  'A generated hall of 80 × 80 m',
  results.map((result) => ({
    Triangles: fixed(result.triangles),
    'File MiB': mebibytes(result.bytes),
    'Imported s': fixed(result.imported, 2),
    'Walkable s': fixed(result.walkable, 2),
    'Peak MiB by then': mebibytes(result.peak),
    'Settled s': fixed(result.settled, 1),
    Pieces: fixed(result.pieces),
    'CPU s': fixed(result.cpu, 1),
    'Peak MiB in all': mebibytes(result.finalPeak),
    'Late ticks': result.late,
    'Longest tick ms': fixed(result.longestTick, 1),
  })),
  'Times run from the start of the upload. Walkable: an avatar has joined indoors and run 1 m on the real floor. ' +
    'Memory adds the import child to the server. Another avatar walks in the same world throughout.',
);
const [small, large] = [results[0], results.at(-1)];
const atMost = (Target, value, most) => ({
  Target,
  Measured: fixed(value, 2),
  Result: verdict(value <= most),
});
printTable('Targets', [
  atMost('Walkable within 10 s', large.walkable, 10),
  atMost('Under 1 GiB', large.finalPeak / 2 ** 30, 1),
  atMost('No late tick', large.late, 0),
  atMost('Time until walkable grows at most 12-fold', large.walkable / small.walkable, 12),
  atMost('CPU in all grows at most 12-fold', large.cpu / small.cpu, 12),
  atMost('Memory grows at most 12-fold', large.finalPeak / small.finalPeak, 12),
]);
