import assert from 'node:assert/strict';
import { after, before, describe, it } from 'node:test';
import { assertBetween } from '../support/asserts.mjs';
import { footfall } from '../support/paths.mjs';
import { startServer } from '../support/server.mjs';
import { until } from '../support/wait.mjs';
import { join, newWorld, start, startBots, waitTicks } from './support.mjs';

let server;
before(async () => {
  server = await startServer({ flags: ['--max-avatars', '100', '--ping-seconds', '1'] });
});
after(() => server.stop());

const target = (world) => [server.url, '--world', world.name, '--token', server.token];

async function assertFails(bots, status, message) {
  assert.equal(await bots.ended, status);
  assert.match(bots.stderr, message);
}

describe('footfall bots', { concurrency: 4 }, () => {
  for (const [signal, flags] of [
    ['SIGINT', []],
    ['SIGTERM', ['--json']],
  ]) {
    it(`walk around the spawn until ${signal}, then sum up and leave ${flags}`, async (t) => {
      const world = await newWorld(server, { spawn: [500, 0, -300] });
      const watcher = await join(t, world);
      const bots = startBots([...target(world), '--count', 30, '--area', 12, ...flags]);
      await bots.line(/^measuring with 30 bots/);
      await waitTicks(watcher, 240);
      assert.equal(new Set([...watcher.avatars.values()].map(({ name }) => name)).size, 30);
      const reach = [...watcher.avatars.values()].map(({ position: [x, , z] }) =>
        Math.max(Math.abs(x - 500), Math.abs(z + 300)),
      );
      assertBetween(Math.max(...reach), 4, 10);
      bots.child.kill(signal);
      assert.equal(await bots.ended, 0, bots.stderr);
      const figures = bots.figures();
      assert.deepEqual([figures['bots joined'], figures['bots dropped']], [30, 0]);
      assertBetween(figures['mean speed, m/s'], 1.5, 2.2);
      assertBetween(figures['server ticks a second'] / figures['states a second, each'], 2.9, 3.1);
      assert.ok(figures['input to acknowledgement, median ms'] > 0);
      await watcher.until(() => watcher.avatars.size === 0);
    });
  }

  it('take each kind of address and token', async () => {
    const world = await newWorld(server);
    const rest = `${server.url}/api/v1${world.path}`;
    const ways = [
      startBots([(await world.invite('visitor')).url, '--count', 3, '--seconds', 0.2], {
        FOOTFALL_ADMIN_TOKEN: 'unused',
      }),
      startBots(['--count=3', '--seconds=0.2', rest], { FOOTFALL_ADMIN_TOKEN: server.token }),
      startBots([
        `${rest.replace('http://127.0.0.1', 'ws://localhost')}/stream`,
        '--token',
        server.token,
        '--count',
        3,
        '--seconds',
        0.2,
      ]),
    ];
    for (const bots of ways) {
      assert.equal(await bots.ended, 0, bots.stderr);
      assert.equal(bots.figures()['bots joined'], 3);
    }
  });

  it('raise their own limit on open files', async () => {
    const args = [footfall, 'bots', ...target(await newWorld(server)), '--count', 60, '--seconds', 0.2];
    const bots = start('sh', ['-c', 'ulimit -Sn 32 && exec "$@"', 'sh', ...args]);
    assert.equal(await bots.ended, 0, bots.stderr);
    assert.equal(bots.figures()['bots joined'], 60);
  });

  it('count those that a full world refuses', async () => {
    const bots = startBots([...target(await newWorld(server)), '--count', 110, '--seconds', 0.2]);
    await assertFails(bots, 1, /max-avatars/);
    assert.deepEqual([bots.figures()['bots joined'], bots.figures()['bots refused']], [100, 10]);
  });

  it('name the cause when they cannot join, or are dropped', async () => {
    const world = await newWorld(server);
    await assertFails(startBots([...target(world), '--token', 'wrong', '--count', 50]), 1, /token/i);
    await assertFails(startBots([...target(world), '--world', 'nowhere']), 1, /The server said: .*world/i);
    const own = await startServer();
    const ownWorld = await newWorld(own);
    const args = [own.url, '--world', ownWorld.name, '--token', own.token, '--count', 5];
    const bots = startBots(args);
    await until(async () => (await ownWorld.stats()).avatars === 5);
    await own.stop();
    await assertFails(bots, 1, /1001/);
    await assertFails(startBots(args), 1, /Cannot connect: Connection refused/);
  });

  it('name a mistake on the command line', async () => {
    const link = `${server.url}/#world=a&token=b`;
    const mistakes = [
      [[], /exactly one URL/],
      [['127.0.0.1'], /must begin with http/],
      [[link.replace('http', 'https')], /TLS/],
      [['http://127.0.0.1:port/'], /port must be a number/],
      [[server.url], /--world/],
      [[server.url, '--world', 'a'], /No token/],
      [[link, '--world', 'a\r\nb'], /only letters/],
      [[link, '--count', '1.5'], /--count needs a whole number/],
      [[link, '--seconds', 'nan'], /--seconds needs a number/],
      [[link, '--count'], /--count needs a value/],
      [[link, '--fast'], /--fast is not an option/],
    ];
    for (const [args, message] of mistakes) await assertFails(startBots(args), 2, message);
    const help = startBots(['--help']);
    assert.equal(await help.ended, 0);
    assert.match(help.stdout, /^Usage: footfall bots URL/);
  });
});
