import assert from 'node:assert/strict';
import fs from 'node:fs';
import { it } from 'node:test';
import { describeInBrowser } from '../browser/browser.mjs';
import { onDisk } from '../browser/person.mjs';
import { assertNear } from '../support/asserts.mjs';
import { until } from '../support/wait.mjs';
import { walkClip } from './clips.mjs';
import { trajectoryText } from './support.mjs';

const figuresDrawn = () =>
  window.footfall.stage.scene
    .getObjectByName('pedestrians')
    ?.levels.reduce((sum, { count }) => sum + count, 0);

describeInBrowser('crowds in the page', (rig) => {
  it('draws a crowd, steps it, measures it, exports it, and takes an uploaded walk', async () => {
    const world = await rig.server.world({ spawn: [0, 0, 3] });
    const person = await rig.browser.join(world, 'Planner');
    const { page } = person;
    const draw = async (...points) => {
      for (const [x, z] of points) await person.clickOn([x, 0, z]);
    };
    await person.choose('More', 'Crowds');
    await person.press('Pause');
    await person.press('New crowd');
    await draw([1, -3], [3, 0.5], [1, -12], [3, -9]);
    person.expectErrors(/422/);
    await page.getByLabel('People', { exact: true }).fill('500');
    await person.press('Add the crowd');
    await page.getByRole('alert').waitFor();
    await page.getByLabel('People', { exact: true }).fill('12');
    await person.press('Add the crowd');
    await until(async () => (await page.evaluate(figuresDrawn)) === 12);
    const [crowd] = await world.list('/crowds');
    assertNear([...crowd.from.min, ...crowd.from.max], [1, -0.3, -3, 3, 1, 0.5], 0.15);

    await person.press('Step 1 s');
    await person.sees('1.0 s');
    await person.press('Run');
    await until(async () => (await world.get(`/crowds/${crowd.id}`)).seconds > 1.3);
    await person.press('Skip to the end');
    await person.sees('Emptied in');
    await until(async () => (await page.evaluate(figuresDrawn)) === 0);
    await page.getByLabel('Emptying curve').locator('canvas').waitFor();

    const bare = await person.colourAt([2, 0, -3]);
    await page.getByText('Worst 5 s').click();
    await person.waitFor(() => window.footfall.stage.marks.getObjectByName('density').visible);
    assert.notDeepEqual(await person.colourAt([2, 0, -3]), bare);
    await person.press('Draw a line');
    await draw([0, -5], [5, -5]);
    await page.getByLabel('Flow', { exact: true }).getByText('12', { exact: true }).waitFor();

    const [download] = await Promise.all([page.waitForEvent('download'), person.press('Trajectories')]);
    assert.equal(fs.readFileSync(await download.path(), 'utf8'), await trajectoryText(world, crowd));

    const chest = () => person.colourAt([0, 1.25, 3]);
    const before = await chest();
    const [cycle] = await Promise.all([
      page.waitForResponse(/\/walks\/w1\/cycle$/),
      page.getByLabel('BVH file').setInputFiles(onDisk({ 'stroll.bvh': walkClip() })),
    ]);
    assert.equal(cycle.status(), 200);
    await person.sees('A stride of 1.40 m');
    assert.deepEqual(await chest(), before, 'one who stands still looks the same with any walk');
  });
});
