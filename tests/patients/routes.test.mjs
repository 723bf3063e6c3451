import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { obj } from '../import/support/formats.mjs';
import { legFiles, legManifest, patientZip } from '../import/support/patient.mjs';
import { assertNear, assertValidGlb } from '../support/asserts.mjs';
import { scratchFolder } from '../support/paths.mjs';
import { assertProblem, World } from '../support/rest.mjs';
import { fileServer } from '../support/server.mjs';
import { sql } from '../support/sqlite.mjs';
import { until } from '../support/wait.mjs';
import { limb, placePatient } from './support/bodies.mjs';
import { turn } from './support/measures.mjs';

const server = await fileServer();
const { zip } = limb();
const BENT = { shin: turn([0, 0, 1], 90) };

async function ward(fields, tetrahedra = 4000) {
  const world = await server.world();
  return { world, ...(await placePatient(world, zip, tetrahedra, fields)) };
}

test('an asset describes its patient, at about the resolution asked for', async () => {
  const { world, asset } = await ward({}, 12_000);
  assertNear(asset.patient.tetrahedra, 12_000, 2500);
  assert.deepEqual(
    asset.patient.bones.map(({ name, parent }) => [name, parent]),
    [
      ['thigh', null],
      ['shin', 'thigh'],
    ],
  );
  assert.deepEqual(
    asset.patient.tissues.map(({ kind }) => kind),
    ['skin', 'organ', 'bone', 'bone'],
  );
  assertProblem(await world.request('POST', '/assets?name=a.zip&tetrahedra=5e9', zip), 422, /tetrahedra/);
  const sheet = obj({ positions: [-0.1, 0, -0.1, 0.1, 0, 0.1, 0, 0.8, 0], indices: [0, 1, 2] });
  const hollow = patientZip(legManifest(), { ...legFiles(), 'skin.obj': sheet });
  assertProblem(await world.request('POST', '/assets?name=a.zip', hollow), 422, /skin/);
});

test('a pose replaces the last, and relaxing lasts until the pose changes', async () => {
  const { world, path, object } = await ward();
  assert.deepEqual([object.pose, object.relax, object.relaxed, object.collider], [{}, false, false, 'exact']);
  const bent = await world.patch(path, { pose: BENT });
  assertNear(bent.local_bounds.max[0], 0.4);
  assert.equal((await world.patch(path, { relax: true })).relaxed, true);
  const moved = await world.patch(path, { position: [1, 0, 0] });
  assert.equal(moved.relaxed, true);
  assert.deepEqual(await world.patch(path, moved).then(({ pose, relaxed }) => [Object.keys(pose), relaxed]), [
    ['shin'],
    true,
  ]);
  const other = await world.patch(path, { pose: { thigh: [0, 2, 0, 0] } });
  assert.deepEqual([other.pose, other.relaxed], [{ thigh: [0, 1, 0, 0] }, false]);
  const plain = await world.patch(path, { shape: { sphere: 1 } });
  assert.equal(plain.pose, undefined);
});

test('wrong poses are refused by name, and change nothing', async () => {
  const { world, path, asset } = await ward();
  for (const [change, cause] of [
    [{ pose: { femur: [0, 0, 0, 1] } }, /`femur`, which is no bone/],
    [{ pose: { shin: [0, 0, 0, 0] } }, /pose\.shin/],
    [{ pose: { shin: [0, 0, 1] } }, /pose\.shin/],
    [{ pose: { shin: null } }, /pose\.shin/],
    ['{"pose":{"shin":[0,0,0,1],"shin":"x"}}', /shin/],
    [{ pose: [] }, /`pose` must be an object/],
    [{ relax: 1 }, /`relax`/],
    [{ body: 'dynamic' }, /static or kinematic/],
  ])
    assertProblem(await world.request('PATCH', path, change), 422, cause);
  assert.equal((await world.get(path)).version, 1);
  assertProblem(
    await world.request('POST', '/objects', { shape: { sphere: 1 }, pose: {} }),
    422,
    /only for a patient/,
  );
  assertProblem(
    await world.request('POST', '/objects', Array(32).fill({ asset: asset.id })),
    422,
    /32 patients/,
  );
  assertProblem(await world.request('GET', `${path}/surface?tissue=liver`), 422, /`liver`/);
  const ball = await world.post('/objects', { shape: { sphere: 1 } });
  for (const route of ['surface', 'vertices'])
    assertProblem(await world.request('GET', `/objects/${ball.id}/${route}`), 422, /patient/);
});

test('several patients are relaxed in one edit', async () => {
  const { world, asset } = await ward();
  const made = await world.post(
    '/objects',
    [1, 2, 3].map((x) => ({ asset: asset.id, pose: BENT, relax: x > 1, position: [x, 0, 0] })),
  );
  assert.deepEqual(
    made.map(({ relaxed }) => relaxed),
    [false, true, true],
  );
});

