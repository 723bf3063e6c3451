// Devices' round trips beside walking avatars, against bare echoes; and a simulated hand through delay.
import { execFile, execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { linkTo, RESTING_X, startHand, swingOf } from '../devices/hand.mjs';
import { WALL } from '../devices/support.mjs';
import { startProxy } from '../network/proxy.mjs';
import { start, startBots } from '../network/support.mjs';
import { cpuSeconds } from '../network/usage.mjs';
import { build, repository, scratchFolder } from '../support/paths.mjs';
import { startServer } from '../support/server.mjs';
import { boxes } from './avatars/scene.mjs';
import { readOptions } from './support/options.mjs';
import { fixed, mean, percent, printTable, quantile, say, verdict } from './support/table.mjs';

const options = readOptions('Devices', {
  devices: [8, 'each sends 1,000 poses a second'],
  avatars: [200, 'walking in the same world'],
  rounds: [5, 'in which each server takes a turn'],
  seconds: [2, 'of each turn'],
  delays: [['0', '100', '200'], 'round trips added for the simulated hand, in ms'],
});
const source = (name) => join(repository, 'tests/bench/devices', name);

function compile(name, ...libraries) {
  const program = join(scratchFolder(), name);
  const flags = ['-O2', '-Wall', '-Wextra', '-Werror', '-D_GNU_SOURCE', `-I${repository}`];
  execFileSync('cc', [...flags, '-o', program, source(`${name}.c`), ...libraries]);
  return program;
}

/** A square metre of hills 4 mm high, in 100,352 triangles with sides of 4.5 mm. */
function hills(cells = 224) {
  const mesh = { positions: [], indices: [] };
  for (let i = 0; i <= cells; i++)
    for (let j = 0; j <= cells; j++) {
      const [x, z, at] = [i / cells - 0.5, j / cells - 0.5, i * (cells + 1) + j];
      mesh.positions.push(x, 0.004 * Math.sin(40 * x) * Math.sin(40 * z), z);
      if (i < cells && j < cells)
        mesh.indices.push(at, at + 1, at + cells + 1, at + 1, at + cells + 2, at + cells + 1);
    }
  return mesh;
}

async function startEcho(name, program, ...flags) {
  const echo = start(program, flags);
  const [, url] = await echo.line(/listening on (\S+)\n/);
  return { name, mode: 'echo', link: `${url}/#world=echo&token=none`, pid: echo.child.pid, stop: echo.stop };
}

async function roundTrips(server) {
  const world = await server.world({ refinement: { scouts: false } });
  await world.post('/objects', boxes());
  await world.place(hills(), { position: [0, 3, 0] });
  const link = linkTo(server.url, world);
  const load = compile('load', join(build, 'libfootfall-device.a'), '-lcjson', '-lm');
  const peers = [
    await startEcho('Bare echo in C', compile('echo')),
    await startEcho("Echo on Node's ws", process.execPath, source('ws-echo.mjs')),
    { name: 'Footfall, binary', mode: 'binary', link, pid: server.child.pid },
    { name: 'Footfall, JSON', mode: 'json', link, pid: server.child.pid },
  ].map((peer) => ({ ...peer, trips: [], touching: [], seconds: 0, cpu: 0 }));
  const bots = startBots([link, '--count', options.avatars, '--area', 100, '--warmup', 2]);
  await bots.line(/^measuring/m, 120_000);

  for (let round = 1; round <= options.rounds; round++) {
    say(`Round ${round} of ${options.rounds}`);
    for (const peer of peers) {
      const before = cpuSeconds(peer.pid);
      const flags = [peer.link, peer.mode, options.devices, options.seconds];
      const { stdout } = await promisify(execFile)(load, flags, { maxBuffer: 2 ** 28 });
      const [[seconds], ...answers] = stdout
        .trim()
        .split('\n')
        .map((line) => line.split(' ').map(Number));
      peer.cpu += cpuSeconds(peer.pid) - before;
      peer.seconds += seconds;
      for (const [trip, touching] of answers) {
        peer.trips.push(trip);
        peer.touching.push(touching);
      }
    }
  }
  const { tick_ms: tick } = await world.get('/stats');
  await Promise.all([bots, ...peers].map((each) => each.stop?.()));

  const median = ({ trips }) => quantile(trips, 0.5);
  printTable(
    `${options.devices} devices at 1 kHz beside ${options.avatars} avatars`,
    peers.map((peer) => ({
      Server: peer.name,
      'Answers a second, each': fixed(peer.trips.length / peer.seconds / options.devices),
      'Median, µs': fixed(median(peer), 1),
      'p90, µs': fixed(quantile(peer.trips, 0.9)),
      'p99, µs': fixed(quantile(peer.trips, 0.99)),
      'Over 1 ms': percent(mean(peer.trips.map((trip) => trip > 1000)), 2),
      'In contact': peer.stop ? undefined : percent(mean(peer.touching)),
      Cores: fixed(peer.cpu / peer.seconds, 2),
    })),
    `Footfall's cores include its avatars, which kept ${fixed(bots.figures()['server ticks a second'], 1)} ticks a second. ` +
      `A pose that comes during a tick and its stream round waits for them: ${fixed(tick.p50, 2)} ms at the median, ${fixed(tick.p99, 2)} ms at p99.`,
  );
  return peers.slice(2).flatMap((ours) =>
    peers.slice(0, 2).map((echo) => ({
      Target: `${ours.name}: median within twice that of: ${echo.name}`,
      Measured: `${fixed(median(ours) / median(echo), 2)} ×`,
      Result: verdict(median(ours) <= 2 * median(echo)),
    })),
  );
}

async function restingHands(server) {
  const world = await server.world();
  await world.post('/objects', WALL);
  const cases = options.delays.flatMap((delay) =>
    [false, true].map((naive) => ({ delay: Number(delay), naive })),
  );
  const runs = await Promise.all(
    cases.map(async ({ delay, naive }) => {
      const proxy = await startProxy(server.url, { delay: () => delay / 2 });
      const { child, steps } = startHand(
        linkTo(proxy.url, world),
        '--seconds',
        '6',
        ...(naive ? ['--naive'] : []),
      );
      await once(child, 'close');
      proxy.close();
      const swings = [1, 2, 5].map((second) => swingOf(steps.slice(1000 * second, 1000 * second + 1000)));
      return { delay, naive, swings, error: Math.abs(steps.at(-1).x - RESTING_X) };
    }),
  );
  printTable(
    'A simulated hand reaches for a point 2 cm inside a wall',
    runs.map(({ delay, naive, swings }) => ({
      'Round trip added, ms': delay,
      Force: naive ? "The server's, as it comes" : 'Local, from the planes',
      ...Object.fromEntries(
        ['2nd', '3rd', '6th'].map((nth, i) => [`Swing in the ${nth} s, mm`, fixed(1000 * swings[i], 3)]),
      ),
    })),
  );
  return runs
    .filter(({ delay, naive }) => delay >= 100 && !naive)
    .map(({ delay, swings, error }) => ({
      Target: `Through ${delay} ms the hand rests, with no growing oscillation`,
      Measured: `${fixed(1000 * error, 3)} mm from where the springs balance`,
      Result: verdict(swings[2] <= swings[1] && swings[1] <= swings[0] && error < 1e-4),
    }));
}

const server = await startServer();
printTable('Targets', [...(await roundTrips(server)), ...(await restingHands(server))]);
await server.stop();
