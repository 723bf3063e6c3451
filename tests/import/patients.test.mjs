import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { glb } from '../support/models.mjs';
import { needs, sharedData } from '../support/paths.mjs';
import { dae, fbx, mapPoints, obj, scaled, textPly, threeMf, zUp } from './support/formats.mjs';
import { assertBounds, useImporter } from './support/importer.mjs';
import { LEG, legFiles, legManifest, patientZip, realBodyZip } from './support/patient.mjs';

const importer = useImporter();
const COARSE = { tetrahedra: 2000 };

async function assertLeg(file, query = {}) {
  const asset = await importer.loadWhole('leg.zip', file, { ...COARSE, ...query });
  assertBounds(asset.bounds, [-0.1, 0, -0.1], [0.1, 0.8, 0.1], 1e-5);
  assert.deepEqual(asset.warnings, []);
  assert.deepEqual(
    asset.json.nodes.map(({ name }) => name),
    ['tissue_0', 'tissue_1', 'tissue_2', 'tissue_3'],
  );
  const volume = 0.2 * 0.2 * 0.8 + 0.04 * 0.2 * 0.06 + 2 * 0.04 * 0.04 * 0.34;
  assert.ok(Math.abs(asset.drawn.volume - volume) < 1e-6, `The volume is ${asset.drawn.volume}`);
  return asset;
}

test('a patient is read from inside a folder, whatever the case, slashes and encoding', async () => {
  await assertLeg(patientZip());
  const typed = JSON.stringify(legManifest()).replace('bones/shin.stl', '.\\\\Bones\\\\SHIN.stl');
  await assertLeg(patientZip(Buffer.from(`\ufeff${typed}`, 'utf16le'), legFiles(), 'scans/leg 2/'));
});

test('tissues may be in any format, each in its own unit and axes, and inside out', async () => {
  const manifest = legManifest();
  const mirrored = mapPoints(LEG.skin, ([x, y, z]) => [-x, y, z]);
  for (const files of [
    {
      'skin.glb': glb(LEG.skin),
      'o.ply': textPly(LEG.organ),
      'a.fbx': fbx(scaled(LEG.shin, 100), { centimetres: 1 }),
      'b.dae': dae(LEG.thigh),
    },
    {
      'skin.obj': obj(mirrored),
      'o.glb': glb(LEG.organ),
      'a.3mf': threeMf(zUp(scaled(LEG.shin, 1000))),
      'b.glb': glb(LEG.thigh),
    },
  ]) {
    [manifest.skin, manifest.organs[0], manifest.bones[0].mesh, manifest.bones[1].mesh] = Object.keys(files);
    await assertLeg(patientZip(manifest, files));
  }
});

test('unit and up apply to the joints too, and millimetres are noticed', async () => {
  const manifest = legManifest();
  const change = (mesh) => zUp(scaled(mesh, 1000));
  for (const bone of manifest.bones) bone.joint = change({ positions: bone.joint }).positions;
  const file = patientZip(manifest, legFiles(change));
  await assertLeg(file, { unit: 'mm', up: 'z' });
  assert.equal((await importer.world.upload('leg.zip', file, COARSE)).suggest.unit, 'mm');
});

test('tissues of one name are told apart, and a forgotten parent is noticed', async () => {
  const manifest = { ...legManifest(), organs: ['left/vein.obj', 'right/vein.obj', 'shin.obj'] };
  delete manifest.bones[1].parent;
  const files = {
    ...legFiles(),
    ...Object.fromEntries(manifest.organs.map((file) => [file, obj(LEG.organ)])),
  };
  const { patient, warnings } = await importer.world.upload('leg.zip', patientZip(manifest, files), COARSE);
  assert.deepEqual(
    patient.tissues.map(({ name }) => name),
    ['skin', 'vein', 'vein_2', 'shin_2', 'thigh', 'shin'],
  );
  assert.match(warnings.join(), /"thigh"\) has no "parent"/);
});

test('a wrong manifest is refused, naming the entry', async () => {
  const shin = (fields) => (manifest) => Object.assign(manifest.bones[0], fields);
  const top = (fields) => (manifest) => Object.assign(manifest, fields);
  const cases = [
    [shin({ mesh: 'bones/gone.stl' }), /bones\[0\] \("shin"\) names "bones\/gone.stl", which is missing/],
    [shin({ mesh: 'left/shin.stl' }), /"left\/shin.stl", which is missing.*does hold "bones\/shin.stl"/],
    [shin({ mesh: undefined }), /"shin"\) has no "mesh"/],
    [shin({ mesh: 'notes.txt' }), /"shin".*notes.txt.*not in a format/],
    [shin({ mesh: 'bad.obj' }), /"shin".*Line 1 of "bad.obj"/],
    [shin({ parent: 'femur' }), /"shin"\) has the unknown parent "femur"/],
    [shin({ parent: 0 }), /"parent" of bones\[0\]/],
    [shin({ parent: 'shin' }), /"shin".*cycle \(shin > shin\)/],
    [({ bones }) => Object.assign(bones[1], { parent: 'shin' }), /cycle \(shin > thigh > shin\)/],
    [shin({ name: 'thigh' }), /bones\[1\] \("thigh"\) repeats the name of bones\[0\]/],
    [shin({ name: '' }), /bones\[0\] has no "name"/],
    [shin({ name: 'é'.repeat(32) }), /over 63 bytes/],
    [shin({ joint: [0, '0.4', 0] }), /"shin"\) needs a "joint"/],
    [shin({ joint: [0, 0.4, 0, 1] }), /"shin"\) needs a "joint"/],
    [shin({ joint: [0, 0.7, 0] }), /joint of bones\[0\] \("shin"\) is far from its bone.* 0.32 m outside/],
    [top({ skin: 'gone.obj' }), /"skin" names "gone.obj"/],
    [top({ skin: undefined }), /no "skin"/],
    [top({ organs: ['gone.obj'] }), /organs\[0\] names "gone.obj"/],
    [top({ organs: 'skin.obj' }), /"organs" must be a list/],
    [top({ bones: [] }), /no "bones"/],
    [top({ bones: Array(256).fill({}) }), /256 bones, and the limit is 255/],
  ];
  const files = { ...legFiles(), 'notes.txt': 'Left leg', 'bad.obj': 'v 1 2\nv 1 2 3\n' };
  for (const [spoil, detail] of cases) {
    const manifest = legManifest();
    spoil(manifest);
    await importer.refuses('leg.zip', patientZip(manifest, files), detail);
  }
  await importer.refuses('leg.zip', patientZip('{\n"skin": "a"\n"bones": []}'), /not valid JSON.*line 3/);
  await importer.refuses('patient.json', JSON.stringify(legManifest()), /Upload a ZIP/);
});

test('the real body and livers are read', needs(sharedData('anatomy')), async () => {
  const body = await importer.load('body.zip', realBodyZip(), { tetrahedra: 10000 });
  assert.equal(body.json.nodes.length, 23);
  assert.equal(body.json.accessors[0].count, 14812);
  assert.deepEqual(body.warnings, []);
  const liver = (name) => importer.loadWhole(name, fs.readFileSync(sharedData('anatomy/liver', name)));
  assert.ok(Math.abs((await liver('liver.msh')).drawn.volume - 36.56) < 0.01);
  assert.equal((await liver('liver2.msh')).triangles, 860);
});
