import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { test } from 'node:test';
import { assertNear } from '../support/asserts.mjs';
import { arch, box, glb, merge } from '../support/models.mjs';
import { footfall, scratchFolder } from '../support/paths.mjs';
import { assertProblem } from '../support/rest.mjs';
import { testServer } from '../support/server.mjs';
import { sql } from '../support/sqlite.mjs';
import { until } from '../support/wait.mjs';
import { crashRounds } from './crashes.mjs';

test('kill -9 loses no answered edit, and damages no file', async () => {
  const { edits, checks } = await crashRounds(6, 1);
  assert.ok(edits > 0 && checks >= 6);
});

const UNSHARE = ['--map-root-user', '--mount'];
const noMounts =
  spawnSync('unshare', [...UNSHARE, 'true']).status !== 0 && 'a private mount is not allowed here';

test('on a disk that is really full, edits get 507, people walk and join, and it recovers', {
  skip: noMounts,
}, async (t) => {
  const data = scratchFolder();
  const program = `${scratchFolder()}/on-a-small-disk`;
  const script = 'mount -t tmpfs -o size=16m none "$DISK" && exec "$FOOTFALL" "$@"';
  fs.writeFileSync(program, `#!/bin/sh\nexec unshare ${UNSHARE.join(' ')} sh -c '${script}' sh "$@"\n`, {
    mode: 0o755,
  });
  const server = await testServer(t, { program, data, env: { DISK: data, FOOTFALL: footfall } });
  const disk = `/proc/${server.child.pid}/root${data}`;
  const health = async () => (await (await fetch(`${server.url}/healthz`)).json()).status;

  const stocked = await server.world({ name: 'stocked' });
  const world = await server.world({ name: 'full', spawn: [0, 0, 1], refinement: { trigger: 'off' } });
  const gate = await world.place(arch());
  const posts = Array.from({ length: 9000 }, (_, i) => box([i, 0, 0], [i + 0.5, 1, 1]));
  const large = `/assets/${(await stocked.upload('fence.glb', glb(merge(...posts)))).id}/model`;
  const model = await stocked.get(large);
  assert.ok(model.length > 1 << 20, 'large enough to be spooled');
  const idle = await server.world({ name: 'idle' });
  const avatar = await world.join();
  assert.throws(() => fs.writeFileSync(`${disk}/ballast`, Buffer.alloc(17 << 20)), /ENOSPC/);

  const balls = Array(100).fill({ shape: { sphere: 1 }, position: [9, 0, 9] });
  assertProblem(await world.request('POST', '/objects', balls), 507, /disk is full/);
  assertProblem(await world.request('POST', '/assets?name=arch.glb', glb(arch())), 507, /disk/);
  assertProblem(await server.api.request('POST', '/worlds', { name: 'more' }), 507, /full/);
  assertProblem(await idle.request('POST', '/objects', balls), 507, /full/);
  await avatar.move([0, -1], 40);
  assertNear((await avatar.move([1, 0], 15))[0], 0.5, 0.01);
  await until(async () => (await health()) === 'degraded');
  for (const each of [world, idle]) assertNear((await (await each.join()).move([-1, 0], 15))[0], -0.5, 0.01);
  assert.deepEqual(await world.list('/objects'), [gate]);
  assert.ok((await stocked.get(large)).equals(model));

  fs.rmSync(`${disk}/ballast`);
  for (const each of [world, idle]) await each.post('/objects', balls);
  await until(async () => (await health()) === 'ok');
  assert.ok((await world.list('/contacts')).length > 0, 'contacts made meanwhile are kept');
  const copy = `${scratchFolder()}/full.footfall`;
  fs.writeFileSync(copy, await world.get('/file'));
  assert.equal(sql(copy, 'PRAGMA integrity_check; SELECT count(*) FROM objects'), 'ok\n101');
});
