import assert from 'node:assert/strict';
import { it } from 'node:test';
import { arch, glb } from '../support/models.mjs';
import { until } from '../support/wait.mjs';
import { describeInBrowser } from './browser.mjs';
import { onDisk } from './person.mjs';

const RADIUS = 0.25;
const HALF_DEPTH = 0.3;

/** Keeps every place at which the page draws the other avatar, and every contact that it hears of. */
function keepWatch() {
  const { connection, features } = window.footfall;
  window.seen = { depths: [], contacts: [] };
  connection.on('contact', (contact) => window.seen.contacts.push(contact));
  features.push({
    frame() {
      for (const { drawn } of connection.session.avatars.values()) window.seen.depths.push(drawn.position[2]);
    },
  });
}

const piecesDrawn = () => window.footfall.stage.marks.getObjectByName('overlay').children[0].solidCount;

describeInBrowser('Two people in one world', (rig) => {
  it('a dropped archway stops its importer, learns, and outlives kill -9', async () => {
    const { server, browser } = rig;
    // Twelve contacts take three seconds of pushing: long enough to be seen at any frame rate.
    const refinement = { trigger: 'clustered', scouts: false, min_contacts: 12 };
    const world = await server.world({ refinement, spawn: [0, 0, 6] });
    const watcher = await browser.join(await world.as('visitor'), 'Watcher');
    await world.patch('', { spawn: [0, 0, 3] });
    const walker = await browser.join(world, 'Walker');
    await watcher.page.keyboard.press('o');
    await watcher.page.evaluate(keepWatch);
    await watcher.page.locator('.name-tags').getByText('Walker').waitFor();

    await walker.drop(onDisk({ 'archway.glb': glb(arch()) }), () => walker.sees('Drop to import'));
    await walker.sees('36 triangles');
    const [object] = await world.list('/objects');
    const [x, y, z] = object.position;
    assert.deepEqual([object.name, x, y], ['archway', 0, 0]);
    assert.ok(z < 3 - 1.5 && z > -2, `it lands ahead and clear, at z = ${z}`);
    await watcher.waitFor((id) => window.footfall.scenery.views.get(id)?.children.length, object.id);
    assert.equal(await watcher.waitFor(piecesDrawn), 1);

    const face = z + HALF_DEPTH + RADIUS;
    await walker.hold('w', (position) => position[2] < z - 1);
    const ghosts = await until(async () => {
      const logged = await world.list('/contacts?ghost=true');
      return logged.length >= refinement.min_contacts && logged;
    });
    for (const ghost of ghosts.slice(0, refinement.min_contacts)) {
      assert.ok(Math.abs(ghost.position[2] - (z + HALF_DEPTH)) < 0.03, 'stopped by the face of the box');
      assert.ok(Math.abs(ghost.position[0]) < 0.1, 'in the middle of the opening');
    }

    await watcher.waitFor((beyond) => window.seen.depths.at(-1) < beyond, z - 0.9);
    const seen = await watcher.page.evaluate(() => window.seen);
    assert.ok(
      seen.depths.filter((depth) => Math.abs(depth - face) < 0.03).length >= 3,
      'the watcher saw the stop',
    );
    assert.ok(seen.contacts.some(({ ghost, name }) => ghost && name === 'Walker'));
    await watcher.sees('archway refined');
    await until(async () => (await watcher.page.evaluate(piecesDrawn)) > 1);

    for (const side of [-1.25, 1.25]) {
      const { distance } = await world.sweep([side, 0.05, z + 2], [side, 0.05, z - 2]);
      assert.ok(Math.abs(z + 2 - distance - face) < 0.06, `the pillar at x = ${side} blocks`);
    }
    await world.patch('', { spawn: [1.25, 0, z + 1.5] });
    await walker.choose('More', 'Settings');
    await walker.press('Return to the starting point');
    await walker.waitFor(() => window.footfall.connection.session.you?.position[0] > 1);
    await walker.hold('ArrowUp', async () => (await world.list('/contacts?ghost=false')).length >= 3);
    assert.ok(Math.abs((await walker.position())[2] - face) < 0.06, 'and stops a person too');

    const mapPath = `/objects/${object.id}/map`;
    const map = await until(async () => {
      const latest = await world.get(mapPath);
      return latest.state === 'settled' && latest;
    });
    const log = await world.list('/contacts');
    for (const person of [walker, watcher]) person.expectErrors(/WebSocket connection .* failed/);
    await server.kill();
    await watcher.sees('Reconnecting; your place is kept');
    await server.start();
    assert.deepEqual(await world.list('/objects'), [object]);
    const { version, boxes, triangles } = await world.get(mapPath);
    assert.deepEqual([version, boxes, triangles], [map.version, map.boxes, map.triangles]);
    assert.deepEqual((await world.list('/contacts')).slice(0, log.length), log);
    assert.equal((await world.sweep([0, 0.05, z + 2], [0, 0.05, z - 2])).hit, false);
    await Promise.all([walker.ready(), watcher.ready()]);
    await watcher.sees('2 people here');
  });
});
