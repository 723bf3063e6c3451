import { runFloor, runFootfall, runPeer } from './avatars/runs.mjs';
import { readOptions } from './support/options.mjs';
import { fixed, mebibytes, printTable, say, verdict } from './support/table.mjs';

const options = readOptions('Many avatars in one world', {
  cases: [['200', '500', 'packed', '2000', 'most'], 'counts, "packed" (500 in 20 × 20 m) and "most"'],
  seconds: [20, 'measured in each run'],
  warmup: [5, 'seconds between the last join and measuring'],
  'no-peer': [false, 'leave the peer out'],
  'no-floor': [false, 'leave the floor out'],
  'no-ages': [false, 'leave out the runs that measure the age and error of positions'],
});
/** The peer is far past its limit beyond this. */
const MOST_FOR_PEER = 500;
const LADDER = [1000, 1500, 2000, 2500, 3000, 4000, 5000, 6000, 7000, 8000];
const PROBES = 40;

const rows = [];
const targets = [];
const views = [];
const starved = [];
const keepsUp = (result) =>
  result.lost === 0 && result.ticks >= 59.5 && result.states >= 19.5 && result.inputs >= 19.5;
const runOf = (count, area = 100) => ({ count, area, warmup: options.warmup, seconds: options.seconds });

async function record(server, run, running) {
  say(`${server}, ${run.count} avatars in ${run.area} × ${run.area} m`);
  const result = await running;
  if (!keepsUp(result) && result.cores < 0.8 && result.loadCores < 0.8)
    starved.push(`${server} at ${run.count}`);
  rows.push({
    Avatars: fixed(run.count),
    'Side m': run.area,
    Server: server,
    Cores: fixed(result.cores, 3),
    'CPU ms a tick': fixed((1000 * result.cores) / result.ticks, 2),
    'Bytes a state': fixed(result.bytes / result.states),
    'kB/s a client': fixed(result.bytes / 1000, 1),
    'Peak MiB': mebibytes(result.memory),
    'Ticks/s': fixed(result.ticks, 1),
    'States/s': fixed(result.states, 1),
    'Inputs/s': fixed(result.inputs, 1),
    'Speed m/s': fixed(result.speed, 2),
    'Tick p99 ms': fixed(result.stats?.tick_ms.p99, 1),
    Lost: result.lost,
    "Load's cores": fixed(result.loadCores, 2),
  });
  return result;
}

function compare(ours, peer) {
  for (const [what, field, parts] of [
    ['CPU', 'cores', 3],
    ['bytes', 'bytes', 10],
    ['memory', 'memory', 4],
  ]) {
    const share = ours[field] / peer[field];
    const Target = `At 500, at most 1/${parts} of the peer's ${what}`;
    targets.push({
      Target,
      Measured: `1/${fixed(1 / share, 1)}`,
      Result: verdict(share <= 1 / parts && keepsUp(ours)),
    });
  }
}

async function runCase(run) {
  const ours = await record('Footfall', run, runFootfall(run));
  if (!options['no-floor']) await record('Floor', run, runFloor(run, ours));
  if (!options['no-peer'] && run.count <= MOST_FOR_PEER) {
    const peer = await record('Colyseus + Rapier', run, runPeer(run));
    if (run.count === 500 && run.area === 100) compare(ours, peer);
  }
  if (run.count === 2000) {
    const Measured = `${fixed(ours.ticks, 1)} Hz on ${fixed(ours.cores, 2)} cores`;
    targets.push({
      Target: '2,000 hold 60 Hz on one core',
      Measured,
      Result: verdict(keepsUp(ours) && ours.cores <= 1),
    });
  }
  // A run of its own, since the probes' CPU would disturb the figures above.
  if (!options['no-ages'] && run.count >= 500) {
    say('Footfall again, with probes');
    views.push({ ...run, ...(await runFootfall({ ...run, probes: PROBES })).view });
  }
}

async function findMost() {
  let most = 0;
  for (const count of LADDER) {
    if (!keepsUp(await record('Footfall', runOf(count), runFootfall(runOf(count))))) break;
    most = count;
  }
  const Measured = most > 0 ? fixed(most) : `under ${fixed(LADDER[0])}`;
  targets.push({ Target: 'The most that keep 60 Hz and 20 states, bots on the same machine', Measured });
}

for (const name of options.cases) {
  if (name === 'most') await findMost();
  else await runCase(name === 'packed' ? runOf(500, 20) : runOf(Number(name)));
}
printTable(
  `200 boxes on 100 × 100 m, everyone walking, ${options.seconds} s`,
  rows,
  'Cores are user and system time of the whole server process. Bytes include WebSocket framing. Footfall logs contacts and ' +
    'pushes avatars apart; the peer does neither. The floor only reads the same inputs and writes as many bytes as Footfall did.',
);
if (starved.length > 0) {
  console.log(
    `\nThese fell behind without filling a core, so the machine was probably busy: ${starved.join('; ')}.`,
  );
}
for (const { count, area, held, rows: bands } of views) {
  printTable(
    `What a client holds: ${fixed(count)} avatars in ${area} × ${area} m`,
    bands,
    `Each of ${PROBES} SDK clients holds ${fixed(held)} others on average. Sampled as a state arrives: the age of a moving avatar's ` +
      "position, and its distance from where that avatar was on the same tick. The peer's states hold everyone, so its ages are all 0.",
  );
}
if (targets.length > 0) printTable('Targets', targets);
