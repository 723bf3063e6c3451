import assert from 'node:assert/strict';
import fs from 'node:fs';
import { it } from 'node:test';
import { assertNear } from '../support/asserts.mjs';
import { arch, box, merge, room } from '../support/models.mjs';
import { until } from '../support/wait.mjs';
import { describeInBrowser } from './browser.mjs';
import { paint, quadGlb } from './files.mjs';

const isRed = ([red, green, blue]) => red > 2 * Math.max(green, blue);
const brightness = ([red, green, blue]) => red + green + blue;

describeInBrowser('In a world', (rig) => {
  it('keys walk, except in a field or after a blur; the mouse looks; the camera stays indoors', async () => {
    const world = await rig.server.world({ spawn: [0, 0, 2] });
    await world.place(room(), { name: 'Room', collider: 'none' });
    const person = await rig.browser.join(world, 'Walker');
    const { page } = person;
    const camera = () => page.evaluate(() => window.footfall.stage.camera.position.toArray());
    await until(async () => Math.abs((await camera())[2] - 2.8) < 0.1, 'the wall to hold the camera in');
    await page.keyboard.press('v');
    await until(async () => Math.abs((await camera())[2] - 2) < 0.01, 'the first-person view');

    await page.keyboard.down('w');
    await until(async () => (await person.position())[2] < 1.8);
    await page.evaluate(() => dispatchEvent(new Event('blur')));
    await person.waitFor(() => Math.hypot(...window.footfall.connection.session.you.velocity) === 0);
    await page.keyboard.up('w');
    await person.hold('Space', (position) => position[1] > 0.2);
    await person.waitFor(
      () => window.footfall.pilot.drawn.grounded && window.footfall.connection.session.you.grounded,
    );

    await person.press('Objects');
    await person.press(/^Room/);
    const before = await person.position();
    await page.getByLabel('Name').fill('');
    await page.getByLabel('Name').pressSequentially('wasd v', { delay: 40 });
    await page.keyboard.press('Enter');
    await until(async () => (await world.list('/objects'))[0].name === 'wasd v');
    assertNear(await person.position(), before, 1e-3);

    await page.mouse.move(20, 240);
    await page.mouse.down();
    await page.mouse.move(369, 240, { steps: 2 });
    await page.mouse.up();
    await person.hold('w', (position) => position[0] > 0.5);
    assertNear((await person.position())[2], before[2], 0.05);
    await page.mouse.click(100, 240);
    await person.waitFor(() => document.pointerLockElement?.tagName === 'CANVAS');
  });

  it('edits an object by numbers, exports its map and deletes it', async () => {
    const world = await rig.server.world({ spawn: [0, 0, 5] });
    const { id } = await world.place(arch(), { name: 'Arch' });
    const person = await rig.browser.join(world, 'Editor');
    const { page } = person;
    await person.press('Objects');
    await person.press(/^Arch/);
    for (const [label, text] of Object.entries({
      'Position X': '1,5',
      'Rotation Y': '180',
      'Scale Z': '-2',
    })) {
      await page.getByLabel(label).fill(text);
      await page.keyboard.press('Enter');
    }
    await until(async () => (await world.get(`/objects/${id}`)).scale[2] === -2);
    const { position, rotation } = await world.get(`/objects/${id}`);
    assertNear([...position, ...rotation], [1.5, 0, 0, 0, 1, 0, 0], 1e-6);
    await page.getByLabel('Position Y').fill('high');
    await page.keyboard.press('Enter');
    await person.sees('“high” is not a number');

    const [download] = await Promise.all([page.waitForEvent('download'), person.press('Export map')]);
    assert.equal(fs.readFileSync(await download.path()).toString('latin1', 0, 4), 'glTF');
    await person.press('Delete');
    await person.sees('Nothing here yet');
    assert.deepEqual(await world.list('/objects'), []);
  });

  it('cuts an opening out of a mirrored wall and of its shadow', async () => {
    const world = await rig.server.world({ spawn: [0, 0, 4] });
    const asset = await world.upload(
      'wall.glb',
      quadGlb({ width: 8, height: 3, material: paint([1, 0, 0, 1]) }),
    );
    const wall = await world.post('/objects', { asset: asset.id });
    const person = await rig.browser.join(world, 'Viewer', {
      preferences: { quality: 'low', 'first-person': true },
    });
    const unmirrored = await person.colourAt([2, 1.5, 0]);
    assert.ok(isRed(unmirrored));
    await world.patch(`/objects/${wall.id}`, { scale: [-1, 1, 1] });
    const frame = merge(box([-1, 0, -0.2], [-0.95, 2.4, 0.2]), box([0.95, 0, -0.2], [1, 2.4, 0.2]));
    const door = await world.place(frame, { collider: 'opening' });
    await until(async () => !isRed(await person.colourAt([0, 1.5, 0])), 'the doorway to open');
    assertNear(await person.colourAt([2, 1.5, 0]), unmirrored, 3);

    // The sun is behind and to the left, so the doorway's light falls to the right, beside the wall's shadow.
    const [lit, shaded] = [await person.colourAt([0.6, 0, -0.8]), await person.colourAt([-0.6, 0, -0.8])];
    assert.ok(brightness(lit) > 1.15 * brightness(shaded), `${lit} is lighter than ${shaded}`);
    await world.delete(`/objects/${door.id}`);
    await until(async () => isRed(await person.colourAt([0, 1.5, 0])), 'the doorway to close');
  });

  it('draws a crowd in a few calls, and names the nearest as text', async () => {
    const world = await rig.server.world({ spawn: [0, 0, 0] });
    const name = '<img src=x onerror=alert(1)>';
    const places = Array.from({ length: 120 }, (_, i) => [
      ((i % 10) - 4.5) * 1.5,
      0,
      -6 - 4 * Math.floor(i / 10),
    ]);
    const crowd = await Promise.all([
      world.join({ name, position: [1, 0, -1] }),
      ...places.map((position, i) => world.join({ name: `Walker ${i}`, position })),
    ]);
    const person = await rig.browser.join(world, 'Viewer');
    await person.sees('122 people here');
    await person.page.locator('.name-tags').getByText(name).waitFor();
    const counts = await person.waitFor(() => {
      const drawn = window.footfall.stage.scene.getObjectByName('figures').levels.map(({ count }) => count);
      return drawn[0] + drawn[1] + drawn[2] === 122 && drawn;
    });
    assert.ok(counts[0] < counts[2] && counts.every((count) => count > 0), `by level of detail: ${counts}`);
    assert.ok((await person.page.locator('.name-tags bdi:visible').count()) <= 12);
    await Promise.all(crowd.map((avatar) => avatar.close()));
  });
});
