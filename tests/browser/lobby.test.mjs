import assert from 'node:assert/strict';
import fs from 'node:fs';
import { it } from 'node:test';
import { describeInBrowser } from './browser.mjs';
import { onDisk } from './person.mjs';

describeInBrowser(
  'Getting in',
  (rig) => {
    it('takes a pasted link, remembers it, and creates and deletes worlds', async () => {
      const { url, token, api } = rig.server;
      const person = await rig.browser.open(`${url}/`);
      const { page } = person;
      person.expectErrors(/status of (401|409)/);
      await page.getByLabel('Invite link or token').fill('not-a-token');
      await person.press('Open');
      await person.sees('This server does not know that token');
      await page.getByLabel('Invite link or token').fill(` ${url}/#token=${token} `);
      await person.press('Open');
      await page.getByRole('link', { name: /demo/ }).waitFor();
      await page.reload();

      await page.getByLabel('New world').fill('demo');
      await person.press('Create');
      await page.getByRole('alert').waitFor();
      await page.getByLabel('New world').fill('my studio');
      await person.press('Create');
      await person.sees('Join my-studio');
      await page.goBack();
      await person.press('Delete my-studio');
      await person.press('Delete world');
      await page.getByRole('link', { name: /my-studio/ }).waitFor({ state: 'detached' });
      assert.deepEqual(
        (await api.list('/worlds')).map(({ name }) => name),
        ['demo'],
      );
    });

    it('shows a visitor only their world, with nothing to create or delete', async () => {
      const world = await (await rig.server.world()).as('visitor');
      const { page } = await rig.browser.open(`${world.url}/#token=${world.token}`);
      await page.getByRole('link', { name: world.name }).waitFor();
      assert.equal(page.url(), `${world.url}/`);
      assert.equal(await page.getByRole('link').count(), 1);
      assert.equal(await page.getByRole('button', { name: /Create|Delete/ }).count(), 0);
    });

    it('downloads a world and uploads it again, saying why a file or a name is refused', async () => {
      const world = await rig.server.world({ name: 'studio' });
      await world.post('/objects', { name: 'Plinth', shape: { box: [1, 1, 1] }, position: [3, 0.5, 0] });
      const person = await rig.browser.join(world, 'Archivist');
      const { page } = person;
      person.expectErrors(/status of (409|422)/);
      await person.choose('More', 'Settings');
      const [download] = await Promise.all([page.waitForEvent('download'), person.press('Download')]);
      assert.equal(download.suggestedFilename(), 'studio.footfall');
      const bytes = fs.readFileSync(await download.path());
      await person.press('All worlds');

      for (const files of [{ 'junk.footfall': 'not a world' }, { 'studio (1).footfall': bytes }]) {
        if ('studio (1).footfall' in files) await person.press('Cancel');
        await page.locator('input[type=file]:only-of-type').setInputFiles(onDisk(files));
        await person.press('Upload');
        await page.getByRole('alert').waitFor();
      }
      assert.match(await page.getByRole('alert').textContent(), /studio/);
      await page.getByLabel('Name of the uploaded world').fill('studio copy');
      await person.press('Upload');
      await person.sees('Join studio-copy');
      const objects = await rig.server.api.list('/worlds/studio-copy/objects');
      assert.deepEqual(objects, await world.list('/objects'));
    });

    it('says so when there is no WebGL', async () => {
      const script = () => Object.assign(HTMLCanvasElement.prototype, { getContext: () => null });
      const person = await rig.browser.open(`${rig.server.url}/#world=demo&token=${rig.server.token}`, {
        script,
      });
      await person.sees('Footfall needs WebGL 2');
    });

    it('leads through the demo: straight ahead to the Archway, then on to scouts', async () => {
      const { url, token, api } = rig.server;
      const person = await rig.browser.join({ url, token, name: 'demo' }, 'Newcomer');
      await person.press('Show the overlay');
      await person.hold('w', () => person.page.getByText('The Archway has learned').isVisible());
      await person.press('Switch to instant, with scouts');
      await person.page.getByText('The Archway has learned').waitFor({ state: 'detached' });
      const { trigger, scouts } = (await api.get('/worlds/demo')).refinement;
      assert.deepEqual([trigger, scouts], ['instant', true]);
    });
  },
  { demo: true },
);
