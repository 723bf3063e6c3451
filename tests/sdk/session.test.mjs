import assert from 'node:assert/strict';
import { after, before, describe, it } from 'node:test';
import { collect, join, newWorld, waitTicks } from '../network/support.mjs';
import { assertBetween, assertNear } from '../support/asserts.mjs';
import { startServer } from '../support/server.mjs';
import { newPhysics, sdk } from './sdk.mjs';

let server;
before(async () => {
  server = await startServer();
});
after(() => server.stop());

for (const protocol of ['binary', 'json']) {
  describe(`a ${protocol} session`, { concurrency: true }, () => {
    it('follows objects and settings, and makes requests', async (t) => {
      const world = await newWorld(server);
      const session = await join(t, world, { protocol });
      const gone = collect(session, 'objectGone');
      const {
        status,
        body: { id },
      } = await session.request('POST', `${world.path}/objects`, {
        shape: { sphere: 1 },
        position: [5, 1, 5],
      });
      assert.equal(status, 201);
      await session.until(() => session.objects.has(id));
      const path = `${world.path}/objects/${id}`;
      const { etag } = await session.request('GET', path);
      await session.request('PATCH', path, { name: 'Ball' }, etag);
      await assert.rejects(session.request('PATCH', path, { name: 'Late' }, etag), { status: 412 });
      await session.until(() => session.objects.get(id).name === 'Ball');
      await world.deleteObject(id);
      await world.update({ spawn: [1, 2, 3] });
      await session.until(() => session.objects.size === 0 && session.world.spawn[2] === 3);
      assert.deepEqual(
        gone.map(({ name }) => name),
        ['Ball'],
      );
    });

    it('holds an input until released, and is seen by others', async (t) => {
      const world = await newWorld(server);
      const walker = await join(t, world, { protocol, name: 'Zoë "Z" 😀', position: [3, 0, 0] });
      const watcher = await join(t, world, { protocol });
      walker.hold({ move: [3, 0], yaw: 1 });
      await walker.until(() => walker.you.position[0] > 5.5);
      walker.release();
      const seen = watcher.avatars.get(walker.welcome.avatar);
      await watcher.until(() => seen.position[0] > 5.5 && !seen.moving);
      await waitTicks(walker, 6);
      assertNear(seen.position, walker.you.position, 0.01);
      assertNear(seen.yaw, 1, 0.02);
      assert.equal(seen.name, 'Zoë "Z" 😀');
      await watcher.until(
        () => watcher.frame(performance.now()) && seen.drawn.position[0] === seen.position[0],
      );
      walker.close();
      await watcher.until(() => watcher.avatars.size === 0);
    });

    it('predicts, and follows the server while the world is paused', async (t) => {
      const world = await newWorld(server);
      const session = await join(t, world, { protocol, physics: await newPhysics() });
      const frame = () => session.frame(performance.now(), { move: [1, 0] });
      await session.until(() => frame().predicted && session.you.position[0] > 1);
      await world.update({ paused: true });
      await session.until(
        () => !frame().predicted && Math.abs(frame().position[0] - session.you.position[0]) < 0.001,
      );
      await world.update({ paused: false });
      const [x] = session.you.position;
      await session.until(() => frame().predicted && session.you.position[0] > x + 1);
      assertBetween(session.roundTripMs, 0, 30_000);
    });
  });
}

describe('a refusal ends a session for good', { concurrency: true }, () => {
  it('when joining', async () => {
    const world = await newWorld(server);
    const visitor = new sdk.Footfall((await world.invite('visitor')).url).world();
    await assert.rejects(new sdk.Footfall(server.url, 'wrong').world(world.name).join({ name: 'A' }), {
      status: 401,
    });
    await assert.rejects(new sdk.Footfall(server.url, server.token).world('nowhere').join({ name: 'A' }), {
      status: 404,
    });
    await assert.rejects(visitor.join({ name: 'A', position: [0, 0, 0] }), { status: 403 });
    await assert.rejects(visitor.join({ name: '' }), { status: 422, message: /name/ });
  });

  const endings = {
    403: (_t, world, invite) => world.revokeInvite(invite.id),
    404: (_t, world) => world.delete(),
    409: (t, _world, invite, session) =>
      join(t, new sdk.Footfall(invite.url).world(), { resume: session.welcome.resume }),
  };
  for (const [status, end] of Object.entries(endings)) {
    it(`with ${status}`, async (t) => {
      const world = await newWorld(server);
      const invite = await world.invite('visitor');
      const session = await join(t, new sdk.Footfall(invite.url).world());
      const statuses = collect(session, 'status');
      await end(t, world, invite, session);
      await assert.rejects(
        session.until(() => false),
        { status: Number(status) },
      );
      assert.deepEqual(
        statuses.map((event) => event.status),
        ['closed'],
      );
      await assert.rejects(session.request('GET', world.path), /closed/);
    });
  }
});
