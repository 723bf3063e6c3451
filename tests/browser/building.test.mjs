import assert from 'node:assert/strict';
import { it } from 'node:test';
import { assertNear } from '../support/asserts.mjs';
import { until } from '../support/wait.mjs';
import { describeInBrowser } from './browser.mjs';
import { DESK, drawnAt, inspect, isRed, ONLOOKER, pick, pixelOf, type, writeCode } from './builder.mjs';
import { paint, quadGlb } from './files.mjs';

const CRATE = { name: 'Crate', shape: { box: [1, 1, 1] }, position: [0, 0.5, 0] };
const FRONT = [0.2, 0.3, 0.5];

describeInBrowser('Building', (rig) => {
  async function twoAtACrate() {
    const world = await rig.server.world({ spawn: [0, 0, 5] });
    const { id } = await world.post('/objects', CRATE);
    const [ana, ben] = await Promise.all([
      rig.browser.join(world, '<b>Ana</b>', DESK),
      rig.browser.join(world, 'Ben', ONLOOKER),
    ]);
    const stored = (test) =>
      until(async () => {
        const object = await world.get(`/objects/${id}`);
        return test(object) && object;
      }, String(test));
    return { world, id, ana, ben, stored };
  }

  it('shows a drag to the other page, asks about a conflict, and undoes and redoes', async () => {
    const { world, id, ana, ben, stored } = await twoAtACrate();
    const { mouse, keyboard } = ana.page;
    await keyboard.press('b');
    await mouse.click(...(await pixelOf(ana, FRONT)));
    await ana.page.getByLabel('Position X').waitFor();
    await mouse.move(...(await pixelOf(ana, [0.5, 0.5, 0])));
    await mouse.down();
    await mouse.move(...(await pixelOf(ana, [1.53, 0.5, 0])), { steps: 3 });
    await ben.sees('<b>Ana</b> is moving this');
    await until(async () => (await drawnAt(ben, id)).position[0] === 1, 'the drag to be shown, snapped');
    assert.deepEqual((await world.get(`/objects/${id}`)).position, CRATE.position);
    await mouse.up();
    assert.deepEqual((await stored(({ version }) => version === 2)).position, [1, 0.5, 0]);
    await ben.page.getByText('is moving this').waitFor({ state: 'hidden' });

    await keyboard.press('Control+z');
    await until(async () => (await drawnAt(ben, id)).position[0] === 0, 'the undo to be shown');
    await keyboard.press('Control+y');
    await stored(({ position }) => position[0] === 1);

    // Different fields merge, though each began before the other was stored.
    await inspect(ben, 'Crate');
    await type(ana, 'Position Z', '-1', { enter: false });
    await type(ben, 'Position X', '0,5');
    await stored(({ position }) => position[0] === 0.5);
    await keyboard.press('Enter');
    assert.deepEqual((await stored(({ position }) => position[2] === -1)).position, [0.5, 0.5, -1]);

    await type(ana, 'Name', 'Hers', { enter: false });
    await type(ben, 'Name', 'His');
    await stored(({ name }) => name === 'His');
    await keyboard.press('Enter');
    await ana.page.getByRole('dialog').getByRole('row', { name: 'name His Hers' }).waitFor();
    assert.equal(await ana.page.getByLabel('Name', { exact: true }).inputValue(), 'Hers');
    assert.equal((await world.get(`/objects/${id}`)).name, 'His');
    await ana.press('Use mine');
    await stored(({ name }) => name === 'Hers');

    await ben.page.keyboard.press('Control+z');
    await ben.sees('Someone else has changed “Hers” since you did');
    await ben.press('Keep theirs');
    await ben.sees('Skipped: name');
    assert.equal((await world.get(`/objects/${id}`)).name, 'Hers');

    const names = async () => (await world.list('/objects')).map(({ name }) => name).join();
    await ana.press('Add Ball');
    await until(async () => (await names()) === 'Hers,Ball');
    await ana.page.locator('[aria-current=true]', { hasText: 'Ball' }).waitFor();
    for (const [key, expected] of [
      ['Control+d', 'Hers,Ball,Ball 2'],
      ['Control+z', 'Hers,Ball'],
      ['Control+y', 'Hers,Ball,Ball 2'],
      ['Delete', 'Hers,Ball'],
      ['Control+z', 'Hers,Ball,Ball 2'],
    ]) {
      await keyboard.press(key);
      await until(async () => (await names()) === expected, `${expected} after ${key}`);
      await ana.waitFor((count) => window.footfall.scenery.views.size === count, expected.split(',').length);
    }
  });

  it('paints, shades and scripts an object for the other page, and shows errors at their line', async () => {
    const { world, id, ana, ben, stored } = await twoAtACrate();
    const benSees = (test, what) => until(async () => test(await ben.colourAt(FRONT)), what);
    const isBlue = ([red, green, blue]) => isRed([blue, green, red]);
    await inspect(ana, 'Crate');
    await pick(ana, 'Look');
    await ana.press('Red');
    await benSees(isRed, 'the paint');

    await pick(ana, 'Shader');
    await writeCode(ana, 'Shader code', 'vec4 shade(vec4 color) {\n  return missing;\n}');
    await ana.page.locator('.faulty', { hasText: 'return missing' }).waitFor();
    await ana.page.getByRole('alert').getByRole('button', { name: 'Line 2' }).waitFor();
    assert.equal((await world.get(`/objects/${id}`)).appearance.shader, undefined);
    const endless =
      'float rand = 0.0;\nvec4 shade(vec4 color) {\n  for (;;) rand += 0.1;\n  return vec4(0, 0, rand, 1);\n}';
    await writeCode(ana, 'Shader code', endless);
    await benSees(isBlue, 'the shader, its loop cut short');
    await world.patch(`/objects/${id}`, { appearance: { shader: 'vec4 shade(vec4 c) { return 1; }' } });
    await benSees(isRed, 'the paint to stand in for a broken shader');
    await ana.sees('It is drawn without its shader');

    const bare = await world.upload('bare.glb', quadGlb({ material: paint([1, 0, 0, 1]) }));
    const shader = 'vec4 shade(vec4 c) { return vec4(abs(worldNormal), 1.0); }';
    await world.post('/objects', {
      asset: bare.id,
      position: [0, 0, -3],
      scale: [3, 2, 1],
      appearance: { shader },
    });
    await until(async () => isBlue(await ben.colourAt([0, 3, -3])), 'a model without normals to have one');

    await pick(ana, 'Script');
    const rise =
      "console.log('<i>up</i>');\nfunction onTick(dt) {\n  self.position[1] = Math.min(2, self.position[1] + 3 * dt);\n}";
    await writeCode(ana, 'Script code', rise);
    await ana.page.getByRole('log').getByText('<i>up</i>').waitFor();
    await until(
      async () => Math.abs((await drawnAt(ben, id)).position[1] - 2) < 0.01,
      'the script to lift it',
    );
    await writeCode(ana, 'Script code', 'let ticks = 0;\nfunction onTick() {\n  explode();\n}');
    await ana.page.locator('.faulty', { hasText: 'explode();' }).waitFor();
    await ana.page
      .getByRole('alert')
      .getByText(/explode.* is not defined/)
      .waitFor();

    await ana.press('Spinner');
    await until(async () => Math.abs((await drawnAt(ben, id)).rotation[1]) > 0.1, 'the example to turn it');
    await ben.hold('w', (position) => position[2] < 3.2);
    await ben.press(/Use$/);
    await until(async () => (await world.get(`/objects/${id}/script`)).state?.stopped, 'onUse to be called');
    await stored(({ body, script_error }) => body === 'kinematic' && !script_error);
  });

  it('makes a body in the inspector, steps it, picks it up and throws it, among instanced copies', async () => {
    const world = await rig.server.world({ spawn: [0, 0, 1.6] });
    const { id } = await world.post('/objects', {
      ...CRATE,
      shape: { box: [0.4, 0.4, 0.4] },
      position: [0, 1, 0],
    });
    const row = Array.from({ length: 300 }, (_, i) => ({
      shape: { box: [0.5 + i / 1000, 1, 1] },
      position: [-6 - (i % 10), 0.5, -12 - 2 * Math.floor(i / 10)],
      appearance: { color: i === 0 ? '#ff0000' : '#00ff00' },
    }));
    await world.post('/objects', row);
    const ana = await rig.browser.join(world, 'Ana', DESK);
    const { keyboard } = ana.page;
    await until(async () => isRed(await ana.colourAt([-6, 0.5, -11.5])), 'a copy to have its own colour');
    const calls = await ana.page.evaluate(() => {
      const { renderer, scene, camera } = window.footfall.stage;
      renderer.render(scene, camera);
      return renderer.info.render.calls;
    });
    assert.ok(calls < 20, `${calls} draw calls`);

    await keyboard.press('b');
    await ana.press('Pause');
    await ana.page.getByRole('button', { name: 'Resume' }).waitFor();
    await inspect(ana, 'Crate');
    await pick(ana, 'Physics');
    await pick(ana, 'Loose');
    await type(ana, 'Mass', '3');
    await until(async () => (await world.get(`/objects/${id}`)).mass === 3);
    assertNear((await drawnAt(ana, id)).position, [0, 1, 0]);
    await ana.press('1 second');
    await until(
      async () => Math.abs((await drawnAt(ana, id)).position[1] - 0.2) < 0.02,
      'it to be stepped down',
    );
    await ana.press('Resume');
    await ana.press('Stop building');

    await ana.page.getByRole('button', { name: 'Pick up' }).waitFor();
    await keyboard.press('e');
    await ana.page.getByRole('button', { name: 'Throw' }).waitFor();
    await until(async () => (await drawnAt(ana, id)).position[1] > 0.7, 'it to be lifted');
    await keyboard.press('f');
    await until(async () => (await drawnAt(ana, id)).position[2] < -2.5, 'it to fly');
    await ana.page.getByLabel('In reach').waitFor({ state: 'hidden' });
  });
});
