import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { box } from '../support/models.mjs';
import { dae, obj, textStl, tga } from './support/formats.mjs';
import { Gltf, gltfOf } from './support/gltf.mjs';
import { assertBounds, useImporter } from './support/importer.mjs';
import { zip } from './support/zip.mjs';

const cube = box([0, 0, 0], [1, 1, 1]);
const RED = [255, 0, 0, 255];
const QUAD =
  'v 0 0 0\nv 1 0 0\nv 1 0 1\nv 0 0 1\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nusemtl Tür\nf 1/1 2/2 3/3 4/4\n';
const painted = (properties, ...files) =>
  zip([['a.obj', `mtllib a.mtl\n${QUAD}`], ['a.mtl', `newmtl Tür\n${properties}\n`], ...files]);

/** The width of the first image, which must be a PNG. */
function imageWidth({ file, json }) {
  const png = file.subarray(
    28 + file.readUInt32LE(12) + json.bufferViews[json.images[0].bufferView].byteOffset,
  );
  assert.equal(png.toString('latin1', 1, 4), 'PNG');
  return png.readUInt32BE(16);
}

describe('ZIPs and side files', () => {
  const importer = useImporter(['--max-unpacked', '8MiB']);

  test('side files are found despite paths, case, accents and code pages', async () => {
    for (const [reference, stored] of [
      ['C:\\Users\\Zoë\\Maps\\TÜR Holz.TGA', 'Haus/maps/tür holz.tga'.normalize('NFD')],
      ['model://house/t%C3%BCr.tga', Buffer.from('Haus\\t\x81r.tga', 'latin1')],
      ['-s 1 1 1 ../Tür.dds', Buffer.from('T\xfcr.tga', 'latin1')],
      ['"Дверь.tga"', 'дверь.tga'],
    ]) {
      const asset = await importer.loadWhole(
        'Haus.ZIP',
        zip([
          ['__MACOSX/Haus/._Haus.obj', 'not a model'],
          ['Haus/.DS_Store', ''],
          ['Haus/Haus.obj', `mtllib my house.mtl\n${QUAD}`],
          [
            'Haus/My House.MTL',
            Buffer.from(`\ufeffnewmtl TÜR\r\nKd 0 0 0\r\nmap_Kd ${reference}\r\n`, 'utf16le'),
          ],
          [stored, tga([RED, RED])],
        ]),
      );
      assert.deepEqual(asset.warnings, [], reference);
      assert.equal(imageWidth(asset), 2);
      assert.deepEqual(asset.json.materials[0].pbrMetallicRoughness.baseColorFactor, [1, 1, 1, 1]);
    }
  });

  test('of two files with one name, that in the named folder is meant', async () => {
    const file = painted(
      'map_Kd D:/art/oak/wood.tga',
      ['maps/pine/wood.tga', tga([RED])],
      ['maps/oak/wood.tga', tga([RED, RED, RED])],
    );
    assert.equal(imageWidth(await importer.load('a.zip', file)), 3);
  });

  test('a missing or damaged texture is a warning; missing geometry is an error', async () => {
    assert.match(
      (await importer.load('a.zip', painted('map_Kd oak.png'))).warnings.join(),
      /"oak.png" is missing/,
    );
    const damaged = await importer.load('a.zip', painted('map_Kd oak.png', ['oak.png', 'no picture']));
    assert.match(damaged.warnings.join(), /"oak.png" is damaged/);
    const gltf = gltfOf({ cube });
    await importer.refuses('a.gltf', gltf.text('cube.bin'), /"cube.bin".*ZIP/);
    const whole = await importer.load(
      'a.zip',
      zip([
        ['a.gltf', gltf.text('data/my%20cube.bin')],
        ['My Cube.BIN', gltf.binary],
      ]),
    );
    assert.equal(whole.triangles, 12);
  });

  test('materials get sane colour and opacity, and two sides', async () => {
    const material = async (...files) => (await importer.load('a.zip', painted(...files))).json.materials[0];
    const glass = await material('Kd 1 0,5 0\nd 0,25\nTr 0,25');
    const [red, green, , alpha] = glass.pbrMetallicRoughness.baseColorFactor;
    assert.deepEqual([red, green.toFixed(3), alpha], [1, '0.214', 0.25]);
    assert.deepEqual(
      [glass.alphaMode, glass.doubleSided, glass.pbrMetallicRoughness.metallicFactor],
      ['BLEND', true, 0],
    );
    assert.equal((await material('Tr 1')).alphaMode, undefined);
    const mask = [
      'mask.tga',
      tga([
        [255, 255, 255, 255],
        [0, 0, 0, 255],
      ]),
    ];
    assert.equal(
      (await material('map_Kd leaf.tga\nmap_d mask.tga', ['leaf.tga', tga([RED, RED])], mask)).alphaMode,
      'MASK',
    );
  });

  test('a face that is painted on both sides is not drawn twice from one', async () => {
    const back = 'usemtl back\nf 1 3 2\nf 1 4 3\n';
    const { json } = await importer.load('a.obj', QUAD + back);
    const used = json.meshes.map(({ primitives }) => json.materials[primitives[0].material]);
    assert.deepEqual(
      used.map((material) => material.doubleSided),
      [undefined, undefined],
    );
  });

  test('a PLY keeps the texture that it names', async () => {
    const ply = `ply\nformat ascii 1.0\ncomment TextureFile scan.tga\nelement vertex 3\nproperty float x
property float y\nproperty float z\nelement face 1\nproperty list uchar int vertex_indices
property list uchar float texcoord\nend_header\n0 0 0\n1 0 0\n0 0 1\n3 0 1 2 6 0 0 1 0 0 1\n`;
    const asset = await importer.load(
      'a.zip',
      zip([
        ['scan.ply', ply],
        ['scan.tga', tga([RED])],
      ]),
    );
    assert.equal(imageWidth(asset), 1);
  });

  test('of several models the likeliest is taken, with a warning', async () => {
    const other = box([0, 0, 0], [2, 2, 2]);
    const files = [
      ['cube_collision.glb', gltfOf({ other }).glb()],
      ['print/cube.stl', textStl(other)],
      ['cube.obj', obj(cube)],
    ];
    const asset = await importer.load('download.zip', zip(files));
    assertBounds(asset.bounds, [0, 0, 0], [1, 1, 1]);
    assert.match(asset.warnings.join(), /3 models.*"cube.obj"/);
    assert.equal((await importer.load('a.zip', zip([['source/inner.zip', zip([files[2]])]]))).triangles, 12);
  });

  test('a ZIP that cannot be used says why', async () => {
    await importer.refuses('a.zip', zip([['readme.txt', 'Hello']]), /holds no model/);
    await importer.refuses('a.zip', zip([['a.obj', obj(cube), { flags: 1 }]]), /password/);
  });

  test('bombs are refused by the limit that they pass', async () => {
    const blanks = Buffer.alloc(9 << 20, ' ');
    await importer.refuses('a.zip', zip([['a.obj', blanks]]), /8 MiB \(--max-unpacked\)/, 413);
    await importer.refuses('a.zip', zip([['inner.zip', zip([['a.obj', blanks]])]]), /--max-unpacked/, 413);
    await importer.refuses('a.zip', zip([['a.obj', blanks, { size: 100 }]]), /--max-unpacked/);

    const gltf = new Gltf();
    const TRANSLATION = gltf.json.accessors.push({ componentType: 5126, type: 'VEC3', count: 4e9 }) - 1;
    gltf.root({
      mesh: gltf.mesh(cube),
      extensions: { EXT_mesh_gpu_instancing: { attributes: { TRANSLATION } } },
    });
    await importer.refuses('a.glb', gltf.glb(), /48000000000 triangles.*--max-triangles/);

    const level = (_, i) => `<node id="n${i + 1}">${`<instance_node url="#n${i}"/>`.repeat(10)}</node>`;
    const library = `<node id="n0"><instance_geometry url="#mesh"/></node>${Array.from({ length: 9 }, level).join('')}`;
    const nodes = '<node><instance_node url="#n9"/></node>';
    await importer.refuses('a.dae', dae(cube, { library, nodes }), /12000000000 triangles.*--max-triangles/);
    await importer.refuses(
      'a.dae',
      dae(cube, { nodes, library: '<node id="n9"><instance_node url="#n9"/></node>' }),
      /cycle/,
    );
  });
});
