import assert from 'node:assert/strict';
import { test } from 'node:test';
import { furnishedWorld } from '../support/furnished.mjs';
import { startNats, startNode, through } from '../support/nats.mjs';

test('a world with something of every kind is the same when rebuilt from JetStream alone', async (t) => {
  const nats = await startNats(1);
  const [first, second] = await Promise.all([startNode(nats), startNode(nats)]);
  t.after(() => Promise.all([first.stop(), second.stop()]).finally(() => nats[0].kill()));
  const { world, paths: all } = await furnishedWorld(first, 'furnished');
  // Its last interval ends at the present moment.
  const paths = all.filter((path) => path !== '/history');
  const read = async (from) =>
    Object.fromEntries(await Promise.all(paths.map(async (path) => [path, await from.get(path)])));
  const before = await read(world);
  await first.stop();
  assert.deepEqual(await read(through(second, world)), before);
});
