import assert from 'node:assert/strict';
import { test } from 'node:test';
import { box, gmsh, idOf } from './support/gmsh.mjs';
import { assertBounds, useImporter } from './support/importer.mjs';
import { zip } from './support/zip.mjs';

const importer = useImporter();

async function assertBox(content, { name = 'box.msh', triangles = 12, warnings = [] } = {}) {
  const asset = await importer.loadWhole(name, content);
  assert.equal(asset.triangles, triangles);
  assertBounds(asset.bounds, [0, 0, 0], [1, 2, 3]);
  assert.ok(Math.abs(asset.drawn.volume - 6) < 1e-5, `The volume is ${asset.drawn.volume}`);
  assert.deepEqual(asset.warnings, warnings);
}

test('every format gives the boundary of the tetrahedra, facing outwards', async () => {
  await assertBox(gmsh(box(), '1'), { name: 'no-extension' });
  for (const version of ['2.2', '4', '4.1'])
    for (const form of [{}, { binary: true }, { binary: true, order: 'BE' }])
      await assertBox(gmsh(box(), version, form));
  await assertBox(zip([['meshes/box.msh', gmsh(box())]]), { name: 'box.zip' });
  await assertBox(Buffer.from(`\ufeff${gmsh(box(), '4.1')}`.replaceAll('\n', '\r\n'), 'utf16le'));
});

test('inverted and repeated tetrahedra are mended', async () => {
  const mesh = box();
  const [type, a, b, ...rest] = mesh.elements.pop();
  mesh.elements.push([type, b, a, ...rest], mesh.elements[4], [type, a, a, ...rest]);
  await assertBox(gmsh(mesh), {
    warnings: ['Tetrahedra that were inside out (1) were turned the right way.'],
  });
});

test('hexahedra, prisms, pyramids and curved tetrahedra are read by their corners', async () => {
  const of = (...cells) => ({
    ...box(),
    elements: cells.map(([type, ...corners]) => [type, ...corners.map(idOf)]),
  });
  await assertBox(gmsh(of([5, 0, 1, 2, 3, 4, 5, 6, 7])));
  await assertBox(gmsh(of([6, 0, 1, 2, 4, 5, 6], [6, 0, 2, 3, 4, 6, 7]), '4.1'));
  await assertBox(gmsh(of([7, 0, 1, 2, 3, 6], [7, 0, 4, 5, 1, 6], [7, 0, 3, 7, 4, 6]), '1'));
  const curved = box()
    .elements.slice(3)
    .map(([, ...ids]) => [11, ...ids, ...Array(6).fill(500)]);
  await assertBox(gmsh({ ...box(), elements: curved }, '4.1', { binary: true }));
});

test('a mesh with no volume is read as its surface, and unit and up apply', async () => {
  const surface = gmsh({ ...box(), elements: [[3, ...[0, 1, 6, 7].map(idOf)]] });
  const asset = await importer.loadWhole('sheet.msh', surface, { unit: 'cm', up: 'z' });
  assert.equal(asset.triangles, 2);
  assertBounds(asset.bounds, [0, 0, -0.02], [0.01, 0.03, 0], 1e-6);
});

test('a damaged mesh is refused with the place and the cause', async () => {
  const text = gmsh(box()).toString();
  const cases = [
    [text.replace('100 93 86 58', '100 93 86 59'), /Line 25 .*element 4 names node 59/],
    [text.replace('100 93 86 58', '100 93 86 58 51'), /element 4 does not have the count of nodes/],
    [text.replace('$Nodes\n9', '$Nodes\n10'), /fewer nodes than/],
    [text.replace('$Nodes\n9', '$Nodes\n8'), /more in the nodes than/],
    [text.replace('500 9.5', '100 9.5'), /Node 100 is given twice/],
    [text.replace('9.5', 'nan'), /not a finite number/],
    [text.replace('2.2', '3'), /format 3/],
    [text.slice(0, -30), /truncated/],
    [gmsh(box(), '4.1', { binary: true }).subarray(0, -40), /elements of "bad.msh", the file is truncated/],
    [gmsh({ ...box(), elements: [[4, ...[0, 1, 2, 3].map(idOf)]] }), /flat/],
    [gmsh({ ...box(), elements: [[1, 100, 93]] }), /no triangles/],
    ['(0 "Fluent")', /no Gmsh nodes/],
  ];
  for (const [content, detail] of cases) await importer.refuses('bad.msh', content, detail);
});
