import assert from 'node:assert/strict';
import fs from 'node:fs';
import { it } from 'node:test';
import { legFiles, legManifest } from '../import/support/patient.mjs';
import { assertNear, assertValidGlb } from '../support/asserts.mjs';
import { until } from '../support/wait.mjs';
import { describeInBrowser } from './browser.mjs';
import { ONLOOKER, pick } from './builder.mjs';
import { onDisk } from './person.mjs';

/** How far a ray goes before it meets what a page draws. */
function cast(person, from, way) {
  return person.page.evaluate(
    ([origin, direction]) => {
      const { scenery, pilot } = window.footfall;
      const vector = (values) => pilot.position.clone().fromArray(values);
      return scenery.cast(vector(origin), vector(direction), 5) ?? 5;
    },
    [from, way],
  );
}

const isFlesh = ([red, green, blue]) => red > 1.2 * green && green > blue;
const isDeformed = (id) => Boolean(window.footfall.scenery.views.get(id)?.deformed);

/** Both look along -Z, the editor from behind the onlooker. The camera's flights are left out. */
async function twoPeople(browser, world) {
  const device = { reducedMotion: 'reduce' };
  await world.patch('', { spawn: [0, 0, 1.2] });
  const editor = await browser.join(world, 'Editor', { preferences: ONLOOKER.preferences, device });
  await world.patch('', { spawn: [0, 0, 0.5] });
  return [editor, await browser.join(await world.as('visitor'), 'Onlooker', { ...ONLOOKER, device })];
}

describeInBrowser('anatomy', (rig) => {
  it('one page presses an organ, and another sees the dent', async () => {
    const world = await rig.server.world({ gravity: [0, 0, 0] });
    const pinned = { min: [-1, 0.9, -1], max: [1, 0.97, 1] };
    const organ = {
      name: 'Organ',
      shape: { box: [0.2, 0.08, 0.2] },
      position: [0, 1, 0],
      body: 'soft',
      pinned,
    };
    const { id } = await world.post('/objects', organ);
    const [editor, onlooker] = await twoPeople(rig.browser, world);
    for (const person of [editor, onlooker]) await person.waitFor(isDeformed, id);
    const dent = async () => (await cast(onlooker, [0, 1.04 + 1, -0.01], [0, -1, 0])) - 1;
    assertNear(await dent(), 0, 0.0005);

    await editor.sees('Examine Organ');
    await editor.choose('More', 'Soft tissue');
    await editor.waitFor(() => Boolean(window.footfall.rig.away));
    await pick(editor, 'Strain');
    await editor.page.getByLabel('Depth').fill('0.03');
    await editor.page.mouse.move(...(await editor.pixelOf([0, 1.04, 0])));
    await editor.page.mouse.down();
    await until(async () => (await dent()) > 0.008, 'the dent on the other page');
    await editor.sees(/^(?!0\.00)\d+\.\d\d N$/);
    const [near, far] = [
      await editor.colourAt([-0.012, 1.03, -0.01]),
      await editor.colourAt([-0.09, 1.04, -0.06]),
    ];
    assert.ok(
      near[1] > far[1] + 20 && far[2] > far[0],
      `Strain is painted ${near} near the tool, and ${far} far from it`,
    );
    await editor.page.mouse.up();
    await until(async () => Math.abs(await dent()) < 0.002, 'the dent to fill again');

    await editor.press('Material');
    await editor.page.getByLabel('Poisson ratio').fill('0.7');
    await editor.page.keyboard.press('Enter');
    await editor.page
      .getByRole('alert')
      .getByText(/poisson/)
      .waitFor();
    await editor.page.getByLabel('Stiffness').fill('12');
    await editor.page.keyboard.press('Enter');
    await until(
      async () => (await world.get(`/objects/${id}`)).material.young === 12000,
      'the new stiffness',
    );
  });

  it('one page drops a patient and bends its knee, and another sees it', async () => {
    const world = await rig.server.world();
    const [editor, onlooker] = await twoPeople(rig.browser, world);
    const files = Object.entries({ 'patient.json': JSON.stringify(legManifest()), ...legFiles() });
    await editor.drop(onDisk(Object.fromEntries(files.map(([path, bytes]) => [`leg/${path}`, bytes]))));
    await editor.sees('2 bones');
    const [{ id }] = await world.list('/objects');
    const stored = () => world.get(`/objects/${id}`);
    await world.patch(`/objects/${id}`, { position: [0, 1, -1.5] });
    for (const person of [editor, onlooker]) await person.waitFor(isDeformed, id);
    await editor.waitFor((key) => window.footfall.scenery.views.get(key).position.y === 1, id);
    await editor.press('Pose it');
    await editor.page.locator('[data-bone=shin]').waitFor();

    // The shin hangs from a knee 1.4 m up, and is swung out level.
    const [hanging, level] = [
      [0, 1.1, -1.5],
      [0.3, 1.4, -1.5],
    ];
    const seesShinAt = (there, gone) =>
      until(
        async () => isFlesh(await onlooker.colourAt(there)) && !isFlesh(await onlooker.colourAt(gone)),
        `the shin at ${there}`,
      );
    await seesShinAt(hanging, level);
    await editor.page.mouse.move(...(await editor.pixelOf(hanging)));
    await editor.page.mouse.down();
    await editor.page.mouse.move(...(await editor.pixelOf(level)), { steps: 2 });
    await seesShinAt(level, hanging);
    assert.deepEqual((await stored()).pose, {}, 'A drag is seen before it is stored');
    await editor.page.mouse.up();
    const { pose } = await until(async () => (await stored()).pose.shin && stored(), 'the pose to be stored');
    assertNear(pose.shin, [0, 0, Math.SQRT1_2, Math.SQRT1_2], 0.02);

    await editor.press('Relax');
    await onlooker.waitFor((key) => Boolean(window.footfall.scenery.views.get(key).deformed.relaxed), id);
    await seesShinAt(level, hanging);
    const [download] = await Promise.all([editor.page.waitForEvent('download'), editor.press('Export GLB')]);
    await assertValidGlb(fs.readFileSync(await download.path()));

    await pick(editor, 'Saved');
    await editor.page.getByLabel('Name of the pose').fill('Kick');
    await editor.press('Save');
    await world.patch(`/objects/${id}`, { pose: {} });
    await seesShinAt(hanging, level);
    await editor.waitFor((key) => !window.footfall.connection.objects.value.get(key).pose.shin, id);
    await editor.press('Kick');
    await seesShinAt(level, hanging);

    const thigh = [0, 1.6, -1.5];
    await until(async () => isFlesh(await editor.colourAt(thigh)), 'the skin of the thigh');
    await editor.press('Cut');
    await until(async () => Math.min(...(await editor.colourAt(thigh))) > 200, 'the white of the cut bone');
  });
});
