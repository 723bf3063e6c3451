import assert from 'node:assert/strict';
import fs from 'node:fs';
import { it } from 'node:test';
import { assertNear } from '../support/asserts.mjs';
import { stairs } from '../support/models.mjs';
import { until } from '../support/wait.mjs';
import { describeInBrowser } from './browser.mjs';
import { paint, quadGlb } from './files.mjs';

describeInBrowser('The insight panel', (rig) => {
  it('locates a fully transparent quad across a staircase', async () => {
    const world = await rig.server.world({ spawn: [0, 0, 2] });
    await world.place(stairs(), { name: 'Stairs' });
    const pane = await world.upload('pane.glb', quadGlb({ height: 4, material: paint([1, 1, 1, 0]) }));
    await world.post('/objects', { asset: pane.id, name: '<b>Pane</b>', position: [0, 0, -1.5] });
    const person = await rig.browser.join(world, '=1+1');
    await person.hold('w', async () =>
      (await world.list('/clusters')).some(({ state }) => state === 'hot_spot'),
    );
    await person.hold('s', (position) => position[2] > 1);

    await person.choose('More', 'Insight');
    const hotSpots = person.page.getByRole('region', { name: 'Hot spots' });
    await hotSpots.getByRole('button', { name: /<b>Pane<\/b>/ }).click();
    assert.equal(await person.page.getByRole('region', { name: 'Ghosts' }).getByText('Pane').count(), 0);
    const [{ centre }] = (await world.list('/clusters')).filter(({ ghost }) => !ghost);
    assertNear([centre[0], centre[2]], [0, -1.5], 0.06);
    await person.waitFor((spot) => {
      const { camera } = window.footfall.stage;
      const point = camera.position.clone().fromArray(spot);
      const near = point.distanceTo(camera.position) < 4.5;
      const { x, y } = point.project(camera);
      return near && Math.hypot(x, y) < 0.01;
    }, centre);
    await until(async () => {
      const [red, , blue] = await person.colourAt(centre);
      return red > blue + 60;
    }, 'the heat map to show where the pane was hit');

    await person.page.locator('.chart canvas').waitFor();
    const [download] = await Promise.all([
      person.page.waitForEvent('download'),
      person.press('Download all contacts as CSV'),
    ]);
    assert.equal(download.suggestedFilename(), `${world.name}-contacts.csv`);
    assert.match(fs.readFileSync(await download.path(), 'utf8'), /'=1\+1/);

    await person.press('Back to my avatar');
    await person.waitFor(() => window.footfall.stage.camera.position.z > 4);
  });
});
