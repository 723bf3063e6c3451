import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { box } from '../support/models.mjs';
import * as write from './support/formats.mjs';
import { gltfOf } from './support/gltf.mjs';
import { assertBounds, useImporter } from './support/importer.mjs';

const [MIN, MAX] = [
  [-1.25, 0, -0.5],
  [2.5, 1.5, 3.75],
];
const crate = box(MIN, MAX);
const texts = {
  obj: write.obj(crate),
  stl: write.textStl(crate),
  ply: write.textPly(crate),
  dae: write.dae(write.zUp(write.scaled(crate, 2)), { meter: 0.5, up: 'Z_UP' }),
  fbx: write.fbx(write.zUp(write.scaled(crate, 100)), { centimetres: 1, up: 'z' }),
  gltf: gltfOf({ Küche: crate }).text(),
};
const savings = {
  'a byte-order mark': (text) => `\ufeff${text}`,
  'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'big-endian UTF-16 with no mark': (text) => Buffer.from(text, 'utf16le').swap16(),
  'a Windows code page': (text) => Buffer.from(text, 'latin1'),
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  'indents and blank lines': (text) => text.replaceAll('\n', ' \n\n\t'),
};

describe('formats', () => {
  const importer = useImporter();

  async function assertCrate(name, content, query) {
    const asset = await importer.loadWhole(name, content, query);
    assertBounds(asset.bounds, MIN, MAX);
    assert.deepEqual([asset.triangles, asset.warnings, asset.suggest], [12, [], undefined], name);
    assert.ok(Math.abs(asset.drawn.volume - 3.75 * 1.5 * 4.25) < 0.01, `${name} is mirrored or inside out`);
  }

  test('one crate is the same in every format, with declared units and axes applied', async () => {
    for (const [extension, text] of Object.entries(texts)) await assertCrate(`crate.${extension}`, text);
    await assertCrate('crate.stl', write.binaryStl(crate));
    await assertCrate('crate.ply', write.binaryPly(crate));
    const lowered = write.zUp(write.scaled(write.moved(crate, [0, -1, 0]), 100));
    await assertCrate(
      'crate.3mf',
      write.threeMf(lowered, { unit: 'centimeter', transform: '1 0 0  0 1 0  0 0 1  0 0 100' }),
    );
  });

  test('the content counts for more than the name', async () => {
    for (const text of Object.values(texts)) await assertCrate('Größe 1 (copy)', text);
    await assertCrate('CRATE.OBJ', texts.obj);
    await assertCrate('crate.obj', write.binaryStl(crate));
  });

  test('unit and up replace what a file declares', async () => {
    const actual = write.zUp(write.scaled(crate, 1000));
    const query = { unit: 'mm', up: 'z' };
    await assertCrate('crate.dae', write.dae(actual, { meter: 0.0254 }), query);
    await assertCrate('crate.fbx', write.fbx(actual, { up: 'z' }), query);
    await assertCrate('crate.glb', gltfOf({ actual }).glb(), query);
    await assertCrate('crate.3mf', write.threeMf(write.scaled(crate, 1 / 0.3048)), { unit: 'ft', up: 'y' });
  });

  for (const [name, save] of Object.entries(savings)) {
    test(`text saved with ${name} reads like clean text`, async () => {
      for (const [extension, text] of Object.entries(texts))
        await assertCrate(`crate.${extension}`, save(text));
      assertBounds((await importer.load('wall.ifc', save(write.ifc()))).bounds, [-2, 0, -0.1], [2, 2.5, 0.1]);
    });
  }

  test('decimal commas and capitals are read, and unclear commas refused by line', async () => {
    const withCommas = (text) => text.replace(/(?<!"1|"1\.4|ascii 1)\.(?=\d)/g, ',');
    for (const type of ['obj', 'stl', 'ply', 'dae'])
      await assertCrate(`crate.${type}`, withCommas(texts[type]));
    for (const type of ['obj', 'stl', 'ply']) await assertCrate(`crate.${type}`, texts[type].toUpperCase());
    await importer.refuses(
      'a.obj',
      'v 0 0 0.5\nv 1,234 0 0\nv 0 1 0\nf 1 2 3',
      /Line 2 .*"1,234".*decimal comma/,
    );
    await importer.refuses('a.obj', 'v 0, 0, 0\nv 1, 0, 0\nv 0, 1, 0\nf 1 2 3', /Line 1 .*spaces between/);
    await importer.refuses('a.ifc', write.ifc({ site: '0,5,0,5,0,5' }), /decimal commas/);
  });

  test('an OBJ may have odd vertices, relative indices, long lines, points and lines', async () => {
    const text =
      'v 0 0 0 1 0 0 1\nv 2 0 0 1 # weighted\nv 2 0 3\nv 0 0 3\nv 9 9 9\nvn nan nan nan\np 5\nl 1 5\n';
    const asset = await importer.loadWhole('odd.obj', `${text}f -5//1 -4//1 \\\n -3//1 -2//1`);
    assertBounds(asset.bounds, [0, 0, 0], [2, 0, 3]);
    assert.equal(asset.triangles, 2);
  });

  test('IFC spaces and openings are neither drawn nor solid', async () => {
    const asset = await importer.loadWhole('wall.ifc', write.ifc());
    assertBounds(asset.bounds, [-2, 0, -0.1], [2, 2.5, 0.1]);
    const world = await importer.worldWith('wall.ifc', write.ifc(), {}, { collider: 'exact' });
    assert.equal((await world.sweep([0, 0.1, 3], [0, 0.1, -3])).hit, false);
    assert.equal((await world.sweep([1.2, 0.1, 3], [1.2, 0.1, -3])).hit, true);
  });

  test('an IFC shape that cannot be made is a warning', async () => {
    const walls = write.ifc().replace('(#32)', '(#32,#60)').replace('#18=', '#60=IFCSPHERE(#5,500.);\n#18=');
    assert.match((await importer.load('wall.ifc', walls)).warnings.join(), /IfcSphere.* left out/i);
  });

  test('a bad file is refused with its cause, and nothing is kept', async () => {
    const before = await importer.world.list('/assets');
    const cut = (content) => Buffer.from(content).subarray(0, -40);
    for (const [name, content, cause] of [
      ['a.ifc', write.ifc({ schema: 'IFC4' }), /IFC4 is converted in the browser/],
      ['a.ifc', write.ifc({ schema: 'IFC4X3_ADD2' }), /IFC4 is converted in the browser/],
      ['a.stp', write.ifc({ schema: 'AUTOMOTIVE_DESIGN' }), /STEP file/],
      ['a.ifc', cut(write.ifc()), /truncated/],
      ['a.glb', cut(gltfOf({ crate }).glb()), /truncated/],
      ['a.gltf', cut(texts.gltf), /truncated: line \d+/],
      ['a.stl', cut(write.binaryStl(crate)), /truncated/],
      ['a.stl', cut(texts.stl), /truncated/],
      ['a.ply', cut(write.binaryPly(crate)), /truncated/],
      ['a.dae', cut(texts.dae), /truncated/],
      ['a.3mf', cut(write.threeMf(crate)), /damaged or cut short/],
      ['a.obj', `${texts.obj}f 1 2 9\n`, /Line 22 .*index 9 is out of range/],
      ['a.obj', 'v 0 0 nan\n', /Line 1 .*not a finite number/],
      ['a.obj', 'v 0 0 0\nv 1 1 1\nl 1 2\n', /no triangles/],
      ['a.glb', 'version https://git-lfs.github.com/spec/v1\n', /Git LFS pointer/],
      ['a.fbx', '<!DOCTYPE html><html></html>', /web page/],
      ['a.skp', 'SketchUp Model', /Export it as GLB, glTF, OBJ/],
    ]) {
      await importer.refuses(name, content, cause);
    }
    assert.deepEqual(await importer.world.list('/assets'), before);
  });
});
