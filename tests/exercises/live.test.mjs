import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { sdk } from '../sdk/sdk.mjs';
import { assertBetween, assertNear } from '../support/asserts.mjs';
import { assertProblem } from '../support/rest.mjs';
import { fileServer, testServer } from '../support/server.mjs';
import { until } from '../support/wait.mjs';
import { along, GRIP, MARK, plus } from './hands.mjs';

const server = await fileServer();
const LINE = {
  kind: 'trace',
  path: [
    [0, 1, 0],
    [1, 1, 0],
  ],
  width: 0.04,
  tolerance: 0.01,
};
const holding = (kind, fields) => ({ name: 'Ada', device: { kind, radius: 0.004 }, ...fields });

/** Sends poses, and gives the answer to the last. */
function pose(avatar, positions, fields = {}) {
  for (const position of positions) avatar.send({ type: 'pose', seq: ++avatar.seq, position, ...fields });
  return avatar.next('force', (force) => force.seq === avatar.seq);
}
const start = async (avatar, world, { id }) =>
  (await avatar.request('POST', `${world.base}/exercises/${id}/start`, {})).body.items[0];
const ended = (avatar, { id }) =>
  avatar.waitFor(
    () => avatar.received('attempt').find(({ attempt }) => attempt.id === id && attempt.ending)?.attempt,
  );
const progressOf = async (avatar, matches) =>
  (await avatar.next('progress', ({ attempts }) => matches(attempts[0]))).attempts[0];

async function assertRescoresAlike(world, attempt) {
  assert.deepEqual(await world.post(`/attempts/${attempt.id}/rescore`), { ...attempt, same: true });
}

test('an instructor starts a class, watches it, and stops those who have not finished', async () => {
  const world = await server.world({ paused: true });
  const visitors = await world.as('visitor');
  const exercise = await world.post('/exercises', { ...LINE, aids: { guidance: true } });
  const [instructor, ada, other] = await Promise.all([
    world.join(),
    visitors.join(holding('stylus')),
    visitors.join(holding('stylus')),
  ]);
  for (const avatar of [instructor, other])
    await avatar.refusalsOf({ type: 'watch', exercises: true, tools: true });
  assertProblem(
    await visitors.request('POST', `/exercises/${exercise.id}/start`, { people: 'all' }),
    403,
    /owner/,
  );
  assertProblem(await visitors.request('POST', `/exercises/${exercise.id}/start`, {}), 409, /no avatar/);
  assert.equal((await world.post(`/exercises/${exercise.id}/start`, { people: 'all' })).items.length, 2);
  const { attempt } = await ada.waitFor(() => ada.received('attempt')[0]);
  assert.equal(attempt.state, 'waiting');

  await pose(ada, [[0.5, 2, 0], [0.5, 1, 0], ...along(LINE.path, 50, 0, 0.5)]);
  const { force } = await pose(ada, [[0.5, 1.009, 0]]);
  assert.ok(force[1] < 0, 'guidance draws the hand back to the path');
  await instructor.next('progress', ({ attempts }) =>
    attempts.some(({ id, along }) => id === attempt.id && along === 0.5),
  );
  await pose(ada, along(LINE.path, 50, 0.5, 1));
  const done = await ended(ada, attempt);
  assert.deepEqual([done.ending, done.passed, done.lead_in, done.score.completion], ['finished', true, 2, 1]);
  assert.deepEqual(await ended(instructor, attempt), done);
  await assertRescoresAlike(world, done);
  const samples = (await world.list(`/attempts/${done.id}/samples?limit=30`)).slice(done.lead_in);
  assert.deepEqual((await world.post(`/exercises/${exercise.id}/attempts`, { samples })).score, done.score);

  const { items } = await world.post(`/exercises/${exercise.id}/stop`, { people: 'all' });
  assert.deepEqual(
    items.map(({ ending, passed }) => [ending, passed]),
    [['stopped', false]],
  );
  await other.catchUp();
  assert.doesNotMatch(JSON.stringify(other.messages), new RegExp(`${attempt.id}|${attempt.person}`));
});

