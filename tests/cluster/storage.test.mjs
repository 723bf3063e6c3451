// JetStream that is full, is restarted, or has lost part of a journal.
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { startNats, startNode, through } from '../support/nats.mjs';
import { scratchFolder } from '../support/paths.mjs';
import { assertProblem } from '../support/rest.mjs';

const BALL = { shape: { sphere: 0.5 }, position: [5, 0.5, 5] };
const megabyte = () =>
  Array.from({ length: 64 }, () => ({
    ...BALL,
    appearance: { shader: `// ${randomBytes(8000).toString('hex')}` },
  }));

async function nodeOn(t, settings, env) {
  const file = `${scratchFolder()}/nats.conf`;
  fs.writeFileSync(file, settings);
  const [nats] = await startNats(1, ['-c', file]);
  const node = await startNode([nats], { env });
  t.after(() => node.stop().finally(() => nats.kill()));
  return { nats, node };
}

test('when it is full, edits get 507, people walk and join, and deleting a world makes room', async (t) => {
  const { node } = await nodeOn(
    t,
    'jetstream { max_file_store: 6MB }\nauthorization { user: us, password: "s3cret" }',
    { FOOTFALL_NATS_USER: 'us', FOOTFALL_NATS_PASSWORD: 's3cret' },
  );
  const [hoard, world] = [await node.world(), await node.world()];
  for (let i = 0; i < 3; i++) await hoard.post('/objects', megabyte());
  assertProblem(
    await node.api.request('POST', '/worlds/copy/file', await hoard.get('/file')),
    507,
    /storage is full/,
  );
  let made = 0;
  for (; (await world.request('POST', '/objects', megabyte())).status === 201; made += 64)
    assert.ok(made < 1000);
  assert.ok(made > 0, 'the refused copy gave its room back');

  const avatar = await world.join();
  // Past the lease, which may have had no room to be renewed.
  await Promise.all([avatar.move([1, 0], 30), sleep(4500)]);
  assertProblem(await world.request('POST', '/objects', megabyte()), 507, /storage is full/);
  assert.equal((await world.list('/objects')).length, made);
  await (await world.join()).close();
  await hoard.delete();
  await world.post('/objects', megabyte());
  assert.equal(avatar.closed, undefined);
  await avatar.close();
});

test('a world with a hole in its journal says so, and can be deleted', async (t) => {
  const { nats, node } = await nodeOn(t, '');
  const world = await node.world({ name: 'holed' });
  await world.post('/objects', BALL);
  const { message } = await nats.ask('STREAM.MSG.GET.footfall_journal', {
    last_by_subj: 'footfall.journal.holed',
  });
  await world.post('/objects', BALL);
  for (const draining of [true, false]) await node.api.patch('/node', { draining });
  assert.ok((await nats.ask('STREAM.MSG.DELETE.footfall_journal', { seq: message.seq })).success);

  assertProblem(await world.request('GET', '/objects'), 500, /journal is missing/);
  assertProblem(await world.withToken('a stranger').request('GET', '/objects'), 401);
  await world.delete();
  assert.deepEqual(await (await node.world({ name: 'holed' })).list('/objects'), []);
});

test('worlds outlive a restart of every NATS server, after another was deleted', async (t) => {
  const nats = await startNats(3);
  const node = await startNode(nats);
  t.after(() => node.stop().finally(() => Promise.all(nats.map((server) => server.kill()))));
  const [kept, deleted] = [await node.world(), await node.world()];
  const { id } = await kept.post('/objects', BALL);
  await deleted.delete();
  await node.stop();

  await Promise.all(nats.map((server) => server.kill().then(() => server.start())));
  await node.start();
  assert.deepEqual((await through(node, kept).get(`/objects/${id}`)).position, BALL.position);
  assertProblem(await through(node, deleted).request('GET', ''), 404);
});
