import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertProblem } from '../support/rest.mjs';
import { fileServer } from '../support/server.mjs';

const server = await fileServer();
const ball = (fields = {}) => ({ shape: { sphere: 1 }, ...fields });

test('an object is made with its defaults, changed and deleted', async () => {
  const world = await server.world();
  const { status, body: made } = await world.request('POST', '/objects', { shape: { box: [2, 4, 6] } });
  assert.equal(status, 201);
  assert.equal(typeof made.id, 'string');
  const defaults = {
    position: [0, 0, 0],
    rotation: [0, 0, 0, 1],
    scale: [1, 1, 1],
    collider: 'learned',
    body: 'static',
  };
  assert.deepEqual(made, { ...made, ...defaults, local_bounds: { min: [-1, -2, -3], max: [1, 2, 3] } });

  const path = `/objects/${made.id}`;
  const changed = await world.patch(path, { name: 'Crate', position: [1, 2, 3] });
  assert.deepEqual(changed, { ...made, name: 'Crate', position: [1, 2, 3], version: made.version + 1 });
  assert.deepEqual(await world.get(path), changed);
  assert.equal((await world.request('DELETE', path)).status, 204);
  for (const method of ['GET', 'DELETE']) assertProblem(await world.request(method, path), 404);
  assert.notEqual((await world.post('/objects', ball())).id, made.id);
});

test('a stale edit gets 412 and changes nothing', async () => {
  const world = await server.world();
  const path = `/objects/${(await world.post('/objects', ball())).id}`;
  const stale = { 'if-match': (await world.request('GET', path)).headers.get('etag') };
  const racers = await Promise.all(
    ['a', 'b', 'c'].map((name) => world.request('PATCH', path, { name }, stale)),
  );
  assert.deepEqual(racers.map((answer) => answer.status).sort(), [200, 412, 412]);
  const winner = racers.find((answer) => answer.status === 200);
  assert.equal(winner.headers.get('etag'), `"${winner.body.version}"`);
  assertProblem(await world.request('DELETE', path, undefined, stale), 412);
  assert.deepEqual(await world.get(path), winner.body);

  const either = { 'if-match': `${stale['if-match']}, ${winner.headers.get('etag')}` };
  assert.equal((await world.request('PATCH', path, { name: 'd' }, either)).status, 200);
  assert.equal((await world.request('DELETE', path, undefined, { 'if-match': '*' })).status, 204);
});

test('edits of different fields at once all hold', async () => {
  const world = await server.world();
  const path = `/objects/${(await world.post('/objects', ball())).id}`;
  const edits = [{ name: 'Ball' }, { position: [1, 1, 1] }, { scale: [2, 2, 2] }, { collider: 'none' }];
  await Promise.all(edits.map((edit) => world.patch(path, edit)));
  const object = await world.get(path);
  assert.deepEqual(object, Object.assign({ ...object }, ...edits));
});

test('an array is made whole or not at all', async () => {
  const world = await server.world();
  assertProblem(
    await world.request('POST', '/objects', [ball(), ball(), { asset: '404' }]),
    422,
    /2.*asset|asset.*2/,
  );
  assert.deepEqual(await world.list('/objects'), []);
  const made = await world.post('/objects', [ball({ name: 'a' }), ball({ name: 'b' })]);
  assert.deepEqual(
    made.map((object) => object.name),
    ['a', 'b'],
  );
  assert.deepEqual(await world.list('/objects'), made);
  assert.ok(Array.isArray(await world.post('/objects', [ball()])));
});

test('bad objects are refused by name', async () => {
  const world = await server.world();
  const cases = [
    [{}, /asset.*shape/],
    [{ shape: {} }, /shape/],
    [{ shape: { cone: 1 } }, /cone/],
    [{ shape: { box: [1, 1, 1], sphere: 1 } }, /shape/],
    [{ shape: { box: [1, 0, 1] } }, /shape.*greater than 0/],
    [{ shape: { sphere: -1 } }, /sphere/],
    [{ shape: { capsule: [1] } }, /capsule/],
    [ball({ asset: '1' }), /asset/],
    [ball({ name: 5 }), /name/],
    [ball({ position: [0, 0, 0, 0] }), /position/],
    [ball({ position: [0, null, 0] }), /position/],
    [ball({ rotation: [0, 0, 0, 0] }), /rotation/],
    [ball({ scale: [1, 0, 1] }), /scale/],
    [ball({ collider: 'soft' }), /collider.*learned/],
    [ball({ body: 'ghostly' }), /body/],
    [ball({ postion: [0, 0, 0] }), /postion/],
    [7, /object/],
  ];
  for (const [body, detail] of cases)
    assertProblem(await world.request('POST', '/objects', body), 422, detail);
  assert.deepEqual(await world.list('/objects'), []);
});

test('pages hold each object once, even as objects come and go', async () => {
  const world = await server.world();
  const made = await world.post(
    '/objects',
    Array.from({ length: 25 }, () => ball()),
  );
  const first = await world.get('/objects?limit=10');
  await world.delete(`/objects/${made[9].id}`);
  await world.delete(`/objects/${made[0].id}`);
  const rest = await world.get(`/objects?limit=15&cursor=${first.next}`);
  assert.deepEqual([...first.items, ...rest.items], made);
  assert.equal(rest.next, null);
  for (const query of ['limit=0', 'limit=10001', 'limit=ten', 'limit=-1', 'cursor=%27'])
    assertProblem(await world.request('GET', `/objects?${query}`), 422, new RegExp(query.split('=')[0]));
});
