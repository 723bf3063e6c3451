import assert from 'node:assert/strict';
import { it } from 'node:test';
import { startPrefixProxy, startProxy } from '../network/proxy.mjs';
import { arch, glb } from '../support/models.mjs';
import { describeInBrowser } from './browser.mjs';
import { onDisk } from './person.mjs';

/** Notes how far the avatar is drawn, and the server has it, from where it stood, at the first frame after a key. */
function watchNextFrame() {
  const { pilot, connection, features } = window.footfall;
  const start = pilot.position.z;
  const frame = () => {
    window.nextFrame ??= {
      drawn: start - pilot.position.z,
      told: start - connection.session.you.position[2],
    };
  };
  addEventListener('keydown', () => features.push({ frame }), { once: true });
}

/** Lets a test stop the page's frames, as browsers do for a hidden tab. */
function stoppableFrames() {
  const request = window.requestAnimationFrame;
  window.requestAnimationFrame = (callback) => (window.framesStopped ? 0 : request(callback));
}

describeInBrowser(
  'The page on a real network',
  (rig) => {
    it('works behind a proxy that serves everything under /world/', async (t) => {
      const world = await rig.server.world();
      const proxy = await startPrefixProxy(rig.server.url, '/world/');
      t.after(() => proxy.close());
      const owner = await rig.browser.join(world, 'Owner', { base: proxy.url });
      owner.expectErrors(/WebSocket connection .* failed/);
      assert.equal(owner.page.url(), `${proxy.url}#world=${world.name}`);
      await owner.drop(onDisk({ 'arch.glb': glb(arch()) }));
      await owner.waitFor(() => [...window.footfall.scenery.views.values()][0]?.children.length);

      await owner.press('Invite');
      await owner.press('Create link');
      const link = await owner.page.getByLabel('Invite link').inputValue();
      assert.ok(link.startsWith(`${proxy.url}#world=${world.name}&token=`), link);
      const guest = await rig.browser.open(link);
      await guest.join('Guest');
      assert.equal(await guest.page.getByRole('button', { name: /Import|Invite/ }).count(), 0);
      await owner.sees('2 people here');

      await owner.press('Revoke');
      await owner.press('Revoke link');
      await guest.sees('Your invite has been revoked');
    });

    it('moves the avatar on the next frame through 150 ± 30 ms', async (t) => {
      const world = await rig.server.world({ spawn: [0, 0, 0] });
      let seed = 1;
      const delay = () => {
        seed = (seed * 48271) % 2147483647;
        return 120 + (60 * seed) / 2147483647;
      };
      const proxy = await startProxy(rig.server.url, { delay });
      t.after(() => proxy.close());
      const person = await rig.browser.join(world, 'Far away', { base: `${proxy.url}/` });
      person.expectErrors(/WebSocket connection .* failed/);
      assert.ok((await person.waitFor(() => window.footfall.connection.session.roundTripMs)) >= 240);
      await person.page.evaluate(watchNextFrame);
      await person.hold('w', (position) => position[2] < -1);
      const { drawn, told } = await person.page.evaluate(() => window.nextFrame);
      assert.ok(drawn > 0, `the first frame drew it ${drawn} m on`);
      assert.ok(told < drawn, 'ahead of anything that the server had said');
    });

    it('keeps walking and stays connected without frames, and comes back to its place after a reload', async () => {
      const world = await rig.server.world({ spawn: [0, 0, 0] });
      const person = await rig.browser.join(world, 'Stayer', { script: stoppableFrames });
      const avatar = () => window.footfall.connection.session.welcome.avatar;
      const id = await person.page.evaluate(avatar);
      await person.page.evaluate(() => {
        window.framesStopped = true;
        window.footfall.connection.on('status', () => console.error('The link dropped.'));
        addEventListener('pagehide', () => Object.assign(console, { error() {} }));
      });
      await person.hold('w', (position) => position[2] < -2);
      await person.waitTicks(180);
      const place = await person.position();

      await person.page.reload();
      await person.ready();
      assert.equal(await person.page.evaluate(avatar), id);
      assert.deepEqual(await person.position(), place);
    });
  },
  { flags: ['--ping-seconds', '1'] },
);
