import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Avatar } from '../support/avatar.mjs';
import { startServer } from '../support/server.mjs';
import { collect, join, newWorld, startBots, waitTicks } from './support.mjs';
import { memory } from './usage.mjs';

const MIB = 2 ** 20;

test('one of 75 clients stops reading: memory stays bounded and the others notice nothing', async (t) => {
  const server = await startServer();
  t.after(() => server.stop());
  const world = await newWorld(server);
  const objects = Array.from({ length: 300 }, (_, x) => ({ shape: { sphere: 0.1 }, position: [x, 9, 0] }));
  const [{ id }] = await world.addObjects(objects);
  const watcher = await join(t, world);
  const stalled = await Avatar.connect(`${server.url.replace('http', 'ws')}/api/v1${world.path}/stream`);
  t.after(() => stalled.socket.terminate());
  await stalled.join({ token: server.token, name: 'Stalled' });
  const bots = startBots([server.url, '--world', world.name, '--token', server.token, '--count', 73]);
  await bots.line(/^measuring/);
  await watcher.until(() => watcher.avatars.size === 74);

  const states = collect(watcher, 'state');
  const before = memory(server.child.pid).resident;
  stalled.socket.pause();
  // States alone would take minutes to fill the kernel's buffers, so it also asks for answers that it never reads.
  const answerBytes = JSON.stringify(await world.objects().page({ limit: 300 })).length;
  for (let asked = 0; asked < 100 * MIB; ) {
    for (let burst = 0; burst < 8; burst++, asked += answerBytes) {
      stalled.send({ type: 'request', id: 'r', method: 'GET', path: `${world.path}/objects?limit=300` });
    }
    await waitTicks(watcher, 1);
  }
  await world.updateObject(id, { name: 'Changed' });
  await watcher.until(() => watcher.objects.get(id).name === 'Changed');

  const grown = memory(server.child.pid).peak - before;
  assert.ok(grown < 40 * MIB, `The server grew by ${grown} bytes`);
  // A busy machine makes a world skip a round now and then.
  const skips = states.slice(1).filter(({ tick }, index) => tick - states[index].tick !== 3);
  assert.ok(skips.length < states.length / 10, `${skips.length} of ${states.length} states came late`);
  assert.equal(await bots.stop(), 0, bots.stderr);
  assert.equal(bots.figures()['bots dropped'], 0);
});
