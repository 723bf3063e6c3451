// One measured run of each server. All give the same fields.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { newWorld, seeded, start, startBots } from '../../network/support.mjs';
import { coreMeter, memory } from '../../network/usage.mjs';
import { scratchFolder } from '../../support/paths.mjs';
import { startServer } from '../../support/server.mjs';
import { say } from '../support/table.mjs';
import { startProbes } from './probes.mjs';
import { boxes } from './scene.mjs';

const here = (name) => fileURLToPath(new URL(name, import.meta.url));
const LISTENING = /listening on (\S+)\n/;

async function observe(pid, load, seconds, during = {}) {
  await load.line(/^measuring/m, 300_000);
  during.begin?.();
  const meters = [pid, load.child.pid].map(coreMeter);
  await sleep(1000 * seconds);
  const [cores, loadCores] = meters.map((meter) => meter());
  const result = { cores, loadCores, memory: memory(pid).peak, ...(await during.end?.()) };
  if ((await load.stop()) !== 0) say(load.stderr.trim());
  const figures = load.figures();
  return {
    ...result,
    lost: (figures['bots refused'] ?? 0) + figures['bots dropped'],
    ticks: figures['server ticks a second'],
    states: figures['states a second, each'],
    inputs: figures['inputs a second, each'],
    bytes: figures['bytes received a second, each'],
    speed: figures['mean speed, m/s'],
  };
}

function bots(url, token, world, { count, area, warmup }) {
  const flags = Object.entries({ token, world, count, area, warmup });
  return startBots([url, ...flags.flatMap(([name, value]) => [`--${name}`, value])]);
}

/** With `probes`, that many of the avatars are SDK clients which check what they are told. */
export async function runFootfall(run) {
  const { count, area, seconds, probes = 0 } = run;
  const server = await startServer();
  const world = await newWorld(server);
  await world.addObjects(boxes());
  const watchers = probes > 0 ? await startProbes(world, probes, area) : undefined;
  const load = bots(server.url, server.token, world.name, { ...run, count: count - probes });
  const result = await observe(server.child.pid, load, seconds, {
    begin: () => watchers?.record(seeded(1)),
    end: async () => ({ stats: await world.stats(), view: watchers?.stop() }),
  });
  if ((await world.contacts().page({ limit: 1 })).items.length === 0)
    throw new Error('No contact was logged.');
  await server.stop();
  return result;
}

export async function runPeer({ count, area, warmup, seconds }) {
  const server = start(process.execPath, [here('peer-server.mjs')], { NODE_ENV: 'production' });
  const [, url] = await server.line(LISTENING);
  const load = start(process.execPath, [here('peer-bots.mjs'), url, count, area, warmup]);
  return observe(server.child.pid, load, seconds).finally(server.stop);
}

/** `like` is Footfall's result, whose bytes the floor is to write too. */
export async function runFloor(run, like) {
  const program = join(scratchFolder(), 'floor');
  execFileSync('cc', ['-O2', '-Wall', '-Wextra', '-Werror', '-D_GNU_SOURCE', '-o', program, here('floor.c')]);
  const server = start(program, [Math.round(like.bytes / like.states)]);
  const [, url] = await server.line(LISTENING);
  const result = await observe(server.child.pid, bots(url, 'none', 'floor', run), run.seconds).finally(
    server.stop,
  );
  return { ...result, speed: undefined };
}
