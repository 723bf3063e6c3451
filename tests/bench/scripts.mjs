import { setTimeout as sleep } from 'node:timers/promises';
import variant from '@jitl/quickjs-wasmfile-release-sync';
import { newQuickJSWASMModuleFromVariant } from 'quickjs-emscripten-core';
import { children, coreMeter, memory, ownCpuSeconds } from '../network/usage.mjs';
import { startServer } from '../support/server.mjs';
import { until } from '../support/wait.mjs';
import { readOptions } from './support/options.mjs';
import { fixed, mebibytes, percent, printTable, say, verdict } from './support/table.mjs';

const options = readOptions('Scripted objects', {
  objects: [500, 'each with a script'],
  seconds: [8, 'for which each case is measured'],
});
const TICK_RATE = 60;
const WARM_UP_SECONDS = 3;

// Every script does this. The first also counts its calls, and all are called in every round.
const SOURCE = `
  const [x, y, z] = self.position;
  let time = 0;
  let calls = 0;
  function onTick(dt) {
    calls++;
    time += dt;
    self.position = [x, y + Math.sin(time), z];
    self.rotation = [0, Math.sin(time / 2), 0, Math.cos(time / 2)];
  }`;
const COUNTING = `${SOURCE}; setInterval(() => console.log(calls, Date.now()), 250);`;
const RUNAWAYS = {
  'while (true) {}': 'function onTick() { while (true) {} }',
  'A regular expression': 'function onTick() { /(a+)+$/.test("a".repeat(60) + "b"); }',
  'A native call': 'function onTick() { [].indexOf.call({ length: 2 ** 53 - 1 }, 1); }',
};

const server = await startServer();
const world = await server.world();
const add = (script, index) => {
  const position = [2 * (index % 25) - 25, 4, 2 * Math.floor(index / 25) - 20];
  return world.post('/objects', { shape: { box: [1, 1, 1] }, body: 'kinematic', position, script });
};

/** The calls of onTick a second between two times, by the script's own count. */
async function callRate(object, from, to) {
  const { console: lines } = await world.get(`/objects/${object.id}/script`);
  const counts = lines.map((line) => line.text.split(' ').map(Number));
  const within = counts.filter(([, time]) => time >= from && time <= to);
  const [[firstCalls, firstTime], [lastCalls, lastTime]] = [within[0], within.at(-1)];
  return (1000 * (lastCalls - firstCalls)) / (lastTime - firstTime);
}

/** The same callbacks at the same pace, in one runtime with no limits, and nobody reading the poses. */
async function bareCores() {
  const runtime = (await newQuickJSWASMModuleFromVariant(variant)).newRuntime();
  const callbacks = Array.from({ length: options.objects }, () => {
    const context = runtime.newContext();
    const onTick = context.evalCode(`const self = { position: [0, 0, 0] }; ${SOURCE}; onTick`).unwrap();
    return { context, onTick, dt: context.newNumber(1 / TICK_RATE) };
  });
  const round = () => {
    for (const { context, onTick, dt } of callbacks)
      context.callFunction(onTick, context.undefined, dt).dispose();
  };
  const run = async (seconds) => {
    let cpu = 0;
    const start = performance.now();
    for (let tick = 1; tick <= seconds * TICK_RATE; tick++) {
      cpu += ownCpuSeconds(round).seconds;
      await sleep(start + (1000 * tick) / TICK_RATE - performance.now());
    }
    return cpu / seconds;
  };
  await run(WARM_UP_SECONDS);
  return run(options.seconds);
}

say(`Starting ${options.objects} scripts`);
const counter = await add(COUNTING, 0);
for (let index = 1; index < options.objects; index++) await add(SOURCE, index);
const watcher = await world.join({ position: [0, 0, 0] });
await world.patch('', { paused: true });
await world.post('/step', { ticks: 1 });
await world.patch('', { paused: false });
await sleep(WARM_UP_SECONDS * 1000);

const lateTicks = async () => (await world.get('/stats')).late_ticks;
const failures = async () => (await world.list('/objects')).filter((object) => object.script_error).length;
const [host] = children(server.child.pid);
const [serverMeter, hostMeter] = [coreMeter(server.child.pid), coreMeter(host)];
const [from, lateBefore] = [Date.now(), await lateTicks()];
await sleep(options.seconds * 1000);
const [serverCores, hostCores, late] = [serverMeter(), hostMeter(), (await lateTicks()) - lateBefore];
const rate = await callRate(counter, from, Date.now());
const { resident } = memory(host);
const failed = await failures();

const runaways = [];
for (const [name, script] of Object.entries(RUNAWAYS)) {
  say(name);
  const [began, before] = [performance.now(), await lateTicks()];
  const { id } = await add(script, options.objects);
  await until(async () => (await world.get(`/objects/${id}`)).script_error);
  const seconds = (performance.now() - began) / 1000;
  await sleep(1000);
  const lateBeside = (await lateTicks()) - before;
  await world.delete(`/objects/${id}`);
  const others = (await failures()) - failed;
  runaways.push({
    'Loops in': name,
    'Stopped after, s': fixed(seconds, 2),
    'Late ticks': lateBeside,
    'Others stopped': others,
    Result: verdict(lateBeside === 0 && others === 0),
  });
}
await watcher.close();
await server.stop();

say('Bare QuickJS');
const bare = await bareCores();
const perCall = (cores) => (cores * TICK_RATE) / rate;
printTable(
  `${options.objects} objects that rise, fall and turn, with one client watching`,
  [
    {
      'onTick, Hz': fixed(rate, 1),
      'Late ticks': late,
      Stopped: failed,
      'Server CPU': percent(serverCores),
      'Host CPU': percent(hostCores),
      'Bare QuickJS CPU': percent(bare),
      'Host ÷ bare': fixed(perCall(hostCores) / bare, 2),
      'Both ÷ bare': fixed(perCall(hostCores + serverCores) / bare, 2),
      'Host MiB': mebibytes(resident),
      Result: verdict(rate >= 0.99 * TICK_RATE && failed === 0),
    },
  ],
  'CPU is of one core, and the ratios are for equal numbers of calls. ' +
    'The rate is counted by a script, and is met within 1% of 60. Bare QuickJS calls the same ' +
    'callbacks at 60 Hz through quickjs-emscripten, a context for each in one runtime, with no limits and no poses read.',
);
printTable('A script that never returns, beside those', runaways);
