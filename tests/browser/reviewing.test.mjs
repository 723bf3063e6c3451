import assert from 'node:assert/strict';
import { it } from 'node:test';
import { assertBetween, assertNear } from '../support/asserts.mjs';
import { until } from '../support/wait.mjs';
import { describeInBrowser } from './browser.mjs';

const MARKUP = {
  name: '<img src=x onerror=alert(1)>',
  chat: '<script>alert(2)</script> <b>bold</b> &amp;',
  note: '<a href="javascript:alert(3)">gap</a> <u>here</u>',
};
const FIRST_PERSON = { preferences: { quality: 'low', 'first-person': true } };

const apart = (a, b) => Math.hypot(...a.map((value, axis) => value - b[axis]));
const brightness = ([red, green, blue]) => (red + green + blue) / 3;
const dialogs = (person) => person.page.getByRole('dialog');

/** A slab 2 m wide and 1.5 m high, whose face is at z = 0.1, before a visitor's eyes. */
async function worldWithSlab(server) {
  const world = await server.world({ spawn: [0, 0, 4] });
  await world.post('/objects', { shape: { box: [2, 1.5, 0.2] }, position: [0, 1, 0] });
  return world;
}

function cameraReaches(person, position) {
  return until(
    async () => apart((await person.camera()).position, position) < 0.02,
    `a camera at ${position}`,
  );
}

