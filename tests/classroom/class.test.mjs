import assert from 'node:assert/strict';
import fs from 'node:fs';
import { it } from 'node:test';
import { describeInBrowser } from '../browser/browser.mjs';
import { assertNear } from '../support/asserts.mjs';
import { until } from '../support/wait.mjs';
import { carryRing, countColour, listen, live, pixelsInLane, screenOf, traceLine } from './benches.mjs';

const NAME = '<b>=1+1</b>';
const OUTSIDE_INK = [0xe5, 0x32, 0x6e];
const FLESH = [0xa8, 0x49, 0x3c];
const SMALL = { viewport: { width: 640, height: 440 } };

const showTab = ({ page }, name) => page.getByRole('radio', { name, exact: true }).check();
const close = (person) => screenOf(person).getByRole('button', { name: 'Close', exact: true }).click();

async function download(person, button) {
  const [file] = await Promise.all([person.page.waitForEvent('download'), person.press(button)]);
  return fs.readFileSync(await file.path(), 'utf8');
}

/** Runs in the page: keeps the loudest volume that its sound was set to. */
function overhear() {
  const glide = AudioParam.prototype.setTargetAtTime;
  AudioParam.prototype.setTargetAtTime = function (value, ...rest) {
    if (value <= 1) window.loudest = Math.max(window.loudest ?? 0, value);
    return glide.call(this, value, ...rest);
  };
}

