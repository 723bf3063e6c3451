import assert from 'node:assert/strict';
import { it } from 'node:test';
import { assertBetween, assertNear } from '../support/asserts.mjs';
import { until } from '../support/wait.mjs';
import { describeInBrowser } from './browser.mjs';

const UPRIGHT = { width: 360, height: 680 };
const SIDEWAYS = { width: 680, height: 340 };

function plugInGamepad() {
  const buttons = Array.from({ length: 17 }, () => ({ pressed: false }));
  window.pad = { mapping: 'standard', timestamp: 0, axes: [0.1, -0.1, 0, 0], buttons };
  navigator.getGamepads = () => [null, window.pad];
}

/** What is off the screen, covered by something else, or too small for a finger. */
function faultyControls(selector) {
  return [...document.querySelectorAll(selector)].flatMap((control) => {
    const { left, right, top, bottom, width, height } = control.getBoundingClientRect();
    const onScreen = left >= 0 && top >= 0 && right <= innerWidth && bottom <= innerHeight;
    const onTop = control.contains(document.elementFromPoint(left + width / 2, top + height / 2));
    const sound = width === 0 || (onScreen && onTop && Math.min(width, height) >= 30);
    return sound ? [] : [control.ariaLabel ?? control.textContent];
  });
}

/** Notes the highest that the avatar has been, which polling could miss. */
function watchHeight() {
  window.highest = 0;
  window.footfall.connection.on('state', ({ you }) => {
    window.highest = Math.max(window.highest, you.position[1]);
  });
}

describeInBrowser('Other ways to steer', (rig) => {
  it('a gamepad walks at the pace of its stick, looks, jumps and flies', async () => {
    const world = await rig.server.world({ spawn: [0, 0, 0] });
    const person = await rig.browser.join(world, 'Player', { script: plugInGamepad });
    const tilt = (axes) => person.page.evaluate((to) => Object.assign(window.pad, { axes: to }), axes);
    const hold = (button, pressed) =>
      person.page.evaluate(
        ([index, to]) => Object.assign(window.pad.buttons[index], to),
        [button, { pressed }],
      );
    const reachesSpeed = (least, most) =>
      person.waitFor(
        ([low, high]) => {
          const speed = -window.footfall.connection.session.you.velocity[2];
          return speed > low && speed < high;
        },
        [least, most],
      );
    await person.sees('Gamepad connected');
    await person.waitTicks(12);
    assertNear(await person.position(), [0, 0, 0], 0.02);

    await tilt([0, -0.565, 0, 0]);
    await reachesSpeed(0.95, 1.05);
    await tilt([0, -1, 0, 0]);
    await hold(6, true);
    await reachesSpeed(4.9, 5.1);
    await tilt([0, 0, 0.6, 0]);
    await person.waitFor(() => window.footfall.rig.yaw < -0.3);
    await tilt([0, 0, 0, 0]);
    await person.page.evaluate(watchHeight);
    await hold(0, true);
    await person.waitFor(() => window.highest > 0.3);
    await hold(12, true);
    await person.sees('Flying');
    await until(async () => (await person.camera()).position[1] > 6);
  });

  it('a phone walks, looks and jumps at once, and reaches everything either way up', async () => {
    const world = await rig.server.world({ spawn: [0, 0, 0] });
    const device = { hasTouch: true, isMobile: true };
    const person = await rig.browser.join(world, 'Pupil', { viewport: UPRIGHT, device });
    const { page } = person;
    const devtools = await page.context().newCDPSession(page);
    const touch = (type, ...points) =>
      devtools.send('Input.dispatchTouchEvent', {
        type,
        touchPoints: points.map(([x, y], id) => ({ x, y, id })),
      });
    const middleOf = async (locator) => {
      const { x, y, width, height } = await locator.boundingBox();
      return [x + width / 2, y + height / 2];
    };
    const tap = (name) => page.getByRole('button', { name, exact: true }).tap();
    const [x, y] = await middleOf(page.getByLabel('Stick for walking'));
    const thumb = [x, y - 42];

    const crate = await world.post('/objects', {
      shape: { box: [0.4, 0.4, 0.4] },
      body: 'dynamic',
      mass: 5,
      position: [0, 0.2, -1.2],
    });
    await page.locator('.reach').waitFor();
    await page.locator('.pad').getByText('Use').tap();
    await person.waitFor((id) => window.footfall.connection.session.carrying === id, crate.id);
    await world.delete(`/objects/${crate.id}`);

    await page.evaluate(watchHeight);
    await touch('touchStart', [x, y]);
    await touch('touchMove', thumb);
    await until(async () => (await person.position())[2] < -0.5);
    await touch('touchStart', thumb, [200, 400]);
    await touch('touchMove', thumb, [300, 400]);
    await person.waitFor(() => window.footfall.rig.yaw < -0.5);
    await until(async () => (await person.position())[0] > 0.3);
    await touch('touchEnd');
    await touch('touchStart', thumb);
    await touch('touchStart', thumb, await middleOf(page.getByRole('button', { name: 'Jump' })));
    await person.waitFor(() => window.highest > 0.3);
    await touch('touchEnd');
    await person.waitFor(() => Math.hypot(...window.footfall.connection.session.you.velocity) === 0);

    for (const viewport of [UPRIGHT, SIDEWAYS]) {
      await page.setViewportSize(viewport);
      await person.waitFor((width) => window.footfall.stage.size.width === width, viewport.width);
      assert.deepEqual(await page.evaluate(faultyControls, '.bar button, .stick, .pad'), []);
      await tap('Tools');
      assert.deepEqual(await page.evaluate(faultyControls, '[role=menu] button'), []);
      await tap('Chat');
      await page.getByLabel('Message', { exact: true }).fill(`${viewport.width} wide`);
      assert.deepEqual(
        await page.evaluate(
          faultyControls,
          '.bar button, .panel :is(header, form) > *:not(h2, bdi, span, time)',
        ),
        [],
      );
      await tap('Send');
      await page.getByRole('log').getByText(`${viewport.width} wide`).waitFor();
      await page.getByRole('region', { name: 'Chat' }).getByLabel('Close').tap();
      assertBetween(await page.evaluate(() => document.documentElement.scrollWidth), 0, viewport.width);
    }
  });
});
