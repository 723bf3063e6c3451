import assert from 'node:assert/strict';
import { once } from 'node:events';
import { after, before, describe, it } from 'node:test';
import { newPhysics, sdk } from '../sdk/sdk.mjs';
import { assertNear } from '../support/asserts.mjs';
import { Avatar } from '../support/avatar.mjs';
import { arch, glb } from '../support/models.mjs';
import { build, needs } from '../support/paths.mjs';
import { startServer } from '../support/server.mjs';
import { startPrefixProxy, startProxy } from './proxy.mjs';
import { collect, join, newWorld, startBots, through, waitTicks } from './support.mjs';

let server;
before(async () => {
  server = await startServer({ flags: ['--ping-seconds', '1'] });
});
after(() => server.stop());

/** Returns where it came to rest. */
async function stroll(session) {
  const [x] = session.you.position;
  session.hold({ move: [1, 0] });
  await session.until(() => session.you.position[0] > x + 1);
  session.release();
  await session.until(() => session.you.velocity[0] === 0);
  return session.you.position;
}

/** A client that sends nothing after its join but the pongs that any WebSocket does. */
async function joinSilently(t, url, world) {
  const avatar = await Avatar.connect(`${url.replace('http', 'ws')}/api/v1${world.path}/stream`);
  t.after(() => avatar.socket.terminate());
  return avatar.join({ token: server.token, name: 'Hidden tab' });
}