test('a dropped link, and then a restart, lose no acknowledged sample, and the attempt carries on', async (t) => {
  const own = await testServer(t);
  const world = await own.world();
  const exercise = await world.post('/exercises', LINE);
  const trainee = randomUUID();
  const points = along(LINE.path, 900);
  const first = await world.join(holding('stylus', { trainee }));
  const attempt = await start(first, world, exercise);
  await pose(first, points.slice(0, 300));
  first.socket.terminate();
  await until(async () => (await world.get(`/attempts/${attempt.id}`)).state === 'away');

  const resumed = await world.join(holding('stylus', { resume: first.welcome.resume }));
  assert.equal(resumed.received('attempt').at(-1).attempt.state, 'running');
  resumed.seq = 300;
  await pose(resumed, points.slice(300, 600));
  await own.stop();
  await own.start();

  const returned = await world.join(holding('stylus', { trainee, name: 'Ada again' }));
  returned.seq = 600;
  await pose(returned, points.slice(600));
  const done = await ended(returned, attempt);
  assert.deepEqual([done.passed, done.score.completion], [true, 1]);
  const samples = await world.list(`/attempts/${attempt.id}/samples?limit=250`);
  assertBetween(samples.length, 880, 901);
  assert.deepEqual(
    samples.map((row) => [row[8], row[1]]),
    points.slice(0, samples.length).map(([x], i) => [i + 1, x]),
  );
  await assertRescoresAlike(world, done);
});

test("a device's clock undoes bunching but cannot shorten an attempt, which ends at its limit", async () => {
  const world = await server.world();
  const avatar = await world.join(holding('stylus'));
  const attempt = await start(avatar, world, await world.post('/exercises', LINE));
  await pose(avatar, [[0, 1, 0]], { time: 100 });
  await sleep(700);
  await Promise.all([1, 2, 3].map((i) => pose(avatar, [[i / 100, 1, 0]], { time: 100 + i / 10 })));
  const times = (await world.list(`/attempts/${attempt.id}/samples`)).map(([time]) => time);
  assert.ok(times[1] > 0.19 && times[2] - times[1] > 0.099 && times[3] - times[2] > 0.099, String(times));

  const brief = await start(avatar, world, await world.post('/exercises', { ...LINE, limit: 0.1 }));
  assert.equal((await ended(avatar, attempt)).ending, 'stopped');
  await pose(avatar, [[0, 1, 0]]);
  assert.equal((await ended(avatar, brief)).ending, 'limit');
});

test('each trainee has a board of their own, and a live transfer rescores to the same result', async () => {
  const world = await server.world();
  const exercise = await world.post('/exercises', { example: 'pegs', pass: { smoothness: null } });
  const { starts, pegs } = exercise.board;
  const [mover, idler] = await Promise.all([
    world.join(holding('instrument')),
    world.join(holding('instrument')),
  ]);
  const [attempt, idle] = await Promise.all([mover, idler].map((avatar) => start(avatar, world, exercise)));
  await mover.refusalsOf({ type: 'watch', exercises: true });
  const goal = pegs.find((peg) => peg.goal).position;
  const over = (place, height) => [place[0], 1 + height, place[2]];
  for (const [position, buttons] of [
    [starts[0], GRIP],
    [over(starts[0], 0.045), GRIP],
    [over(goal, 0.045), GRIP],
    [over(goal, 0.01), GRIP],
  ]) {
    await pose(mover, [position], { buttons, hand: 1 });
    const hasArrived = ({ id, tools, pieces }) =>
      id === attempt.id &&
      pieces[0].held &&
      Math.hypot(
        ...plus(
          tools[1].position,
          position.map((v) => -v),
        ),
      ) < 1e-3;
    await mover.next('progress', ({ attempts }) => attempts.some(hasArrived));
  }
  await pose(mover, [over(goal, 0.01)], { hand: 1 });
  const done = await ended(mover, attempt);
  assert.deepEqual([done.ending, done.passed, done.score.drops], ['finished', true, 0]);
  await assertRescoresAlike(world, done);
  assertNear((await progressOf(mover, ({ id }) => id === idle.id)).pieces[0].position, starts[0]);
});