describeInBrowser('Training in the page', (rig) => {
  it('lets an instructor draw a path, start it, watch it traced, replay it, and delete the records', async () => {
    const world = await rig.server.world();
    const instructor = await rig.browser.join(world, 'Instructor');
    await instructor.choose('More', 'Training');
    await instructor.press('Your own path');
    for (const [x, y] of [
      [120, 150],
      [120, 40],
      [300, 40],
    ])
      await instructor.page.getByLabel('Paper').click({ position: { x, y } });
    await instructor.press('Add the exercise');
    await instructor.press('Teach');
    const exercises = await world.list('/exercises');
    const [exercise] = exercises;
    assert.deepEqual([exercises.length, exercise.path.length, exercise.level], [5, 3, 3]);
    const samples = exercise.path.map((point, time) => [time, ...point]);
    await world.post(`/exercises/${exercise.id}/attempts`, { samples, name: 'Someone else' });

    const trainee = await rig.browser.join(await world.as('visitor'), NAME, SMALL);
    await instructor.press('Start for everyone');
    await trainee.sees('Follow the path from Start to Finish');
    await listen(trainee);
    const [start, corner, end] = exercise.path;
    const seat = instructor.page.getByRole('listitem', { name: NAME });
    await traceLine(trainee, exercise, start, corner, { press: true });
    await seat.getByText('Working').waitFor();
    const astray = [corner[0] + exercise.width, corner[1] - exercise.width];
    await traceLine(trainee, exercise, corner, astray);
    await until(() => countColour(seat.locator('canvas'), OUTSIDE_INK), 'the slip to show live');
    await traceLine(trainee, exercise, astray, corner);
    await traceLine(trainee, exercise, corner, end);
    await trainee.sees('Suggested next');

    const attempt = (await world.list('/attempts')).find(({ name }) => name === NAME);
    assert.equal(attempt.ending, 'finished');
    assert.ok(attempt.score.completion > 0.95 && attempt.score.inside < 1, JSON.stringify(attempt.score));
    const inside = `Inside${Math.floor(100 * attempt.score.inside + 1e-6)}%`;
    assert.ok((await screenOf(trainee).textContent()).includes(inside));

    await seat.getByRole('button', { name: 'Replay' }).click();
    const timeline = instructor.page.getByLabel('Timeline');
    const slip = () => countColour(screenOf(instructor).locator('canvas'), OUTSIDE_INK);
    await until(slip, 'the replay to reach the slip');
    assert.ok((await screenOf(instructor).textContent()).includes(inside));
    await timeline.fill('0');
    await until(async () => (await slip()) === 0, 'the replay to go back before the slip');
    await close(instructor);

    await close(trainee);
    await trainee.choose('More', 'Training');
    await showTab(trainee, 'My results');
    const rows = (person) =>
      person.page.getByRole('list', { name: 'Attempts' }).getByRole('listitem').count();
    assert.equal(await until(() => rows(trainee)), 1);
    await showTab(instructor, 'Results');
    assert.equal(await until(() => rows(instructor)), 2);
    await instructor.page
      .getByRole('figure', { name: /^Accuracy/ })
      .getByText(NAME)
      .waitFor();
    await instructor.page.getByLabel('Person').selectOption({ label: NAME });
    const csv = await download(instructor, 'Export CSV');
    assert.ok(csv.includes(attempt.id) && !csv.includes('Someone else'), csv);
    assert.match(await download(instructor, 'Export xAPI'), /adlnet\.gov\/expapi\/verbs/);

    await instructor.press('Delete records');
    await instructor.press('Delete for good');
    await trainee.sees('No attempts yet');
    assert.deepEqual(
      (await world.list('/attempts')).map(({ name }) => name),
      ['Someone else'],
    );
  });

  it('lets a trainee find a mine by its sound across a reload, move a ring, and press and mark a lump', async () => {
    const world = await rig.server.world();
    const targets = [{ kind: 'high', position: [0.3, -0.03, -0.2] }];
    const lane = await world.post('/exercises', { example: 'lane', targets });
    const pegs = await world.post('/exercises', { example: 'pegs' });
    const trainee = await rig.browser.join(await world.as('visitor'), 'Trainee', {
      ...SMALL,
      script: overhear,
    });
    const { page } = trainee;
    await trainee.press('Open Training');
    await page.getByRole('listitem', { name: lane.name }).getByRole('button', { name: 'Practise' }).click();
    await trainee.press('Begin');
    const pixelOf = await pixelsInLane(trainee, lane);
    await page.mouse.click(...pixelOf(-0.5, 0.5));
    await until(async () => (await world.list('/attempts'))[0].score.false_alarms === 1, 'the false alarm');
    assert.equal(await page.evaluate(() => window.loudest), 0);

    await page.reload();
    await trainee.press('Go on');
    await listen(trainee);
    await page.mouse.click(...pixelOf(0.3, -0.2));
    await trainee.waitFor(() => window.loudest > 0.1);
    const { marks } = await live(trainee, (progress) => progress.marks.length === 2);
    assertNear(marks[1].slice(1), [0.3, 0.05, -0.2], 0.01);
    await trainee.press('Finish');
    await trainee.sees('1 of 1');

    await world.post(`/exercises/${pegs.id}/start`, { people: 'all' });
    await trainee.press('Begin');
    await live(trainee, ({ exercise }) => exercise === pegs.id);
    await carryRing(trainee, pegs, 0);
    await trainee.sees('Suggested next');
    const [{ score }] = await world.list(`/exercises/${pegs.id}/attempts`);
    assert.deepEqual([score.completion, score.drops], [1, 0]);

    const pinned = { min: [-1, 0, -3], max: [1, 0.98, -1] };
    await world.post('/objects', {
      shape: { box: [0.15, 0.05, 0.15] },
      position: [0, 1, -2],
      body: 'soft',
      pinned,
    });
    // Under the spot at which the bench's camera looks.
    const lump = await world.post('/exercises', { example: 'lump', lump: [0, 1, -1.9875] });
    await world.post(`/exercises/${lump.id}/start`, { people: 'all' });
    await trainee.sees('You have one mark');
    const organ = screenOf(trainee).locator('canvas');
    await until(() => countColour(organ, FLESH), 'the organ');
    await trainee.press('Begin');
    await organ.hover();
    await page.mouse.down();
    await live(trainee, (progress) => progress.score.peak_force > 0.2);
    await page.mouse.up();
    await trainee.press('Mark where I last pressed');
    await trainee.sees('Off by');
    const [felt] = await world.list(`/exercises/${lump.id}/attempts`);
    assert.ok(felt.score.distance < 0.005, JSON.stringify(felt.score));
  });
});
