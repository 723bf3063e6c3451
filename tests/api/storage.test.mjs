// Files of other formats, and a disk that takes no more.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { describe, test } from 'node:test';
import { assertNear } from '../support/asserts.mjs';
import { ITEMS } from '../support/items.mjs';
import { arch, glb } from '../support/models.mjs';
import { repository } from '../support/paths.mjs';
import { assertProblem } from '../support/rest.mjs';
import { testServer } from '../support/server.mjs';
import { fileOf, sql } from '../support/sqlite.mjs';
import { until } from '../support/wait.mjs';

const MIGRATIONS = path.join(repository, 'db/migrations');
const migrations = fs.readdirSync(MIGRATIONS).sort();

/** Replaces a world's file by one of the first schema, with as much of each row as that has columns for. */
function rewriteInFirstFormat(file) {
  const source = `${file}.source`;
  fs.renameSync(file, source);
  sql(file, fs.readFileSync(path.join(MIGRATIONS, migrations[0]), 'utf8'));
  const tables = sql(
    file,
    `SELECT t.name, group_concat(c.name) FROM sqlite_schema t, pragma_table_info(t.name) c
     WHERE t.type = 'table' AND t.name NOT LIKE 'sqlite%' GROUP BY t.name`,
  );
  const copies = tables.split('\n').map((row) => {
    const [table, columns] = row.split('|');
    return `INSERT INTO main.${table} (${columns}) SELECT ${columns} FROM source.${table};`;
  });
  sql(
    file,
    `ATTACH '${source}' AS source; ${copies.join('\n')}
     UPDATE main.world SET settings = json_remove(settings, '$.time_of_day');
     PRAGMA application_id = ${sql(source, 'PRAGMA application_id')}; PRAGMA user_version = 1;`,
  );
  fs.rmSync(source);
}

describe('world files', { concurrency: true }, () => {
  test('one of the first format opens whole, and takes all that is newer', async (t) => {
    const server = await testServer(t);
    const world = await server.world({ spawn: [0, 0, 1], refinement: { scouts: false } });
    const guest = await world.as('owner');
    const { id, asset } = await world.place(arch(), { name: 'Gate' });
    await world.post('/objects', { shape: { box: [4, 4, 0.2] }, position: [0, 2, -1.5] });
    const avatar = await world.join();
    await avatar.waitFor(
      () => avatar.input([0, -1]) && avatar.position[2] < -1.1 && avatar.received('contact').length > 0,
    );
    const routes = [
      '',
      '/invites',
      '/objects',
      '/assets',
      `/assets/${asset}/model`,
      `/objects/${id}/map`,
      '/contacts',
    ];
    const read = () => Promise.all(routes.map((route) => guest.get(route)));
    await server.stop();
    await server.start();
    const before = await read();
    await server.stop();

    rewriteInFirstFormat(fileOf(server, world));
    await server.start();
    assert.deepEqual(await read(), before);
    assert.equal((await world.sweep([0, 0.1, 1], [0, 0.1, -1])).hit, false);
    assert.equal((await world.join({ resume: avatar.welcome.resume })).id, avatar.id);
    await world.post('/notes', ITEMS.notes);
    await world.post('/invites', { role: 'visitor', label: 'New', expires_in: 60 });
    const ball = await world.post('/objects', {
      shape: { sphere: 0.5 },
      position: [9, 0.6, 0],
      body: 'dynamic',
    });
    await until(async () => (await world.get(`/objects/${ball.id}`)).asleep, 'the ball to rest');
    await server.stop();
    assert.equal(
      sql(
        fileOf(server, world),
        'PRAGMA user_version; PRAGMA integrity_check; SELECT round(y, 1) FROM body_poses',
      ),
      `${migrations.length}\nok\n0.5`,
    );
  });

  test('one of a newer format is refused and left untouched, and the other worlds go on', async (t) => {
    const server = await testServer(t);
    const [newer, other] = [await server.world(), await server.world()];
    await server.stop();
    const file = fileOf(server, newer);
    sql(file, `CREATE TABLE inventions (name TEXT); PRAGMA user_version = ${migrations.length + 1}`);
    const bytes = fs.readFileSync(file);

    await server.start();
    assertProblem(await newer.request('GET', '/objects'), 500, /Upgrade Footfall/);
    assertProblem(await newer.request('POST', '/notes', ITEMS.notes), 500, /Upgrade Footfall/);
    assertProblem(await server.api.request('POST', '/worlds', { name: newer.name }), 409);
    await other.post('/notes', ITEMS.notes);
    await server.stop();
    assert.ok(fs.readFileSync(file).equals(bytes));
  });

  test('an edit that cannot be written gets 507, changes nothing, and works once there is room', async (t) => {
    const server = await testServer(t);
    const limitFiles = (bytes) => execFileSync('prlimit', [`--pid=${server.child.pid}`, `--fsize=${bytes}:`]);
    const world = await server.world();
    const object = await world.post('/objects', { shape: { sphere: 1 }, position: [9, 0, 0] });
    const note = await world.post('/notes', ITEMS.notes);
    const invite = await world.post('/invites', { role: 'visitor' });
    const avatar = await world.withToken(invite.token).join();
    const edits = [
      ['POST', '/objects', [{ shape: { sphere: 1 }, position: [-9, 0, 0] }]],
      ['PATCH', `/objects/${object.id}`, { name: 'Renamed' }],
      ['DELETE', `/objects/${object.id}`],
      ['PATCH', '', { gravity: [0, -1, 0] }],
      ['POST', '/assets?name=arch.glb', glb(arch())],
      ['POST', '/chat', ITEMS.chat],
      ['PATCH', `/notes/${note.id}`, { resolved: true }],
      ['POST', '/invites', { role: 'owner' }],
      ['DELETE', `/invites/${invite.id}`],
    ];
    const read = () =>
      Promise.all(
        ['', '/objects', '/assets', '/chat', '/notes', '/invites'].map((route) => world.get(route)),
      );
    const before = await read();

    limitFiles(1024);
    for (const edit of edits) assertProblem(await world.request(...edit), 507, /disk/);
    assertProblem(await server.api.request('POST', '/worlds', { name: 'another' }), 507, /full/);
    assert.deepEqual(await read(), before);
    assertNear((await avatar.move([1, 0], 30))[0], 1, 0.01);
    assert.deepEqual([avatar.received('item'), avatar.received('world'), avatar.entities.size], [[], [], 1]);
    assert.equal(avatar.entities.get(object.id).version, 1);

    limitFiles('unlimited');
    for (const edit of edits)
      assert.ok((await world.request(...edit)).status < 300, edit.slice(0, 2).join(' '));
    await server.world({ name: 'another' });
    await until(async () => (await world.get()).avatars === 0, 'the guest to go');
    const after = await read();
    await server.kill();
    await server.start();
    assert.deepEqual(await read(), after);
  });
});