describe('links', { concurrency: true }, () => {
  it('a socket that drops and returns after 5 s has the same single avatar, where it was', async (t) => {
    const world = await newWorld(server);
    const proxy = await startProxy(server.url);
    const session = await join(t, through(t, proxy, server, world));
    const place = await stroll(session);
    const { avatar } = session.welcome;
    const watcher = await join(t, world);
    const doomed = await world.addObject({ shape: { sphere: 1 }, position: [9, 0, 9] });
    await session.until(() => session.objects.has(doomed.id));
    const statuses = collect(session, 'status');

    proxy.cut();
    await assert.rejects(session.request('GET', world.path), { status: 0 });
    await world.deleteObject(doomed.id);
    const added = await world.addObject({ shape: { sphere: 1 }, position: [-9, 0, 9] });
    await waitTicks(watcher, 300);
    assert.equal(watcher.avatars.size, 0);
    proxy.restore();

    await session.until(() => session.objects.has(added.id) && session.avatars.size === 1);
    assert.deepEqual([session.welcome.avatar, session.welcome.resumed], [avatar, true]);
    assertNear(session.you.position, place, 0.01);
    assert.deepEqual([...session.objects.keys()], [added.id]);
    await watcher.until(() => watcher.avatars.size > 0);
    assert.deepEqual([...watcher.avatars.keys()], [avatar]);
    assert.ok(statuses[0].retryMs <= 250 && statuses.at(-2).retryMs >= 1000, 'it backs off');
    await stroll(session);
  });

  it('a link that falls silent is noticed, and resumed while the server still holds it open', async (t) => {
    const own = await startServer();
    t.after(() => own.stop());
    const world = await newWorld(own);
    const proxy = await startProxy(own.url);
    const session = await join(t, through(t, proxy, own, world), { heartbeatMs: 300 });
    const place = await stroll(session);
    const { avatar } = session.welcome;
    const statuses = collect(session, 'status');
    proxy.silence();
    await session.until(() => session.welcome.resumed);
    await waitTicks(session, 6);
    assert.match(statuses[0].problem.message, /stopped answering/);
    assert.equal(session.welcome.avatar, avatar);
    assertNear(session.you.position, place, 0.01);
    assert.equal((await world.stats()).avatars, 1);
  });

  it('the server lets go of an avatar whose link has fallen silent', async (t) => {
    const world = await newWorld(server);
    const proxy = await startProxy(server.url);
    await join(t, through(t, proxy, server, world), { reconnect: false });
    const watcher = await join(t, world);
    await watcher.until(() => watcher.avatars.size === 1);
    proxy.silence();
    await watcher.until(() => watcher.avatars.size === 0);
  });

  it('after a server restart the avatar is back where it was, and predicts again', async (t) => {
    const own = await startServer();
    t.after(() => own.stop());
    const world = await newWorld(own);
    const asset = await world.upload('arch.glb', glb(arch()));
    await world.addObject({ asset: asset.id, position: [0, 0, -9] });
    const session = await join(t, world, { physics: await newPhysics() });
    const place = await stroll(session);
    const { avatar } = session.welcome;
    await own.stop();
    await session.until(() => session.status === 'reconnecting');
    await own.start();
    await session.until(
      () => session.welcome.resumed && session.maps.get(asset.id) && session.objects.size === 1,
    );
    assert.equal(session.welcome.avatar, avatar);
    assertNear(session.you.position, place, 0.01);
    await session.until(
      () =>
        session.frame(performance.now(), { move: [0, 1] }).predicted &&
        session.you.position[2] > place[2] + 1,
    );
  });

  it('after a crash the avatar is the same one', async (t) => {
    const own = await startServer();
    t.after(() => own.stop());
    const session = await join(t, await newWorld(own));
    const { avatar } = session.welcome;
    await waitTicks(session, 120);
    await own.kill();
    await session.until(() => session.status === 'reconnecting');
    await own.start();
    await session.until(() => session.status === 'live');
    assert.deepEqual([session.welcome.avatar, session.welcome.resumed], [avatar, true]);
  });

  it('a background tab that only answers pings stays connected', async (t) => {
    const avatar = await joinSilently(t, server.url, await newWorld(server));
    await avatar.waitTicks(8 * 60);
    assert.equal(avatar.closed, undefined);
  });

  it('a proxy that closes links idle for three ping periods keeps them', async (t) => {
    const proxy = await startProxy(server.url, { idleMs: 3000 });
    t.after(() => proxy.close());
    const avatar = await joinSilently(t, proxy.url, await newWorld(server));
    await avatar.waitTicks(8 * 60);
    assert.equal(avatar.closed, undefined);
  });

  it('by default a ping comes well inside the 60 s that proxies allow', async (t) => {
    const own = await startServer();
    t.after(() => own.stop());
    const avatar = await joinSilently(t, own.url, await newWorld(own));
    await assert.doesNotReject(once(avatar.socket, 'ping', { signal: AbortSignal.timeout(30_000) }));
  });

  it('under /world/, uploads, models, invites, sockets and bots work', async (t) => {
    const proxy = await startPrefixProxy(server.url, '/world/');
    const world = through(t, proxy, server, await newWorld(server));
    const asset = await world.upload('arch.glb', glb(arch()));
    assert.ok((await world.model(asset.id)).byteLength > 500);
    const { url } = await world.invite('visitor');
    assert.ok(url.startsWith(`${proxy.url}#`));
    await stroll(await join(t, new sdk.Footfall(url).world()));
    const bots = startBots([url, '--count', 2, '--seconds', 0.3]);
    assert.equal(await bots.ended, 0, bots.stderr);
  });

  it('under /world/, the page finds all that it names', needs(`${build}/web/index.html`), async (t) => {
    const proxy = await startPrefixProxy(server.url, '/world/');
    t.after(() => proxy.close());
    const page = await (await fetch(proxy.url)).text();
    const links = [...page.matchAll(/(?:src|href)="([^"]+)"/g)].map(([, link]) => link);
    assert.ok(links.length >= 2);
    for (const link of links) {
      const response = await fetch(new URL(link, proxy.url));
      await response.arrayBuffer();
      assert.equal(response.status, 200, link);
    }
  });
});

it('a tab that was frozen for many heartbeats does not take its link for dead', async (t) => {
  const session = await join(t, await newWorld(server), { heartbeatMs: 150 });
  const statuses = collect(session, 'status');
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1200);
  await waitTicks(session, 90);
  assert.deepEqual(statuses, []);
});