test('a detector sounds by distance and kind, and its targets never reach a trainee', async () => {
  const world = await server.world();
  const trainee = await world.as('editor');
  const targets = [
    { kind: 'low', position: [700.31337, -0.02, 700.27183] },
    { kind: 'clutter', position: [700.34142, -0.01, 700.27321] },
  ];
  const avatar = await trainee.join(holding('detector'));
  await avatar.refusalsOf({ type: 'watch', exercises: true });
  const exercise = await world.post('/exercises', {
    kind: 'sweep',
    origin: [700, 0, 700],
    targets,
    colour: true,
  });
  const attempt = await start(avatar, world, exercise);
  await pose(avatar, [[700.35, 0.03, 700.27]]);
  const heard = () => avatar.received('signal').findLast((signal) => signal.volume > 0);
  const { volume, pitch, kind, colour } = await avatar.waitFor(heard);
  const expected = sdk.soundAt(exercise.sound.low, Math.hypot(0.35 - 0.31337, 0.27 - 0.27183), 0.05);
  assertNear([volume, pitch / 100], [expected.volume, expected.pitch / 100], 0.006);
  assert.deepEqual([kind, colour.length], ['low', 3]);
  avatar.send({ type: 'mark' });
  await pose(avatar, [[699.5, 0.03, 700]], { buttons: MARK });
  await avatar.waitFor(() => avatar.received('signal').at(-1).volume === 0);
  await progressOf(avatar, ({ marks }) => marks.length === 2);

  const key = `trainee=${avatar.welcome.resume}`;
  const paths = [
    '/exercises?',
    `/exercises/${exercise.id}?`,
    '/attempts?',
    '/attempts?format=csv&',
    '/attempts?format=xapi&',
    '/trainees/me?',
    '/contacts?',
    '/objects?',
    '/exercise-examples/lane?',
    ...['', '/replay', '/samples'].map((part) => `/attempts/${attempt.id}${part}?`),
  ];
  const seen = async () =>
    JSON.stringify([await Promise.all(paths.map((path) => trainee.get(path + key))), avatar.messages]);
  assert.doesNotMatch(await seen(), /"score":\{[^}]*"(finds|false_alarms)"/);
  const [done] = (await trainee.post(`/exercises/${exercise.id}/stop?${key}`, {})).items;
  assert.deepEqual([done.score.finds, done.score.false_alarms], [1, 1]);
  assert.doesNotMatch(await seen(), /700\.(313|271|341|273)|"targets"|"seed"/);
  assert.deepEqual(
    (await world.get(`/attempts/${done.id}/replay`)).targets.map(({ position }) => position),
    targets.map(({ position }) => position),
  );
  await assertRescoresAlike(world, done);

  const lane = await world.post('/exercises', { example: 'lane', level: 4 });
  const layouts = [lane.targets];
  for (let i = 0; i < 2; i++)
    layouts.push((await world.get(`/attempts/${(await start(avatar, world, lane)).id}/replay`)).targets);
  assert.equal(new Set(layouts.map((layout) => String(layout.map(({ position }) => position)))).size, 3);
});

