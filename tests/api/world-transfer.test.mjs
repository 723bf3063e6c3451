import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { arch } from '../support/models.mjs';
import { scratchFolder } from '../support/paths.mjs';
import { assertProblem, World } from '../support/rest.mjs';
import { fileServer } from '../support/server.mjs';
import { until } from '../support/wait.mjs';

const [home, away] = [await fileServer(), await fileServer({ flags: ['--max-coordinate', '500'] })];
const worldAway = (name) => new World(away.url, away.token, name);

const original = await home.world({ paused: true, time_of_day: 9 });
const archway = await original.place(arch(), { name: 'Archway', script: 'self.state = { visits: 3 };' });
await original.post('/objects', { shape: { sphere: 0.2 }, body: 'dynamic', position: [1.2, 4, 0] });
await original.post('/notes', { text: 'Too low?', position: [0, 2, 0] });
await original.post('/step', { ticks: 60 });
await until(async () => (await original.get(`/objects/${archway.id}/script`)).state, "the script's state");
const guest = await original.as('owner');
const file = await guest.get('/file');

function altered(sql) {
  const path = join(scratchFolder(), 'world');
  writeFileSync(path, file);
  const { status, stderr } = spawnSync('sqlite3', [path, sql], { encoding: 'utf8' });
  assert.equal(status, 0, stderr);
  return readFileSync(path);
}

test('a world arrives whole on another server, without its invites', async () => {
  const copy = worldAway('copy');
  assert.equal((await copy.request('POST', '/file', file)).status, 201);
  for (const path of [
    '/objects',
    '/assets',
    '/notes',
    '/contacts',
    `/objects/${archway.id}/map`,
    `/objects/${archway.id}/script`,
  ]) {
    assert.deepEqual(await copy.get(path), await original.get(path), path);
  }
  assert.equal((await copy.get()).time_of_day, 9);
  assert.equal((await copy.get(`/assets/${archway.asset}/model`)).toString('latin1', 0, 4), 'glTF');
  assert.deepEqual(await copy.list('/invites'), []);
  assertProblem(await copy.withToken(guest.token).request('GET', ''), 401);
  assertProblem(await copy.request('POST', '/file', file), 409, /exists already/);
});

test('a file that is not a sound world is refused with the cause, and leaves nothing behind', async () => {
  const wrong = [
    [Buffer.from('Not a database, but long enough to be looked at as one.'.repeat(9)), /not a database/],
    [file.subarray(0, file.length / 2), /malformed|cut short/],
    [altered('PRAGMA application_id = 7'), /not a Footfall world/],
    [altered('PRAGMA user_version = 999'), /Upgrade/],
    [altered('CREATE TRIGGER t AFTER DELETE ON invites BEGIN DELETE FROM objects; END'), /triggers/],
    [altered('CREATE TABLE extra (x)'), /tables/],
    [altered("UPDATE contacts SET who = '=1+1'"), /contact log/],
    [
      altered("UPDATE objects SET definition = json_set(definition, '$.position[0]', 900)"),
      /--max-coordinate/,
    ],
    [altered('UPDATE assets SET description = \'{"id": \''), /description/],
    [altered("UPDATE asset_chunks SET bytes = x'00010203' WHERE part = 'model'"), /model of asset/],
    [altered("UPDATE asset_chunks SET bytes = x'00010203' WHERE part = 'triangles'"), /triangles/],
    [altered("UPDATE items SET document = json_set(document, '$.text', 5)"), /notes/],
    [altered("UPDATE script_states SET state = '{'"), /script/],
  ];
  for (const [bytes, detail] of wrong)
    assertProblem(await worldAway('wrong').request('POST', '/file', bytes), 422, detail);
  assertProblem(await worldAway('no.dots').request('POST', '/file', file), 422, /name/);
  assert.deepEqual(
    readdirSync(join(away.data, 'worlds')).filter((name) => !name.startsWith('copy.')),
    [],
  );
});

test('a map that would let people through the model is learned anew', async () => {
  const copy = worldAway('copy-of-bad-map');
  await copy.post('/file', altered("UPDATE map_patches SET patch = x'00' WHERE version > 1"));
  assert.ok((await copy.sweep([1.25, 0.01, 3], [1.25, 0.01, -3])).hit);
  await until(async () => !(await copy.sweep([0, 0.01, 3], [0, 0.01, -3])).hit, 'the archway to open again');
});
