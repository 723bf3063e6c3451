import { statSync } from 'node:fs';
import { region, stepSeconds } from '../crowds/support.mjs';
import { cpuSeconds, memory, ownCpuSeconds } from '../network/usage.mjs';
import { sdk } from '../sdk/sdk.mjs';
import { startServer } from '../support/server.mjs';
import { fileOf } from '../support/sqlite.mjs';
import { readOptions } from './support/options.mjs';
import { fixed, mebibytes, printTable, sum, verdict } from './support/table.mjs';

const options = readOptions('Crowds through the server: stepping, storing, reporting and streaming', {
  counts: [['1000', '10000'], 'pedestrians, in two crowds that walk through each other'],
  seconds: [20, 'stepped'],
  live: [4, 'seconds watched afterwards'],
});

async function measure(count) {
  const server = await startServer();
  const world = await server.world({ paused: true });
  const spent = async (work) => {
    const before = cpuSeconds(server.child.pid);
    await work();
    return cpuSeconds(server.child.pid) - before;
  };
  const side = Math.sqrt(count);
  for (const way of [-1, 1]) {
    const [start, goal] = [way * (side / 2 + 2), -way * (side + 40)];
    const from = region(start - side / 2, -side / 2, start + side / 2, side / 2);
    await world.post('/crowds', {
      count: count / 2,
      seed: way + 2,
      from,
      to: region(goal - 1, -side / 2, goal + 1, side / 2),
    });
  }
  const stepping = (await spent(() => stepSeconds(world, options.seconds))) / options.seconds;
  const rows = count * (10 * options.seconds + 1);
  const exporting = await spent(() =>
    Promise.all(['c1', 'c2'].map((id) => world.get(`/crowds/${id}/trajectories`))),
  );
  const mapping = await spent(() => world.get('/density'));

  await world.patch('', { paused: false });
  const session = await new sdk.Footfall(server.url, server.token)
    .world(world.name)
    .join({ name: 'Watcher' });
  const frames = [];
  session.on('frame', (frame) => frames.push(frame));
  session.watch({ crowds: true });
  const avatar = await world.join();
  await avatar.waitTicks(60 * options.live);
  const { tick_ms, late_ticks } = await world.get('/stats');
  const { peak } = memory(server.child.pid);
  session.close();
  const pedestrians = new sdk.Pedestrians();
  const decoding = ownCpuSeconds(() => {
    for (const frame of frames) pedestrians.receive(frame);
  });
  await server.stop();
  const json = sum(avatar.received('state').map(({ entities }) => JSON.stringify(entities).length));
  return {
    Pedestrians: fixed(count),
    'CPU s for a stepped second': `${fixed(stepping, 3)} (under 1: ${verdict(stepping < 1)})`,
    'Live tick p99, ms': fixed(tick_ms.p99, 1),
    'Late ticks': late_ticks,
    'Peak MiB': mebibytes(peak),
    'File bytes a row': fixed(statSync(fileOf(server, world)).size / (rows + 10 * count * options.live), 1),
    'Export, CPU s': fixed(exporting, 2),
    'Density, CPU s': fixed(mapping, 2),
    'Binary kB/s': fixed(sum(frames.slice(1).map(({ length }) => length)) / (frames.length - 1) / 100),
    'Decoding, ms a frame': fixed((1000 * decoding.seconds) / frames.length, 1),
    'JSON kB/s': fixed(json / options.live / 1000),
  };
}

const rows = [];
for (const count of options.counts) rows.push(await measure(Number(count)));
printTable(`${options.seconds} s stepped, then ${options.live} s live`, rows);