test('a lump is marked on the organ, and scored with the force that was felt', async () => {
  const world = await server.world();
  const pinned = { min: [-1, 0, -1], max: [1, 0.475, 1] };
  const organ = await world.post('/objects', {
    shape: { box: [0.14, 0.06, 0.1] },
    position: [0, 0.5, 0],
    body: 'soft',
    pinned,
  });
  const [exercise, other] = [
    await world.post('/exercises', { example: 'lump', pass: { peak_force: 8 } }),
    await world.post('/exercises', { example: 'lump' }),
  ];
  const avatar = await (await world.as('visitor')).join(holding('stylus'));
  const attempt = await start(avatar, world, exercise);
  const second = await world.join();
  assert.equal((await second.request('POST', `${world.base}/exercises/${other.id}/start`, {})).status, 409);
  const [x, , z] = (await world.get(`/attempts/${attempt.id}/replay`)).targets[0].position;
  await pose(
    avatar,
    along(
      [
        [x, 0.55, z],
        [x, 0.526, z],
      ],
      12,
    ),
  );
  await until(async () => {
    const { object, force } = await pose(avatar, [[x, 0.526, z]]);
    return object === organ.id && force[1] > 0.02;
  });
  await pose(avatar, [[x, 0.526, z]], { buttons: MARK });
  const done = await ended(avatar, attempt);
  assert.deepEqual([done.ending, done.reasons], ['finished', []]);
  assertNear(done.score.distance, 0, 0.003);
  assertNear(
    done.score.peak_force,
    Math.max(...avatar.received('force').map(({ force }) => Math.hypot(...force))),
    0.01,
  );
  assert.doesNotMatch(JSON.stringify(avatar.messages), /"lump"|"targets"/);
  await assertRescoresAlike(world, done);
  assert.deepEqual(await world.list('/contacts?source=device'), []);

  const numb = await world.join({ device: { radius: 0.004, max_force: 0 } });
  const pressing = await start(numb, world, exercise);
  await pose(numb, [[0, 0.55, 0]]);
  await until(async () => {
    assertNear((await pose(numb, [[0, 0.526, 0]])).force, [0, 0, 0]);
    return (await world.get(`/attempts/${pressing.id}`)).score.peak_force > 0.02;
  }, "the organ's push to count, though the device caps it");
});

test('the SDK runs an attempt, and is the same person after a reload', async (t) => {
  const world = await server.world();
  const clientOf = ({ token }) => new sdk.Footfall(server.url, token).world(world.name);
  const instructor = new sdk.Training(clientOf(world));
  const maze = await instructor.create({ example: 'maze', origin: [2, 1, 0] });
  const client = clientOf(await world.as('visitor'));
  const key = randomUUID();
  const session = await client.join({ name: 'Ada' });
  t.after(() => session.close());
  const training = new sdk.Training(client, { key, session });
  const device = new sdk.Device(session, { kind: maze.device, radius: 0.004 });
  const [attempt] = await training.start(maze.id);
  assert.equal(training.current.id, attempt.id);
  for (const position of along(maze.path, 200)) device.pose({ position });
  await until(() => !training.current);

  const later = new sdk.Training(client, { key });
  const { id, progress } = await later.trainee();
  assert.deepEqual([id, progress[0].passed, progress[0].next.level], [training.person, 1, 2]);
  assert.match(await (await later.export('csv')).text(), new RegExp(attempt.id));
  const next = await instructor.create(sdk.harder(maze, 2));
  assert.ok(next.width < maze.width && next.path[0][0] > 1.6);
  assertNear(sdk.grasperTip([1, 2, 3], sdk.grasperAxes([1, 2, 3], [0.5, 1, 2])), [0.5, 1, 2]);
});

test('an attempt that was never begun is no failure', async () => {
  const world = await server.world();
  const exercise = await world.post('/exercises', LINE);
  const trainee = await world.join(holding('stylus'));
  const { id, person } = await start(trainee, world, exercise);
  await pose(trainee, [[0.5, 2, 0]]);
  await world.post(`/exercises/${exercise.id}/stop`, { people: [person] });
  const { attempts, progress } = await world.get(`/trainees/${person}`);
  assert.deepEqual([attempts, progress, await world.get('/attempts?format=xapi')], [0, [], []]);
  assert.equal((await world.get(`/attempts/${id}`)).lead_in, 1);
});
