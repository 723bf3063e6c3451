import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { assertNear } from '../support/asserts.mjs';
import { Avatar } from '../support/avatar.mjs';
import { arch } from '../support/models.mjs';
import { fileServer } from '../support/server.mjs';

const server = await fileServer();

describe('the JSON stream', { concurrency: true }, () => {
  test('a join is welcomed, and then told the state every third tick', async () => {
    const world = await server.world({ spawn: [3, 0, 4] });
    const avatar = await (await world.as('visitor')).join({ name: 'Zoë' });
    const [welcome] = avatar.messages;
    assert.deepEqual(welcome, {
      ...welcome,
      type: 'welcome',
      tick_rate: 60,
      role: 'visitor',
      name: 'Zoë',
      resumed: false,
    });
    assert.deepEqual(
      [typeof welcome.avatar, typeof welcome.resume, welcome.world.name],
      ['string', 'string', world.name],
    );
    await avatar.waitTicks(30);
    const ticks = avatar.received('state').map((state) => state.tick);
    const gaps = ticks
      .slice(1)
      .map((tick, i) => tick - ticks[i])
      .sort((a, b) => a - b);
    assert.equal(gaps[gaps.length >> 1], 3);
    assertNear([...avatar.position, ...avatar.state.you.velocity], [3, 0, 4, 0, 0, 0], 0.01);
    assert.deepEqual(avatar.state, { ...avatar.state, ack: 0, entities: [], gone: [] });
    assert.equal(avatar.state.you.grounded, true);
  });

  test('avatars see each other come, move, rest and go', async () => {
    const world = await server.world();
    const watcher = await world.join({ position: [5, 0, 5] });
    const walker = await world.join({ name: '<b>Ann</b>' });
    await walker.move([1, 0], 30, { yaw: 1.5 });
    const seen = await watcher.waitFor(({ entities }) => {
      const entity = entities.get(walker.id);
      return entity?.position[0] > 0.98 && !entity.moving && entity;
    });
    assert.deepEqual([seen.kind, seen.name, seen.grounded], ['avatar', '<b>Ann</b>', true]);
    assertNear([...seen.position, seen.yaw], [...walker.position, 1.5], 0.03);
    assert.deepEqual([...walker.entities.keys()], [watcher.id]);
    await watcher.next('state', (state) => state.entities.length === 0);
    await walker.close();
    await watcher.waitFor(({ entities }) => entities.size === 0);
  });

  test('objects and their maps arrive at the join and as they change', async () => {
    const world = await server.world({ refinement: { scouts: false } });
    const object = await world.place(arch(), { position: [0, 0, -9] });
    const avatar = await world.join();
    assert.deepEqual(await avatar.waitFor(({ entities }) => entities.get(object.id)), {
      kind: 'object',
      ...object,
    });
    const map = await avatar.waitFor(() => avatar.received('map')[0]);
    assert.deepEqual(map, { ...map, object: object.id, asset: object.asset, boxes: 1, triangles: 0 });
    await world.patch(`/objects/${object.id}`, { name: 'Gate' });
    await avatar.waitFor(({ entities }) => entities.get(object.id).name === 'Gate');
    await world.delete(`/objects/${object.id}`);
    await avatar.waitFor(({ entities }) => entities.size === 0);
  });

  test("requests reach the world's routes with the sender's role", async () => {
    const [world, other] = [await server.world(), await server.world()];
    const [editor, visitor] = [
      await (await world.as('editor')).join(),
      await (await world.as('visitor')).join(),
    ];
    const ball = { shape: { sphere: 1 }, position: [9, 0, 0] };
    const made = await editor.request('POST', `${world.base}/objects`, ball);
    const path = `${world.base}/objects/${made.body.id}`;
    assert.deepEqual([made.status, made.body], [201, await server.api.get(path)]);
    assert.deepEqual((await visitor.request('GET', `${world.base}/objects?limit=1`)).body.items, [made.body]);

    const refused = await visitor.request('DELETE', path);
    assert.deepEqual([refused.status, refused.body.status], [403, 403]);
    const { etag } = await editor.request('GET', path);
    assert.equal((await editor.request('PATCH', path, { name: 'a' }, { if_match: etag })).status, 200);
    assert.equal((await editor.request('PATCH', path, { name: 'b' }, { if_match: etag })).status, 412);
    assert.equal((await editor.request('DELETE', path)).status, 204);
    assert.equal((await editor.request('GET', `${world.base}/nothing`)).status, 404);
    assert.ok((await editor.request('GET', `${other.base}/objects`)).status >= 400);
    assert.ok((await editor.request('POST', `${world.base}/assets?name=a.glb`, {})).status >= 400);

    editor.send({ type: 'request', id: 7, method: 'GET', path: `${world.base}/stats` });
    assert.equal((await editor.next('response')).id, 7);
  });

  test('leaving with requests under way harms nothing', async () => {
    const world = await server.world();
    const avatar = await world.join();
    const request = {
      type: 'request',
      method: 'POST',
      path: `${world.base}/objects`,
      body: { shape: { sphere: 1 } },
    };
    for (let id = 0; id < 10; id++) avatar.send({ ...request, id });
    await avatar.next('response');
    avatar.socket.terminate();
    assert.ok((await world.list('/objects')).length > 0);
  });

  test('a bad message gets an error that names the cause, and the socket goes on', async () => {
    const world = await server.world();
    const avatar = await world.join();
    const cases = [
      ['{"type":', /JSON/],
      ['[]', /type|object/],
      [{ type: 'dance' }, /dance|type/],
      [{ type: 'join', token: world.token, name: 'Again' }, /join/],
      [{ type: 'input', seq: -1, move: [0, 1] }, /seq/],
      [{ type: 'input', seq: 1, move: [0] }, /move/],
      [{ type: 'input', seq: 1, move: [0, 1], run: 'yes' }, /run/],
      [{ type: 'input', seq: 1, move: [0, 1], ticks: 256 }, /ticks/],
      ['{"type":"input","seq":1,"move":[1e999,0]}', /number/],
      [{ type: 'watch', contacts: 'some' }, /contacts/],
    ];
    for (const [message, detail] of cases) {
      avatar.send(message);
      assert.match((await avatar.next('error')).detail, detail);
    }
    avatar.send({ type: 'ping', time: 12.5 });
    assert.equal((await avatar.next('pong')).time, 12.5);
    assertNear(avatar.position, [0, 0, 0], 0.01);
  });

  test('a join needs a name, and an editor to choose its position', async () => {
    const world = await (await server.world()).as('visitor');
    const cases = [
      [{ name: '' }, 422, /name/],
      [{ name: 'x'.repeat(65) }, 422, /name/],
      [{ position: [1, 0, 1] }, 403, /editor/],
    ];
    for (const [fields, status, detail] of cases) {
      const avatar = await Avatar.connect(world.streamUrl);
      avatar.send({ type: 'join', token: world.token, name: 'Guest', ...fields });
      const error = await avatar.next('error');
      assert.equal(error.status, status);
      assert.match(error.detail, detail);
      assert.equal(avatar.welcome, undefined);
    }
    assert.equal((await world.join({ name: '𝄞'.repeat(64) })).welcome.name, '𝄞'.repeat(64));
  });

  test('a world that does not exist closes with 4404', async () => {
    const avatar = await Avatar.connect(`ws://127.0.0.1:${server.port}/api/v1/worlds/absent/stream`);
    await assert.rejects(avatar.join({ token: server.token, name: 'Lost' }), /4404/);
  });

  test('a socket that never joins closes with 4400', async () => {
    const avatar = await Avatar.connect((await server.world()).streamUrl);
    assert.equal((await avatar.waitFor(() => avatar.closed)).code, 4400);
  });

  test('resuming takes over the same avatar, and an unknown resume starts afresh', async () => {
    const world = await server.world();
    const first = await world.join();
    await first.move([1, 0], 30);
    const second = await world.join({ resume: first.welcome.resume });
    assert.equal((await first.waitFor(() => first.closed)).code, 4409);
    assert.deepEqual([second.id, second.welcome.resumed, (await world.get()).avatars], [first.id, true, 1]);
    assertNear(second.position, first.position, 0.01);
    const third = await world.join({ resume: 'unknown' });
    assert.deepEqual([third.id === first.id, third.welcome.resumed], [false, false]);
  });
});
