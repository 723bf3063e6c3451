// The C library, through programs that are built on it.
import assert from 'node:assert/strict';
import { execFile, execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { describe, test } from 'node:test';
import { startProxy } from '../network/proxy.mjs';
import { assertNear } from '../support/asserts.mjs';
import { build, repository, scratchFolder } from '../support/paths.mjs';
import { fileServer } from '../support/server.mjs';
import { until } from '../support/wait.mjs';
import { linkTo, RESTING_X, startHand, swingOf } from './hand.mjs';
import { RADIUS, WALL } from './support.mjs';

const server = await fileServer();
const world = await server.world();
await world.post('/objects', WALL);
const link = linkTo(server.url, await world.as('visitor'));

async function delayedHand(t, ...flags) {
  const proxy = await startProxy(server.url, { delay: () => 100 });
  const hand = startHand(linkTo(proxy.url, world), '--seconds', '100', ...flags);
  t.after(() => {
    hand.child.kill();
    proxy.close();
  });
  return { ...hand, proxy };
}

const run = (program, ...flags) =>
  new Promise((resolve) => {
    execFile(path.resolve(build, program), flags, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr }),
    );
  });

const [BUTTON, AXIS, INITIAL] = [1, 2, 0x80];

/** As the kernel writes them to /dev/input/js0: the state of everything, then each change. Its clock wraps midway. */
function recording(changes) {
  const initial = [
    ...[0, 1].map((number) => [0, BUTTON | INITIAL, number, 0]),
    ...[0, 1, 2, 3, 4].map((number) => [0, AXIS | INITIAL, number, number === 2 ? -32767 : 0]),
  ];
  const events = [...initial, ...changes].map(([ms, type, number, value]) => {
    const event = Buffer.from([0, 0, 0, 0, 0, 0, type, number]);
    event.writeUInt32LE((2 ** 32 - 150 + ms) % 2 ** 32);
    event.writeInt16LE(value, 4);
    return event;
  });
  const file = path.join(scratchFolder(), 'stick.js0');
  fs.writeFileSync(file, Buffer.concat(events));
  return file;
}

async function replay(changes, ...flags) {
  const { code, stdout, stderr } = await run(
    'footfall-joystick',
    link,
    '--csv',
    '--input',
    recording(changes),
    ...flags,
  );
  assert.equal(code, 0, stderr);
  return stdout
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => {
      const [time, buttons, ...rest] = line.split(',').map(Number);
      return { time, buttons, position: rest.slice(0, 3), proxy: rest.slice(3, 6), force: rest.slice(6) };
    });
}

describe('the C library', { concurrency: true }, () => {
  test('through 100 ms each way the hand rests on a wall; the force fades with the link, and returns', async (t) => {
    const { steps, proxy } = await delayedHand(t);
    // A stall of this machine rightly fades the force, so only a spell without one is judged.
    const spell = await until(
      () =>
        steps.length > 2200 &&
        steps.slice(-1200).every(({ strength }) => strength === 1) &&
        steps.slice(-1200),
    );
    const swings = [0, 400, 800].map((from) => swingOf(spell.slice(from, from + 400)));
    assert.ok(swings[1] <= swings[0] && swings[2] <= swings[1] && swings[2] < 1e-4, `It swung by ${swings}`);
    assertNear(spell.at(-1).x, RESTING_X, 1e-4);
    assert.ok(spell.at(-1).roundTrip >= 0.2);

    proxy.cut();
    await until(() => steps.at(-1).strength === 0 && steps.at(-1).force === 0, 'the force to fade');
    proxy.restore();
    await until(
      () => steps.at(-1).strength === 1 && Math.abs(steps.at(-1).x - RESTING_X) < 1e-3,
      'it to rest again',
    );
    assert.ok(steps.every(({ force }) => force <= 0 && force >= -10));
  });

  test("the same hand never rests on the server's force alone", async (t) => {
    const { steps } = await delayedHand(t, '--naive');
    await until(() => steps.length > 2000 && swingOf(steps.slice(-500)) > 0.03, 'it to swing');
  });

  test('a lift is not lost with a pose that is held back', async () => {
    const lifter = path.join(scratchFolder(), 'lifter');
    const libraries = [`-L${build}`, '-lfootfall-device', '-lcjson', '-lm'];
    execFileSync('cc', ['-I.', '-o', lifter, 'tests/devices/lifter.c', ...libraries], { cwd: repository });
    const { code, stdout, stderr } = await run(lifter, link);
    assert.equal(code, 0, stderr);
    assertNear(Number(stdout), 6);
  });

  test('a recorded stick steers a tool along a wall', async () => {
    const steps = await replay(
      [
        [20, AXIS, 4, 2500],
        [40, AXIS, 0, 32767],
        [100, AXIS, 1, -32767],
        [200, BUTTON, 0, 1],
        [300, AXIS, 1, 0],
        [400, BUTTON, 0, 0],
        [440, AXIS, 0, 0],
      ],
      ...['--centre', '3.9,1,0', '--speed', '0.5'],
    );
    assertNear(steps.at(-1).proxy, [4 - RADIUS, 1.1, 0], 1e-4);
    assert.ok(steps.at(-1).force[0] < -9);
    const gripping = steps.filter(({ buttons }) => buttons === 1);
    assert.deepEqual([gripping[0].time, gripping.at(-1).time], [0.2, 0.396]);
  });

  test('a handle with five axes is placed, not steered', async () => {
    const moves = [16384, -32768, 32767].map((value, number) => [10, AXIS, number, value]);
    const mapping = [
      '--absolute',
      '--reach',
      '0.1',
      '--y',
      'none',
      '--z',
      '-a1',
      '--grip',
      'a2',
      '--kind',
      'instrument',
    ];
    const steps = await replay(moves, ...mapping);
    assert.deepEqual([steps[0].buttons, steps.at(-1).buttons], [0, 1]);
    assertNear(steps.at(-1).proxy, [0.05, 1.4, 0.1], 1e-4);
  });

  test('mistakes are named', async () => {
    const text = path.join(scratchFolder(), 'notes.txt');
    fs.writeFileSync(text, 'These are no events at all.');
    for (const [program, flags, detail] of [
      ['joystick', [link, '--input', text], /does not hold a joystick's events/],
      ['joystick', [link, '--input', `${text}.absent`], /Cannot read .*absent/],
      ['joystick', [link, '--x', 'left'], /--x needs a source/],
      ['joystick', [link, '--input', recording([]), '--kind', 'hammer'], /`device.kind`/],
      ['hand', [`${link}x`], /token is not valid/],
      ['hand', [link.replace('http', 'https')], /TLS/],
    ]) {
      const { code, stderr } = await run(`footfall-${program}`, ...flags);
      assert.notEqual(code, 0);
      assert.match(stderr, detail);
    }
  });
});
