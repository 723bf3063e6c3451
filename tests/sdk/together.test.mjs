import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { collect, join, newWorld, waitTicks } from '../network/support.mjs';
import { assertBetween } from '../support/asserts.mjs';
import { ITEMS } from '../support/items.mjs';
import { fileServer } from '../support/server.mjs';
import { sdk } from './sdk.mjs';

const server = await fileServer();

async function pair(t) {
  const world = await newWorld(server);
  const { id } = await world.addObject({ shape: { sphere: 0.2 }, position: [2, 1, 0] });
  return {
    world,
    id,
    ada: await join(t, world, { name: 'Ada' }),
    ben: await join(t, world, { name: 'Ben' }),
  };
}

describe('sessions together', { concurrency: true }, () => {
  it('post under their own names, and page and edit over the socket', async (t) => {
    const { world, ada, ben } = await pair(t);
    const news = collect(ben, 'item');
    const notes = [await ada.items.notes.add(ITEMS.notes), await world.items.notes.add(ITEMS.notes)];
    assert.deepEqual(
      notes.map(({ author }) => author),
      ['Ada', 'API'],
    );
    const { next } = await ben.items.notes.list().page({ limit: 1 });
    assert.deepEqual((await ben.items.notes.list().page({ cursor: next })).items, [notes[1]]);
    await ben.items.notes.update(notes[0].id, { resolved: true }, 1);
    await assert.rejects(ada.items.notes.delete(notes[0].id, 1), { status: 412 });
    await ada.items.notes.delete(notes[0].id, 2);
    await ben.until(() => news.length === 4);
    assert.deepEqual(
      news.map(({ item }) => item?.version),
      [1, 1, 2, undefined],
    );
  });

  it('send only the latest of a run of drags, repeat it, and nothing after the drop', async (t) => {
    const { id, ada, ben } = await pair(t);
    const drags = collect(ben, 'drag');
    const start = performance.now();
    for (let x = 1; x <= 200; x++) ada.drag(id, { position: [x, 0, 0] });
    const most = 2 + (performance.now() - start) / 50;
    await ben.until(() => drags.filter(({ position }) => position[0] === 200).length === 2);
    assertBetween(drags.length - 1, 2, most);
    assert.equal(ben.drags.get(id).name, 'Ada');
    for (const x of [1, 2]) ada.drag(id, { position: [x, 0, 0] });
    ada.drop();
    await ben.until(() => ben.drags.size === 0);
    await waitTicks(ben, 15);
    assert.equal(ben.drags.size, 0);
  });

  it("show a newcomer the presenter's view and pointer, until they leave", async (t) => {
    const { world, ada } = await pair(t);
    ada.present();
    ada.view({ position: [1, 2, 3], yaw: 1, pitch: 0 });
    ada.point([4, 5, 6]);
    await ada.until(() => ada.presenter);
    const late = await join(t, world);
    const views = collect(late, 'view');
    await late.until(() => views.length > 0 && late.pointers.size > 0);
    assert.deepEqual(
      [late.presenter, views[0].position, late.pointers.get(ada.welcome.avatar).position],
      [{ who: ada.welcome.avatar, name: 'Ada' }, [1, 2, 3], [4, 5, 6]],
    );
    ada.close();
    await late.until(() => !late.presenter && late.pointers.size === 0);
  });

  it('use a script, and read its console', async (t) => {
    const { world, id, ada, ben } = await pair(t);
    const lines = collect(ben, 'console');
    await world.updateObject(id, { script: 'function onUse() { console.log("Rung"); }' });
    ada.use(id);
    await ben.until(() => lines.length > 0);
    assert.deepEqual([lines[0].object, lines[0].text], [id, 'Rung']);
    assert.deepEqual(
      (await world.script(id)).console.map(({ text }) => text),
      ['Rung'],
    );
  });

  it('end for good when kicked, and say why', async (t) => {
    const world = await newWorld(server);
    const invite = await world.invite('visitor', { label: 'Class', expires_in: 600 });
    assert.equal(invite.label, 'Class');
    const pupil = await join(t, new sdk.Footfall(invite.url).world());
    const [{ id }] = await world.people().all();
    await world.kick(id);
    await pupil.until(() => pupil.status === 'closed');
    assert.match(pupil.problem.message, /An owner has removed you/);
    await world.kick((await join(t, new sdk.Footfall(invite.url).world())).welcome.avatar, { revoke: true });
    assert.deepEqual(await world.invites().all(), []);
  });
});
