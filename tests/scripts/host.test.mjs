import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { children, cpuSeconds, whileAlive } from '../network/usage.mjs';
import { assertNear } from '../support/asserts.mjs';
import { scratchFolder } from '../support/paths.mjs';
import { testServer } from '../support/server.mjs';
import { until } from '../support/wait.mjs';
import { Scripted, step } from './support.mjs';

const COUNTER = `self.state.ticks ??= 0;
  console.log('started');
  function onTick() { self.state.ticks++; self.position[0]++; }`;

const hostOf = async (server) => Number(await until(() => children(server.child.pid)[0], 'the script host'));
const hasEnded = (pid) =>
  !/^\d+ \(.*\) [^Z]/.test(whileAlive(() => fs.readFileSync(`/proc/${pid}/stat`, 'utf8')));

async function counting(t) {
  const server = await testServer(t);
  const world = await server.world({ paused: true });
  const object = await Scripted.add(world, COUNTER);
  await step(world, 5);
  await object.stored((state) => state.ticks === 5);
  return { server, world, object, host: await hostOf(server) };
}

/** A server whose `node` is this shell script, or that has none. */
async function withNode(t, shell) {
  const folder = scratchFolder();
  if (shell) fs.writeFileSync(path.join(folder, 'node'), `#!/bin/sh\n${shell}\n`, { mode: 0o755 });
  const server = await testServer(t, { env: { PATH: folder } });
  return server.world({ paused: true });
}

describe('the script host', { concurrency: 3 }, () => {
  test('has no environment and none of the server’s files, and ends with the last script', async (t) => {
    const { server, object, host } = await counting(t);
    assert.equal(fs.readFileSync(`/proc/${host}/environ`, 'utf8'), '');
    const files = fs.readdirSync(`/proc/${host}/fd`).map((fd) => fs.readlinkSync(`/proc/${host}/fd/${fd}`));
    assert.deepEqual(
      files.filter((file) => file.startsWith('socket:') || file.startsWith(server.data)),
      [],
    );
    await object.world.delete(object.path);
    await until(() => children(server.child.pid).length === 0, 'the host to be reaped');
  });

  test('ends when the server is killed, even while a script loops', async (t) => {
    const { server, world, host } = await counting(t);
    await Scripted.add(world, '[].indexOf.call({ length: 2 ** 53 - 1 }, 1)');
    await server.kill();
    await until(() => hasEnded(host), 'the host to end');
  });

  test('starts again after a restart, with stored state and place', async (t) => {
    const { server, world, object } = await counting(t);
    await server.stop();
    await server.start();
    await step(world, 2);
    await object.stored((state) => state.ticks === 7);
    assertNear(await object.position(), [27, 5, 0]);
  });

  test('is replaced if it dies', async (t) => {
    const { world, object, host } = await counting(t);
    process.kill(host, 'SIGKILL');
    assert.deepEqual(await object.lines(2), ['started', 'started']);
    await step(world, 2);
    await object.stored((state) => state.ticks === 7);
    assertNear(await object.position(), [27, 5, 0]);
  });

  test('does not blame a script for time in which it was not running', async (t) => {
    const { world, object, host } = await counting(t);
    const before = cpuSeconds(host);
    // Each turn is well within the limit, and the host is mostly inside one.
    await object.patch({
      script: 'function onTick() { for (let i = 0; i < 4e4; i++); self.position[0]++; }',
    });
    const stepping = step(world, 600);
    await until(() => cpuSeconds(host) > before + 0.05);
    for (let stalls = 0; stalls < 3; stalls++) {
      process.kill(host, 'SIGSTOP');
      await sleep(400);
      process.kill(host, 'SIGCONT');
      await sleep(10);
    }
    await stepping;
    assert.deepEqual(await object.lines(), ['started']);
    assertNear(await object.position(), [625, 5, 0]);
  });

  test('without Node, every script says so and the rest works', async (t) => {
    const world = await withNode(t);
    for (const object of [await Scripted.add(world, COUNTER), await Scripted.add(world, COUNTER)]) {
      assert.match(await object.error(), /Scripts need Node\.js 18 or later/);
    }
    await step(world, 2);
    await world.patch('', { paused: false });
    const avatar = await world.join({ position: [0, 0, 0] });
    assert.ok(await avatar.walkTo([0.5, 0]));
  });

  for (const [name, shell] of Object.entries({
    'ends at once': 'exit 1',
    'talks nonsense': 'echo this is not a frame of any kind; while read -r line; do :; done',
  })) {
    test(`a Node that ${name} is given up on`, async (t) => {
      const world = await withNode(t, shell);
      const object = await Scripted.add(world, COUNTER);
      await step(world, 2);
      assert.match(await object.error(), /script host keeps ending/);
    });
  }
});