describeInBrowser('Reviewing together', (rig) => {
  it('keeps markup as text in names, chat and notes, and puts people out', async () => {
    const world = await worldWithSlab(rig.server);
    const owner = await rig.browser.join(world, 'Owner', FIRST_PERSON);
    await owner.press('Invite');
    await owner.page.getByLabel('1 hour').check();
    await owner.page.getByLabel('Who it is for').fill('<b>Class</b>');
    await owner.press('Create link');
    const link = await owner.page.getByLabel('Invite link').inputValue();
    const [invite] = await world.list('/invites');
    assertBetween(Date.parse(invite.expires) - Date.now(), 3500_000, 3600_000);
    await owner.sees('<b>Class</b>');
    await owner.page.keyboard.press('Escape');
    const guest = await rig.browser.open(link, FIRST_PERSON);
    await guest.join(MARKUP.name);

    await guest.page.keyboard.press('Enter');
    await guest.page.getByLabel('Message', { exact: true }).fill(MARKUP.chat);
    await guest.page.keyboard.press('Enter');
    await owner.page.locator('.fresh-chat').getByText(MARKUP.chat).waitFor();
    await owner.page.getByTitle('Chat: 1 new').click();
    for (const text of [MARKUP.name, MARKUP.chat])
      await owner.page.getByRole('log').getByText(text).waitFor();

    await guest.page.keyboard.press('Escape');
    await guest.page.keyboard.press('n');
    await guest.clickOn([0.5, 1.2, 0.1]);
    await guest.page.getByLabel('Note', { exact: true }).fill(MARKUP.note);
    await guest.page.keyboard.press('Enter');
    await owner.page.keyboard.press('Escape');
    await owner.press(`Note by ${MARKUP.name}`);
    await owner.page.getByRole('region', { name: 'Note' }).getByText(MARKUP.note).waitFor();
    const [note] = await world.list('/notes');
    assert.deepEqual([note.author, note.text], [MARKUP.name, MARKUP.note]);
    assertNear(note.position, [0.5, 1.2, 0.1], 0.03);
    await owner.press('Resolve');
    await guest.sees('· resolved');
    await owner.page.keyboard.press('Escape');

    await owner.press('2 people here');
    await owner.page.getByRole('region', { name: 'People' }).getByText(MARKUP.name).waitFor();
    for (const { page } of [owner, guest])
      assert.equal(await page.locator('.world :is(a, b, u, script, [onerror])').count(), 0);
    await owner.press(`Remove ${MARKUP.name}`);
    await owner.press('Remove');
    await guest.sees('You have been removed');
    await guest.press('Join again');
    await guest.ready();

    await owner.press('Invite');
    await owner.press('Revoke');
    await owner.press('Revoke link');
    await guest.sees('Your invite has been revoked');
    assert.equal(await guest.page.getByRole('button', { name: 'Join again' }).count(), 0);
  });

  it('a class follows a tour, a section and a laser, and may leave', async () => {
    const world = await worldWithSlab(rig.server);
    const teacher = await rig.browser.join(world, 'Teacher', FIRST_PERSON);
    const pupil = await rig.browser.join(await world.as('visitor'), 'Pupil', FIRST_PERSON);
    await teacher.press('Tours');
    await teacher.press('Save this view');
    await teacher.page.getByRole('button', { name: 'View 1', exact: true }).waitFor();
    const second = { name: 'Corner', position: [2, 2, 3], yaw: 0.5, pitch: -0.2 };
    await world.post('/viewpoints', second);
    await teacher.press('New tour');
    await teacher.page.getByLabel('Stay at each stop').fill('1');
    await until(async () => (await world.list('/tours'))[0].seconds === 1);
    await teacher.press('Present');
    await pupil.sees('Teacher is presenting');
    await pupil.press('Follow along');

    await teacher.page.evaluate(() => {
      window.path = [];
      window.footfall.features.push({ frame: () => window.path.push(window.footfall.rig.shot.position.x) });
    });
    await teacher.press('Play Tour 1');
    await teacher.sees('2 of 2');
    await Promise.all([cameraReaches(teacher, second.position), cameraReaches(pupil, second.position)]);
    assertNear((await pupil.camera()).yaw, second.yaw, 0.02);
    assert.ok(await teacher.page.evaluate(() => window.path.some((x) => x > 0.05 && x < 1.95)), 'it glided');

    await teacher.page.keyboard.press('l');
    await teacher.page.mouse.move(...(await teacher.pixelOf([0.6, 1, 0.1])));
    await pupil.page.locator('.laser-dot').getByText('Teacher').waitFor();
    await until(async () => {
      const { x, y } = await pupil.page.locator('.laser-dot').boundingBox();
      return apart([x, y], await pupil.pixelOf([0.6, 1, 0.1])) < 3;
    });
    await teacher.page.keyboard.press('l');
    await pupil.page.locator('.laser-dot').waitFor({ state: 'detached' });
    await teacher.page.keyboard.press('x');
    await pupil.waitFor(() => window.footfall.stage.section?.constant === 2);

    await pupil.press('Stop following');
    const [x, , z] = await pupil.position();
    await cameraReaches(pupil, [x, 1.62, z]);
    assert.equal(await pupil.page.evaluate(() => window.footfall.stage.section), undefined);
    await pupil.press('Follow');
    await pupil.sees('Following Teacher');
    await teacher.press('Stop presenting');
    await pupil.page.getByText('Following Teacher').waitFor({ state: 'detached' });
  });

  it('measures, cuts, flies and sets the sun, and its panels work by keyboard', async () => {
    const world = await worldWithSlab(rig.server);
    const person = await rig.browser.join(world, 'Surveyor', FIRST_PERSON);
    const { keyboard } = person.page;
    await keyboard.press('m');
    // Just inside two opposite corners, to which the tape snaps.
    await person.clickOn([-0.98, 0.27, 0.1]);
    await person.clickOn([0.98, 1.73, 0.1]);
    await person.page.locator('.tape-reading').getByText('2.50 m').waitFor();
    assert.deepEqual(await person.page.locator('.readings dd').allTextContents(), [
      '2.50 m',
      '2.00 m',
      '1.50 m',
    ]);
    await person.page.getByLabel('Feet and inches').check();
    await person.sees('8′ 2½″');
    await keyboard.press('Escape');

    const high = [0, 1.7, 0.1];
    const whole = await person.colourAt(high);
    await keyboard.press('x');
    await person.page.getByLabel('Height').fill('1');
    assert.ok(apart(await person.colourAt(high), whole) > 15, 'the top is cut away');
    const pixel = await person.pixelOf(high);
    assert.equal(await person.page.evaluate((at) => window.footfall.pick(...at), pixel), undefined);
    await keyboard.press('x');

    await person.choose('View', 'Time of day');
    await person.page.getByRole('slider', { name: 'Sun' }).fill('23');
    await until(async () => (await world.get()).time_of_day === 23);
    assertBetween(brightness(await person.colourAt(high)) / brightness(whole), 0.4, 0.8);

    await keyboard.press('g');
    await keyboard.down('w');
    await until(async () => (await person.camera()).position[2] < -0.5, 'flight through the slab');
    await keyboard.up('w');
    assertNear(await person.position(), [0, 0, 4], 0.02);
    await keyboard.press('Escape');

    const focused = () =>
      person.page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.textContent);
    await person.page.getByRole('button', { name: 'Tours' }).focus();
    for (const [keys, expected] of [
      [['Enter', 'Tab'], 'Close'],
      [['Escape'], 'Tours'],
      [['Tab', 'Tab', 'Enter', 'ArrowUp'], 'Help?'],
      [['Escape'], 'More'],
    ]) {
      for (const key of keys) await keyboard.press(key);
      await until(async () => (await focused()) === expected, `the focus on ${expected}`);
    }
    await keyboard.press('?');
    await dialogs(person).waitFor();
    const listed = await dialogs(person).locator('kbd').allTextContents();
    const bound = await person.page.evaluate(() =>
      window.footfall.features.flatMap(({ keys = {}, toggle }) => [...Object.keys(keys), toggle?.key ?? '?']),
    );
    for (const key of bound.filter((each) => each.length === 1))
      assert.ok(listed.includes(key.toUpperCase()), `the help lists ${key}`);
    await keyboard.press('Escape');
    await dialogs(person).waitFor({ state: 'detached' });
  });
});
