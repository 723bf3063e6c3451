import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { sdk } from '../sdk/sdk.mjs';
import { glb } from '../support/models.mjs';
import { build, repository } from '../support/paths.mjs';
import { startServer } from '../support/server.mjs';
import { lyingLiver } from '../tissue/liver.mjs';
import { addSoft, everywhere, mean, topAt } from '../tissue/support.mjs';
import { readOptions } from './support/options.mjs';
import { printTable, say } from './support/table.mjs';

const { seconds } = readOptions('Soft tissue', { seconds: [4, 'of poses sent to a server'] });
const liver = lyingLiver();
const percent = (share) => `${(100 * share).toFixed(1)}%`;
const whole = (count) => Math.round(count).toLocaleString('en');

function runEngine() {
  const program = join(build, 'bench/tissue');
  const libraries = [
    'server/tissue/libff_tissue',
    'server/mesher/libff_mesher',
    'protocol/libff_protocol',
    'server/base/libff_base',
  ];
  mkdirSync(join(build, 'bench'), { recursive: true });
  const flags = ['-O2', '-Wall', '-Wextra', '-Werror', '-I.', '-o', program, 'tests/bench/tissue/footfall.c'];
  execFileSync('cc', [...flags, ...libraries.map((name) => join(build, `${name}.a`)), '-lm'], {
    cwd: repository,
  });
  const counts = Uint32Array.of(liver.positions.length / 3, liver.indices.length / 3);
  const arrays = [counts, Float32Array.from(liver.positions), Uint32Array.from(liver.indices)];
  const output = execFileSync(program, {
    input: Buffer.concat(arrays.map(({ buffer }) => Buffer.from(buffer))),
  });
  const rows = String(output)
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  return (kind) => rows.filter((row) => row.kind === kind);
}

/** A stylus goes round on the liver with a pose each millisecond, while two viewers watch. */
async function runServer() {
  const server = await startServer();
  const world = await server.world({ ground: false });
  const asset = await world.upload('liver.glb', glb(liver));
  const organ = await addSoft(world, { asset: asset.id, pinned: everywhere({ maxY: 0 }) });
  await organ.settled();
  const [, height] = topAt(await organ.surface(), 0, 0);
  const client = new sdk.Footfall(server.url, server.token).world(world.name);
  const join = (protocol) => client.join({ name: protocol, protocol });
  const [hand, binary, json] = await Promise.all(['binary', 'binary', 'json'].map(join));
  const bytes = { binary: 0, json: 0 };
  binary.on('frame', (frame) => {
    bytes.binary += frame.length;
  });
  json.on('message', (message) => {
    bytes.json += message.type === 'tissue' ? JSON.stringify(message).length : 0;
  });
  for (const viewer of [binary, json]) viewer.watch({ tissue: true });
  const stylus = new sdk.Device(hand, { kind: 'stylus', radius: 0.01 });
  let [answers, lastAnswer] = [0, 0];
  stylus.on('force', () => {
    answers++;
    lastAnswer = performance.now();
  });
  const loads = [];
  const start = performance.now();
  for (let sent = 0; sent < 1000 * seconds; await sleep(1)) {
    for (; sent < Math.min(performance.now() - start, 1000 * seconds); sent++) {
      const [angle, depth] = [sent / 700, 0.015 * Math.min(1, sent / 500)];
      stylus.pose({ position: [0.02 * Math.sin(angle), height + 0.01 - depth, 0.02 * Math.sin(angle) ** 2] });
      if (sent % 200 === 199) loads.push(organ.state().then(({ load }) => load));
    }
  }
  await hand.until(() => answers >= 1000 * seconds, 10_000);
  const elapsed = (lastAnswer - start) / 1000;
  const { p50, p99 } = (await world.get('/stats')).tick_ms;
  const row = {
    'Forces a second (target 1,000)': whole(answers / elapsed),
    "Tissue's thread": percent(mean(await Promise.all(loads))),
    'Tick, p50 and p99': `${p50.toFixed(2)} and ${p99.toFixed(2)} ms`,
    'Binary viewer': `${(bytes.binary / seconds / 1000).toFixed(1)} kB/s`,
    'JSON viewer': `${(bytes.json / seconds / 1000).toFixed(1)} kB/s`,
  };
  for (const session of [hand, binary, json]) session.close();
  await server.stop();
  return row;
}

say('Running the engine alone…');
const rowsOf = runEngine();
printTable(
  'Closed forms, level by level',
  [0, 3, 6, 9, 12].map((first) => {
    const levels = rowsOf('bar').slice(first, first + 3);
    const [{ hangs, young, poisson }] = levels;
    const each = (show) => levels.map(show).join(' → ');
    return {
      Case: `${hangs ? 'Hanging bar' : 'Cantilever'}, ${young / 1e6} MPa, ν ${poisson}`,
      Tetrahedra: each((level) => whole(level.tetrahedra)),
      'Error at the end': each((level) => percent(level.end)),
      'Worst error (falling, to < 5%)': each((level) => percent(level.worst)),
    };
  }),
);
printTable(
  'The liver under a moving probe: adaptive against the finest level alone',
  rowsOf('adaptive').map((row) => ({
    Scene: row.gravity ? 'Under its weight' : 'Weightless',
    'Active tetrahedra': `${whole(row.active)} of ${whole(row.all)}`,
    'Of a core': `${percent(row.adaptive)} against ${percent(row.finest)}`,
    'CPU ratio (≤ 0.33)': (row.adaptive / row.finest).toFixed(2),
    'Surface error (< 5%)': percent(row.surface),
    'Force error (< 10%)': `${percent(row.force)}, at worst ${percent(row.worstForce)}`,
    'Volume change (< 3%)': percent(row.volume),
  })),
  'Surface error is that of the worst vertex in the worst frame, over the 15 mm indentation. Force error is the root mean square over that of the force, and the worst over the peak force.',
);
printTable(
  'One level, all active, under the same probe',
  rowsOf('size').map((row) => ({
    'Active tetrahedra': whole(row.active),
    Cell: `${(1000 * row.spacing).toFixed(1)} mm`,
    'Of a core (< 100% at 10,000)': percent(row.load),
    'Force steps a second (≥ 1,000)': whole(row.steps),
    'Force at 15 mm': `${row.force.toFixed(2)} N`,
  })),
);
printTable(
  'The element kernel, in nanoseconds a tetrahedron',
  ['St Venant-Kirchhoff', 'Neo-Hookean', 'Mooney-Rivlin'].map((Law, law) => {
    const widths = rowsOf('kernel').filter((row) => row.law === law);
    const times = widths.map(({ lanes, seconds }) => [
      lanes > 1 ? `${lanes} lanes` : 'Scalar',
      (1e9 * seconds).toFixed(2),
    ]);
    return {
      Law,
      ...Object.fromEntries(times),
      'Widest against scalar (≥ 3)': (widths[0].seconds / widths.at(-1).seconds).toFixed(1),
    };
  }),
);
say('Running a server…');
printTable('Through the server', [await runServer()]);
