import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { assertBetween } from '../support/asserts.mjs';
import { ITEMS } from '../support/items.mjs';
import { assertProblem } from '../support/rest.mjs';
import { fileServer, testServer } from '../support/server.mjs';
import { fileOf, sql } from '../support/sqlite.mjs';
import { until } from '../support/wait.mjs';

const server = await fileServer();
const AWKWARD = `<img src=x onerror="a('\\')"> '); DROP TABLE items; -- Zoë 👣\n=1+1`;

describe('collections', { concurrency: true }, () => {
  for (const [collection, fields] of Object.entries(ITEMS)) {
    test(`${collection} bear their author's name, and everyone is told of them`, async () => {
      const world = await server.world();
      const [author, listener] = [
        await world.join({ name: '<b>Ada</b>' }),
        await (await world.as('visitor')).join(),
      ];
      const { status, body: item } = await author.request('POST', `${world.base}/${collection}`, fields);
      assert.equal(status, 201);
      assert.deepEqual(item, {
        ...fields,
        id: item.id,
        version: 1,
        time: item.time,
        who: author.id,
        author: '<b>Ada</b>',
      });
      assertBetween(Date.now() - Date.parse(item.time), -1000, 60_000);
      const unsigned = await world.post(`/${collection}`, { ...fields, author: 'Ada', who: author.id });
      assert.deepEqual([unsigned.who, unsigned.author], [null, 'API']);
      assert.deepEqual(await world.list(`/${collection}?limit=1`), [item, unsigned]);

      await world.delete(`/${collection}/${item.id}`);
      assertProblem(await world.request('GET', `/${collection}/${item.id}`), 404);
      await listener.catchUp();
      const news = (id, told) => ({ type: 'item', collection, id, item: told });
      assert.deepEqual(listener.received('item'), [
        news(item.id, item),
        news(unsigned.id, unsigned),
        news(item.id, null),
      ]);
      await world.delete();
    });
  }

  test('of two edits of one version, one wins and the other is told', async () => {
    const world = await server.world();
    const note = await world.post('/notes', ITEMS.notes);
    const route = `/notes/${note.id}`;
    const seen = { 'if-match': (await world.request('GET', route)).headers.get('etag') };
    const answers = await Promise.all(
      ['One', 'Two'].map((text) => world.request('PATCH', route, { text }, seen)),
    );
    const [won, lost] = answers.sort((a, b) => a.status - b.status);
    assertProblem(lost, 412);
    assertProblem(await world.request('DELETE', route, undefined, seen), 412);
    assert.deepEqual(await world.get(route), { ...note, text: won.body.text, version: 2 });
  });

  test("a visitor changes their own notes only, and an editor anyone's", async () => {
    const world = await server.world();
    const [author, other, editor] = await Promise.all(
      ['visitor', 'visitor', 'editor'].map((role) => world.as(role)),
    );
    const route = `/notes/${(await author.post('/notes', ITEMS.notes)).id}`;
    assertProblem(await other.request('PATCH', route, { text: 'Mine' }), 403, /another invite/);
    assertProblem(await other.request('DELETE', route), 403);
    assertProblem(
      await author.request('DELETE', `/notes/${(await world.post('/notes', ITEMS.notes)).id}`),
      403,
    );
    await editor.patch(route, { resolved: true });
    assert.equal((await author.patch(route, { text: 'Wider now' })).resolved, true);
    await author.delete(route);
  });

  test('an id opens nothing in another collection', async () => {
    const world = await server.world();
    const line = await world.post('/chat', ITEMS.chat);
    await world.post('/notes', ITEMS.notes);
    for (const id of [line.id, `n${line.id.slice(1)}`, 'n0', 'n', 'n-1', 'n99999999999999999999999'])
      assertProblem(await world.request('DELETE', `/notes/${id}`), 404);
    assertProblem(await world.request('PATCH', `/chat/${line.id}`, ITEMS.chat), 405);
    assert.deepEqual([(await world.list('/notes')).length, await world.list('/chat')], [1, [line]]);
  });

  test('wrong fields are refused by name', async () => {
    const world = await server.world();
    const wrong = [
      ['notes', { text: ' \n' }],
      ['notes', { text: 'x'.repeat(2001) }],
      ['notes', { position: undefined }],
      ['notes', { position: [0, 1e6, 0] }],
      ['notes', { resolved: 'yes' }],
      ['notes', { colour: 'red' }],
      ['viewpoints', { name: 'x'.repeat(101) }],
      ['viewpoints', { pitch: 2 }],
      ['tours', { stops: ['v1', 7] }],
      ['tours', { stops: Array(201).fill('v1') }],
      ['tours', { seconds: -1 }],
      ['chat', { text: null }],
    ];
    for (const [collection, change] of wrong) {
      const answer = await world.request('POST', `/${collection}`, { ...ITEMS[collection], ...change });
      assertProblem(answer, 422, new RegExp(Object.keys(change)[0]));
      assert.deepEqual(await world.list(`/${collection}`), []);
    }
    assertProblem(await world.request('POST', '/notes', [ITEMS.notes]), 422);
    await world.post('/chat', { text: '👣'.repeat(2000) });
  });

  test('a flood of chat is cut short, for that socket only and not for long', async () => {
    const world = await server.world();
    const visitor = await world.as('visitor');
    const [loud, quiet] = [await visitor.join(), await visitor.join()];
    const say = (avatar) => avatar.request('POST', `${world.base}/chat`, ITEMS.chat);
    const start = Date.now();
    const answers = await Promise.all(Array.from({ length: 60 }, () => say(loud)));
    const refused = answers.filter(({ status }) => status !== 201);
    assertBetween(60 - refused.length, 10, 11 + (Date.now() - start) / 1000);
    for (const { status, body } of refused) assert.match(`${status} ${body.detail}`, /^429 .*a second/);
    assert.equal((await world.list('/chat')).length, 60 - refused.length);
    assert.equal((await say(quiet)).status, 201);
    await until(async () => (await say(loud)).status === 201, 'the limit to pass');
    await world.delete();
  });

  test('chat keeps its newest 1,000 lines', async () => {
    const world = await server.world();
    const first = [
      await world.post('/chat', { text: 'Oldest' }),
      await world.post('/chat', { text: 'Kept' }),
    ];
    sql(
      fileOf(server, world),
      `INSERT INTO items (collection, invite, version, document)
       SELECT collection, invite, version, document FROM items, generate_series(1, 499)`,
    );
    assert.equal((await world.list('/chat')).length, 1000);
    await world.post('/chat', ITEMS.chat);
    const lines = await world.list('/chat');
    assert.deepEqual([lines.length, lines[0]], [1000, first[1]]);
  });

  test('items survive kill -9 to the letter, and no id is used twice', async (t) => {
    const own = await testServer(t);
    const world = await own.world();
    const note = await world.post('/notes', { ...ITEMS.notes, text: AWKWARD });
    const deleted = await world.post('/notes', ITEMS.notes);
    await world.delete(`/notes/${deleted.id}`);
    await own.kill();
    await own.start();
    assert.deepEqual(await world.list('/notes'), [{ ...note, text: AWKWARD }]);
    assert.notEqual((await world.post('/notes', ITEMS.notes)).id, deleted.id);
  });
});
