import assert from 'node:assert/strict';
import { it } from 'node:test';
import { describeInBrowser } from '../browser/browser.mjs';
import { assertBetween, assertNear } from '../support/asserts.mjs';

function plugInGamepad() {
  const buttons = Array.from({ length: 17 }, () => ({ pressed: false, value: 0 }));
  window.rumbles = [];
  const vibrationActuator = { playEffect: async (_kind, effect) => window.rumbles.push(effect) };
  window.pad = {
    id: 'Test pad',
    mapping: 'standard',
    timestamp: 0,
    axes: [0, 0, 0, 0, -1],
    buttons,
    vibrationActuator,
  };
  navigator.getGamepads = () => [window.pad];
}

describeInBrowser('A tool in the page', (rig) => {
  it('follows a mouse, a pen, a finger, a remapped gamepad and a paired phone, and others see it', async (t) => {
    const world = await rig.server.world({ spawn: [0, 0, 0] });
    const board = { name: 'Board', shape: { box: [6, 4, 0.1] }, position: [0, 2, 0.95] };
    await world.post('/objects', [board, { ...board, position: [0, 2, -0.95] }]);
    const watcher = await world.join({ position: [9, 0, 0] });
    t.after(() => watcher.close());
    watcher.send({ type: 'watch', tools: true });
    const toolIs = (test) =>
      watcher.waitFor(() => watcher.received('tools').at(-1)?.tools.find(test), String(test));
    const pushing = (least, most) =>
      toolIs(({ force }) => Math.abs(force[2]) >= least && Math.abs(force[2]) <= most);

    const person = await rig.browser.join(await world.as('visitor'), 'Trainee', { script: plugInGamepad });
    const { page } = person;
    await page.keyboard.press('v');
    await person.choose('Tools', 'Touch');
    await person.pixelOf([0, 1.6, 0.9]);
    await page.mouse.move(440, 220);
    await pushing(0, 0);
    await page.mouse.down();
    const pressed = await pushing(3.5, 5.1);
    assert.equal(pressed.name, 'Trainee');
    assertNear(Math.abs(pressed.position[2]), 0.9 - 0.008);
    await page.mouse.up();
    await pushing(0, 0);

    const devtools = await page.context().newCDPSession(page);
    const pen = { x: 440, y: 220, pointerType: 'pen', button: 'left', clickCount: 1 };
    await devtools.send('Input.dispatchMouseEvent', {
      ...pen,
      type: 'mousePressed',
      buttons: 1,
      force: 0.15,
    });
    await pushing(1, 1.6);
    await devtools.send('Input.dispatchMouseEvent', { ...pen, type: 'mouseReleased' });
    await pushing(0, 0);
    await devtools.send('Input.dispatchTouchEvent', {
      type: 'touchStart',
      touchPoints: [{ x: 400, y: 260 }],
    });
    await pushing(3.5, 5.1);
    await devtools.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [] });
    const lifted = await pushing(0, 0);

    const tilt = (axis, value) =>
      page.evaluate(([index, to]) => window.pad.axes.splice(index, 1, to), [axis, value]);
    await tilt(1, -0.6);
    await toolIs(({ position }) => position[1] > lifted.position[1] + 0.05);
    await tilt(1, 0);
    assertNear(await person.position(), [0, 0, 0], 0.01);
    await person.press('Gamepad or phone');
    await person.press(/^Press or grip/);
    await person.sees('Press it…');
    await tilt(4, 0);
    await person.sees('Axis 4');
    await person.waitFor(() => window.rumbles.length > 0);
    assertBetween(await page.evaluate(() => window.rumbles[0].strongMagnitude), 0.01, 1);
    await tilt(4, -1);
    await pushing(0, 0);

    await person.press('Pair a phone');
    await page.locator('.qr-code path[d*=M]').waitFor();
    const link = await page.getByRole('link', { name: 'this link' }).getAttribute('href');
    assert.match(link, /#world=[\w-]+&pair=[0-9a-f]{32}$/);
    const phone = await rig.browser.open(link, { viewport: { width: 360, height: 640 } });
    await phone.sees("Moving Trainee's tool");
    await person.sees('Your phone is paired.');
    await phone.page.mouse.move(180, 200);
    await phone.page.mouse.down();
    assert.equal((await pushing(3.5, 5.1)).who, pressed.who);
    await phone.page.close();
    await pushing(0, 0);

    watcher.send({ type: 'device', device: { kind: 'instrument', radius: 0.003 } });
    const visible = await page.evaluate(() =>
      window.footfall.pick(330, 300).lerp(window.footfall.stage.camera.position, 0.4).toArray(),
    );
    const posing = setInterval(
      () => watcher.send({ type: 'pose', position: visible, rotation: [-0.2, 0.9, 0, 0.6] }),
      200,
    );
    t.after(() => clearInterval(posing));
    await page.keyboard.press('Escape');
    await page.locator('.tool-tag', { hasText: 'Walker' }).getByText('Walker').waitFor();
    await page.keyboard.press('Escape');
    await watcher.waitFor(() => watcher.received('tools').at(-1).tools.length === 0);
  });
});
