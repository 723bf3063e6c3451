import assert from 'node:assert/strict';
import { after, before, test } from 'node:test';
import { newWorld, settled } from '../network/support.mjs';
import { assertNear } from '../support/asserts.mjs';
import { arch, glb } from '../support/models.mjs';
import { startServer } from '../support/server.mjs';
import { sdk } from './sdk.mjs';

let server;
before(async () => {
  server = await startServer({ flags: ['--max-upload', '2MiB'] });
});
after(() => server.stop());

const problem = (status, message = /\w/) => ({ name: 'Problem', status, message });

test('makes, changes, lists, steps and deletes a world', async () => {
  const world = await newWorld(server);
  assert.equal(
    (await world.update({ paused: true, refinement: { tolerance: 0.1 } })).refinement.tolerance,
    0.1,
  );
  const { tick } = await world.stats();
  assert.equal((await world.step(30)).tick, tick + 30);
  const worlds = await new sdk.Footfall(server.url, server.token).worlds().all();
  assert.ok(worlds.some(({ name }) => name === world.name));
  assert.equal(await world.delete(), undefined);
  await assert.rejects(world.get(), problem(404));
});

test('an invite link is all that a client needs, until it is revoked', async () => {
  const world = await newWorld(server);
  const invite = await world.invite('visitor');
  const invited = new sdk.Footfall(invite.url).world();
  assert.equal((await invited.get()).role, 'visitor');
  await assert.rejects(invited.addObject({ shape: { sphere: 1 } }), problem(403));
  assert.deepEqual(
    (await world.invites().all()).map(({ id }) => id),
    [invite.id],
  );
  await world.revokeInvite(invite.id);
  await assert.rejects(invited.get(), problem(401));
});

test('pages through a long list', async () => {
  const world = await newWorld(server);
  const added = await world.addObjects(
    Array.from({ length: 2100 }, (_, x) => ({ shape: { sphere: 0.1 }, position: [x, 0, 9] })),
  );
  assert.equal((await world.objects().page({ limit: 7 })).items.length, 7);
  assert.deepEqual(
    (await world.objects().all()).map(({ id }) => id),
    added.map(({ id }) => id),
  );
});

test('a stale edit is refused', async () => {
  const world = await newWorld(server);
  const { id, version } = await world.addObject({ shape: { box: [1, 1, 1] } });
  await world.updateObject(id, { name: 'First' }, version);
  await assert.rejects(world.updateObject(id, { name: 'Second' }, version), problem(412));
  await assert.rejects(world.deleteObject(id, version), problem(412));
  assert.equal((await world.object(id)).name, 'First');
});

test('uploads with progress, and reads back the model, its map and its log', async () => {
  const world = await newWorld(server);
  const mesh = arch();
  const file = glb({ ...mesh, positions: mesh.positions.concat(Array(210_000).fill(0)) });
  const progress = [];
  const asset = await world.upload('Tör & Bogen #1+.glb', file, {
    onProgress: (...step) => progress.push(step),
  });
  assert.deepEqual([asset.name, asset.triangles], ['Tör & Bogen #1+.glb', 36]);
  assert.ok(progress.length > 1);
  assert.deepEqual(progress.at(-1), [file.length, file.length]);
  assert.deepEqual(await world.assets().all(), [await world.asset(asset.id)]);

  const object = await world.addObject({ asset: asset.id });
  await settled(world, object);
  const { results } = await world.sweeps(
    [0, 1.25].map((x) => ({ from: [x, 0.1, 2], to: [x, 0.1, -2], radius: 0.25, height: 1.8 })),
  );
  assertNear(
    results.map(({ distance }) => distance),
    [4, 1.45],
    0.05,
  );
  for (const bytes of [await world.model(asset.id), await world.mapGlb(object.id)]) {
    assert.equal(Buffer.from(bytes).toString('latin1', 0, 4), 'glTF');
  }
  assert.match(await (await world.contactsCsv()).text(), /id,time,/);
  for (const list of [
    world.clusters(),
    world.heat(0.5),
    world.history(5),
    world.contacts({ ghost: true, order: 'desc' }),
  ]) {
    assert.ok(Array.isArray(await list.all()));
  }
  await assert.rejects(world.deleteAsset(asset.id), problem(409));
});

test('a failed upload gives the cause', async () => {
  const world = await newWorld(server);
  await assert.rejects(
    world.upload('notes.glb', Buffer.from('no model')),
    ({ status }) => status >= 400 && status < 500,
  );
  await assert.rejects(world.upload('big.glb', Buffer.alloc(16 << 20)), problem(413, /max-upload/));
  await assert.rejects(world.upload('a.glb', glb(arch()), { signal: AbortSignal.abort() }), {
    name: 'AbortError',
  });
});

test('a server that is not there is a problem with status 0', async () => {
  const stopped = await startServer();
  await stopped.stop();
  const world = new sdk.Footfall(stopped.url, 'token').world('any');
  await assert.rejects(world.get(), problem(0, /No answer from/));
  await assert.rejects(world.join({ name: 'Walker' }), problem(0, /No answer from/));
});

test('carries a world out and in as a file, telling the progress of both', async () => {
  const world = await newWorld(server);
  const object = await world.addObject({ shape: { sphere: 1 } });
  const told = { down: [], up: [] };
  const file = await world.download({ onProgress: (...counts) => told.down.push(counts) });
  const admin = new sdk.Footfall(server.url, server.token);
  await admin.uploadWorld('carried', file, { onProgress: (...counts) => told.up.push(counts) });
  for (const counts of Object.values(told)) assert.deepEqual(counts.at(-1), [file.size, file.size]);
  assert.deepEqual(await admin.world('carried').objects().all(), [object]);
  await assert.rejects(admin.uploadWorld('carried', file), problem(409));
});
