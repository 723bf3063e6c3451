import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { sdk } from '../sdk/sdk.mjs';
import { footfall } from '../support/paths.mjs';
import { PATIENCE_MS, until } from '../support/wait.mjs';

/** Mulberry32: numbers from 0 up to 1. */
export function seeded(seed) {
  let state = seed;
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
}

export const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);

let worlds = 0;
/** A new world, as the SDK's client for it. */
export async function newWorld(server, settings = {}) {
  const admin = new sdk.Footfall(server.url, server.token);
  return admin.world((await admin.createWorld({ name: `sdk-${++worlds}`, ...settings })).name);
}

export function settled(world, object, patience) {
  const probe = async () => {
    const map = await world.map(object.id);
    return map.state === 'settled' && map;
  };
  return until(probe, 'the map to settle', patience);
}

const running = new Set();
process.on('exit', () => {
  for (const child of running) child.kill('SIGKILL');
});

/** Starts a program. `line(pattern)` waits for its output to match, and `ended` gives its exit status. */
export function start(command, args, env = {}) {
  const child = spawn(command, args.map(String), { env: { ...process.env, ...env } });
  running.add(child);
  const program = { child, stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr']) {
    child[stream].setEncoding('utf8').on('data', (text) => {
      program[stream] += text;
    });
  }
  program.ended = once(child, 'close').then(([code, signal]) => {
    running.delete(child);
    return code ?? signal;
  });
  program.line = (pattern, patience) => {
    const probe = () => {
      const match = pattern.exec(program.stdout);
      if (!match && !running.has(child)) throw new Error(`${command} ended early:\n${program.stderr}`);
      return match;
    };
    return until(probe, String(pattern), patience);
  };
  /** Its `name: number` lines. */
  program.figures = () =>
    Object.fromEntries(
      [...program.stdout.matchAll(/^(.+): ([\d.]+)$/gm)].map(([, name, value]) => [name, Number(value)]),
    );
  program.stop = () => {
    child.kill('SIGTERM');
    return program.ended;
  };
  return program;
}

export const startBots = (args, env) =>
  start(footfall, ['bots', ...args], { FOOTFALL_ADMIN_TOKEN: undefined, ...env });

/** A session that is closed when the test ends, and whose `until` does not wait for ever. */
export async function join(t, world, options = {}) {
  const session = await world.join({ name: 'Walker', ...options });
  t.after(() => session.close());
  const wait = session.until.bind(session);
  session.until = (probe) => wait(probe, PATIENCE_MS);
  return session;
}

export function waitTicks(session, ticks) {
  const end = session.tick + ticks;
  return session.until(() => session.tick >= end);
}

export function collect(session, event) {
  const values = [];
  session.on(event, (value) => values.push(value));
  return values;
}

/** The same world, reached through a proxy that is closed when the test ends. */
export function through(t, proxy, server, world) {
  t.after(() => proxy.close());
  return new sdk.Footfall(proxy.url, server.token).world(world.name);
}
