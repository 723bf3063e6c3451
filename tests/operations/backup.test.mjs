import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { arch } from '../support/models.mjs';
import { startNats, startNode, through } from '../support/nats.mjs';
import { footfall, scratchFolder } from '../support/paths.mjs';
import { fileServer, testServer } from '../support/server.mjs';
import { sql } from '../support/sqlite.mjs';

const run = (...args) =>
  new Promise((resolve) => {
    execFile(footfall, args, (error, stdout, stderr) =>
      resolve({ status: error?.code ?? 0, stdout, stderr }),
    );
  });

async function succeed(...args) {
  const result = await run(...args);
  assert.equal(result.status, 0, result.stderr);
  return result.stdout;
}

const BALL = { shape: { sphere: 0.5 }, position: [5, 0.5, 5] };
const server = await fileServer();
const world = await server.world({ name: 'office', refinement: { trigger: 'off' } });
const visitor = await world.as('visitor');
const gate = await world.place(arch());
const folder = scratchFolder();
const backup = path.join(folder, 'office.footfall');
await succeed('backup', 'office', '-o', backup, '--data', server.data);

test('a backup taken among edits holds all that were answered, and each batch whole', async (t) => {
  const busy = await server.world({ name: 'busy' });
  let [answered, over] = [0, false];
  const editing = (async () => {
    while (!over) answered += (await busy.post('/objects', Array(10).fill(BALL))).length;
  })();
  await busy.get('/stats');
  const [least, file, data] = [answered, path.join(scratchFolder(), 'busy.db'), scratchFolder()];
  await succeed('backup', 'busy', '-o', file, '--data', server.data).finally(() => {
    over = true;
  });
  await editing;
  await succeed('restore', file, '--data', data);
  const { length } = await through(await testServer(t, { data }), busy).list('/objects');
  assert.ok(
    length >= least && length <= answered && length % 10 === 0,
    `${length} of ${least} to ${answered}`,
  );
});

test('it is one private file, and comes back with models and invites', async (t) => {
  const data = scratchFolder();
  await succeed('restore', backup, '--data', data);
  assert.deepEqual(fs.readdirSync(folder), ['office.footfall']);
  assert.equal(fs.statSync(backup).mode & 0o077, 0);
  const restored = through(await testServer(t, { data }), visitor);
  assert.deepEqual(await restored.list('/objects'), [gate]);
  const model = `/assets/${gate.asset}/model`;
  assert.deepEqual(await restored.get(model), await world.get(model));
});

test('restoring never loses a world: not a served one, nor the one that it replaces', async () => {
  assert.match((await run('restore', backup, '--data', server.data)).stderr, /Stop it first/);
  const data = scratchFolder();
  await succeed('restore', backup, '--data', data, '--name', 'copy');
  const file = path.join(data, 'worlds/copy.sqlite');
  sql(file, 'DELETE FROM objects');
  assert.match((await run('restore', backup, '--data', data, '--name', 'copy')).stderr, /--replace/);
  const [, kept] = (await succeed('restore', backup, '--data', data, '--name', 'copy', '--replace')).match(
    /kept as (.*)/,
  );
  assert.deepEqual(
    [kept, file].map((each) => sql(each, 'SELECT count(*) FROM objects')),
    ['0', '1'],
  );
});

test('a newer, damaged or foreign file is refused untouched', async () => {
  const bytes = fs.readFileSync(backup);
  const newer = Buffer.from(bytes);
  newer.writeUInt32BE(999, 60);
  const cases = [
    [newer, /format 999.*Upgrade Footfall/],
    [bytes.subarray(0, bytes.length / 2), /damaged|malformed/],
    [Buffer.from('Dear diary,'.repeat(100)), /not a database/],
    [Buffer.alloc(0), /not a Footfall world/],
  ];
  for (const [content, message] of cases) {
    const [file, data] = [path.join(scratchFolder(), 'bad.footfall'), scratchFolder()];
    fs.writeFileSync(file, content);
    const { status, stderr } = await run('restore', file, '--data', data);
    assert.equal(status, 1);
    assert.match(stderr, message);
    assert.deepEqual(fs.readFileSync(file), content);
    assert.deepEqual(fs.readdirSync(path.join(data, 'worlds')), []);
  }
});

test('a backup that fails says why, and leaves the last one', async () => {
  const before = fs.readFileSync(backup);
  const own = path.join(server.data, 'worlds/office.sqlite');
  const cases = [
    [['absent', '-o', backup], /Check the world's name/],
    [['office', '-o', path.join(folder, 'no/such')], /Cannot write in/],
    [['office', '-o', folder], /not a plain file/],
    [['office', '-o', own], /own file/],
    [['../office', '-o', backup], /Usage/],
  ];
  for (const [args, message] of cases)
    assert.match((await run('backup', ...args, '--data', server.data)).stderr, message);
  assert.deepEqual(fs.readFileSync(backup), before);
});

test('into a serving cluster, and out of it again', async (t) => {
  const nats = await startNats(1);
  const node = await startNode(nats);
  t.after(() => node.stop().finally(() => nats[0].kill()));
  const cluster = ['--cluster', nats[0].url];
  await succeed('restore', backup, ...cluster);
  assert.match((await run('restore', backup, ...cluster)).stderr, /exists already/);
  const ball = await through(node, world).post('/objects', BALL);

  const [file, data] = [path.join(scratchFolder(), 'office.db'), scratchFolder()];
  await succeed('backup', 'office', '-o', file, ...cluster);
  assert.match((await run('backup', 'absent', '-o', file, ...cluster)).stderr, /no world named/);
  await through(node, world).post('/objects', BALL);
  await succeed('restore', file, '--data', data);
  assert.deepEqual(await through(await testServer(t, { data }), visitor).list('/objects'), [gate, ball]);
});