test('relaxing shows its progress, holds up no other edit, and gives way to them', async () => {
  const { world, path, object } = await ward({}, 300_000);
  const watcher = await world.join();
  const relaxing = async (degrees) => {
    const answer = world.request('PATCH', path, { pose: { shin: turn([1, 0, 0], degrees) }, relax: true });
    const isNews = ({ id, pose }) =>
      id === object.id && Math.abs(pose.shin?.[0] - turn([1, 0, 0], degrees)[0]) < 1e-9;
    const { entities } = await watcher.next('state', (state) => state.entities.some(isNews));
    return { answer, shown: entities.find(isNews) };
  };
  const first = await relaxing(150);
  assert.ok(first.shown.relaxed || (first.shown.relax_progress >= 0 && first.shown.relax_progress < 1));
  const last = await world.patch(path, { pose: BENT, relax: true });
  assert.deepEqual([last.relaxed, last.relax_progress, (await first.answer).status], [true, undefined, 200]);

  const doomed = await relaxing(140);
  await world.delete(path);
  assert.ok([200, 404].includes((await doomed.answer).status));
  await world.delete(`/assets/${object.asset}`);
  await watcher.close();
});

test('the posed skin is what avatars and devices meet', async () => {
  const { world, path, object } = await ward({ position: [0, 1, 0] });
  const drop = () => world.sweep([0.3, 3, 0], [0.3, 0.5, 0], 0.02, 0.04);
  assert.equal((await drop()).hit, false);
  await world.patch(path, { pose: BENT, relax: true });
  const { distance, object: met } = await drop();
  assertNear(distance, 3 - 1.46, 0.005);
  assert.equal(met, object.id);

  const stylus = await world.join({ device: { kind: 'stylus', radius: 0.005 } });
  for (const [seq, y] of [1.6, 1.45].entries()) stylus.send({ type: 'pose', seq, position: [0.3, y, 0] });
  const { proxy, force } = await stylus.waitFor(() => stylus.received('force')[1]);
  assertNear(proxy[1], 1.465, 0.002);
  assert.ok(force[1] > 0);
  await stylus.close();
});

test('the export and the rig are valid GLB files', async () => {
  const { world, path, asset } = await ward({ pose: BENT, relax: true, name: 'A "leg"', scale: [2, 2, 2] });
  const visitor = await world.as('visitor');
  const exported = await visitor.get(`${path}/surface?format=glb`);
  assert.equal((await assertValidGlb(exported)).info.totalTriangleCount, asset.triangles);
  assert.equal((await assertValidGlb(await visitor.get(`/assets/${asset.id}/rig`))).info.hasSkins, true);
  assertNear((await world.upload('again.glb', exported)).bounds.max[0], 0.8);
});

test('poses are saved by editors, and a held pose is shown to the others', async () => {
  const { world, object, asset } = await ward();
  const [editor, guest] = [await world.join(), await (await world.as('visitor')).join()];
  const saved = await world.post('/poses', { name: 'Knee up', pose: BENT, asset: asset.id });
  assert.deepEqual((await guest.waitFor(() => guest.received('item')[0])).item, saved);
  assertProblem(await world.request('POST', '/poses', { name: 'Odd', pose: { shin: 1 } }), 422, /pose\.shin/);

  assert.match(
    (await editor.refusalsOf({ type: 'drag', object: object.id, pose: { arm: [0, 0, 0, 1] } }))[0].detail,
    /`arm`/,
  );
  editor.send({ type: 'drag', object: object.id, pose: BENT });
  assertNear((await guest.waitFor(() => guest.received('drag')[0])).pose.shin, BENT.shin, 1e-9);
  await Promise.all([editor.close(), guest.close()]);
});

test("preparation and the relaxed shape travel in the world's file, and are checked there", async () => {
  const { world, path, surface } = await ward({ pose: BENT, relax: true });
  await world.patch(path, { name: 'Moved on' });
  const [file, before] = [await world.get('/file'), await surface()];
  const arrive = async (name, statement) => {
    const copy = join(scratchFolder(), name);
    writeFileSync(copy, file);
    sql(copy, statement);
    const there = new World(server.url, server.token, name);
    return { there, answer: await there.request('POST', '/file', readFileSync(copy)) };
  };
  const whole = (await arrive('whole', '')).there;
  assert.equal((await whole.get(path)).relaxed, true);
  assert.deepEqual(await whole.get(`${path}/surface`), before);

  const unsolved = (await arrive('unsolved', "UPDATE relaxed_shapes SET positions = x'00'")).there;
  await until(async () => (await unsolved.get(path)).relaxed);
  assertNear((await unsolved.get(`${path}/surface`)).positions, before.positions, 1e-4);

  const cut = await arrive('cut', "UPDATE asset_chunks SET bytes = substr(bytes, 1, 999) WHERE part = 'rig'");
  assertProblem(cut.answer, 422, /patient of asset/);
});
