import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { startBots } from '../network/support.mjs';
import { readMetrics } from '../support/metrics.mjs';
import { World } from '../support/rest.mjs';
import { startServer } from '../support/server.mjs';
import { readOptions } from './support/options.mjs';
import { fixed, mean, mebibytes, printTable, say } from './support/table.mjs';

const { minutes, bots, groups, stay } = readOptions('Soak', {
  minutes: [20, 'how long it runs'],
  bots: [500, 'in the demo world at once'],
  groups: [10, 'that they come and go in'],
  stay: [10, 'seconds that a group stays'],
});

const server = await startServer({ demo: true });
const world = new World(server.url, server.token, 'demo');
const { url } = await world.post('/invites', { role: 'editor' });
const end = Date.now() + minutes * 60_000;
let visits = 0;

/** Every other time a group is killed, so that its sockets end without a word. */
async function comeAndGo(group) {
  await sleep((1000 * stay * group) / groups);
  for (let turn = 0; Date.now() < end; turn++) {
    const protocol = group === 0 ? ['--json'] : [];
    const program = startBots([url, '--count', bots / groups, '--seed', ++visits, ...protocol]);
    await sleep(Math.min(1000 * stay, Math.max(1000, end - Date.now())));
    assert.equal(program.child.exitCode, null, program.stderr);
    program.child.kill(turn % 2 ? 'SIGKILL' : 'SIGTERM');
    await program.ended;
  }
}

const samples = [];
async function watch() {
  for (await sleep(5000); Date.now() < end; await sleep(5000)) {
    samples.push(await readMetrics(server));
    await world.delete(
      `/objects/${(await world.post('/objects', { shape: { sphere: 0.3 }, position: [0, 3, 3], body: 'dynamic' })).id}`,
    );
    if (samples.length % 12 === 0)
      say(`${samples.length / 12} min: ${mebibytes(samples.at(-1).process_resident_memory_bytes)} MiB`);
  }
}

await Promise.all([watch(), ...Array.from({ length: groups }, (_, group) => comeAndGo(group))]);
await server.stop();

const PARTS = 10;
const rows = Array.from({ length: PARTS }, (_, i) => {
  const part = samples.slice((i * samples.length) / PARTS, ((i + 1) * samples.length) / PARTS);
  const of = (name) => mean(part.map((sample) => sample[name]));
  return {
    'To minute': fixed(((i + 1) * minutes) / PARTS, 1),
    Avatars: fixed(of('footfall_avatars')),
    'Resident MiB': mebibytes(of('process_resident_memory_bytes')),
    'Heap MiB': mebibytes(of('footfall_heap_bytes')),
    'Contacts so far': fixed(part.at(-1)?.footfall_contacts_total),
  };
});
printTable(`${fixed((visits * bots) / groups)} visits by bots`, rows, 'Means of a sample every 5 s.');
