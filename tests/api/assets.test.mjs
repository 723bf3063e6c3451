import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertNear, assertValidGlb } from '../support/asserts.mjs';
import { arch, box, glb } from '../support/models.mjs';
import { assertProblem } from '../support/rest.mjs';
import { fileServer } from '../support/server.mjs';

const server = await fileServer();

test('an upload is measured, listed, and served back', async () => {
  const world = await server.world();
  const name = 'Bogen ä & Co.glb';
  const { status, body: asset } = await world.request(
    'POST',
    `/assets?${new URLSearchParams({ name })}`,
    glb(arch()),
  );
  assert.equal(status, 201);
  assert.deepEqual(asset, { ...asset, name, triangles: 36, warnings: [] });
  assertNear([...asset.bounds.min, ...asset.bounds.max], [-1.5, 0, -0.3, 1.5, 3, 0.3]);
  assert.deepEqual(await world.list('/assets'), [asset]);
  assert.deepEqual(await world.get(`/assets/${asset.id}`), asset);
  const model = await world.request('GET', `/assets/${asset.id}/model`);
  assert.equal(model.headers.get('content-type'), 'model/gltf-binary');
  assert.equal((await assertValidGlb(model.body)).info.totalTriangleCount, 36);
});

test('unit and up say what the file is in', async () => {
  const world = await server.world();
  const obj = Buffer.from('v 0 0 0\nv 100 0 0\nv 0 200 0\nv 0 0 300\nf 1 2 3\nf 1 2 4\n');
  const { bounds } = await world.upload('corner.obj', obj, { unit: 'cm', up: 'z' });
  assertNear([...bounds.min, ...bounds.max], [0, 0, -2, 1, 3, 0]);
});

test('a bad upload names its cause and changes nothing', async () => {
  const world = await server.world();
  const good = glb(arch());
  const cases = [
    ['', good, /name/],
    ['name=a.glb&unit=furlong', good, /unit.*mm/],
    ['name=a.glb&up=x', good, /up/],
    ['name=a.glb', good.subarray(0, 900), /\w/],
    ['name=notes.txt', Buffer.from('Not a model.'), /\w/],
    [
      'name=a.glb',
      glb({ positions: [0, 0, 0, 1, 0, 0, 0, 1, 0], indices: [0, 1, 9] }),
      /ind(ex|ices)|vert(ex|ices)/i,
    ],
  ];
  for (const [query, bytes, detail] of cases) {
    const answer = await world.request('POST', `/assets?${query}`, bytes);
    assertProblem(answer, answer.status === 415 ? 415 : 422, detail);
  }
  assert.deepEqual(await world.list('/assets'), []);
});

test('an asset can be swapped for another, and deleted once unused', async () => {
  const world = await server.world();
  const object = await world.place(box([-1, 0, -1], [1, 3, 1]));
  assertProblem(await world.request('DELETE', `/assets/${object.asset}`), 409, /use/);
  const smaller = await world.upload('post.glb', glb(box([-0.5, 0, -0.5], [0.5, 3, 0.5])));
  await world.patch(`/objects/${object.id}`, { asset: smaller.id });
  assertNear((await world.sweep([0, 0.1, 5], [0, 0.1, 0])).distance, 4.25, 0.01);
  await world.delete(`/assets/${object.asset}`);
  assertProblem(await world.request('GET', `/assets/${object.asset}/model`), 404);
  assertProblem(await world.request('POST', '/objects', { asset: object.asset }), 422, /asset/);
});

test('deleting a world during its uploads harms nothing', async () => {
  const world = await server.world();
  const uploads = [2, 3, 4].map((opening) =>
    world.request('POST', '/assets?name=a.glb', glb(arch({ opening }))),
  );
  await Promise.race(uploads);
  await world.delete();
  for (const { status } of await Promise.all(uploads)) assert.ok([201, 404].includes(status), `${status}`);
});
