import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { scratchFolder } from '../support/paths.mjs';
import { assertProblem } from '../support/rest.mjs';
import { fileServer } from '../support/server.mjs';
import { fileOf, sql } from '../support/sqlite.mjs';
import { along, timed } from './hands.mjs';

const server = await fileServer();
const PATH = [
  [0, 1, 0],
  [1, 1, 0],
];
const samples = timed(along(PATH, 200));
const ids = (items) => items.map(({ id }) => id);

async function classroom(name = 'Line') {
  const world = await server.world();
  const exercise = await world.post('/exercises', {
    kind: 'trace',
    name,
    path: PATH,
    width: 0.04,
    tolerance: 0.01,
  });
  const record = (who, body = {}, query = '') =>
    who.post(`/exercises/${exercise.id}/attempts${query}`, { samples, ...body });
  return { world, exercise, record };
}

test('trainees see only their own results, though they share an invite and a name', async () => {
  const { world, exercise, record } = await classroom();
  const [shared, alone, editor] = await Promise.all(
    ['visitor', 'visitor', 'editor'].map((role) => world.as(role)),
  );
  const [mine, theirs] = [0, 1].map(() => `?trainee=${randomUUID()}`);
  const attempts = [
    await record(shared, { name: 'Ada' }, mine),
    await record(shared, { name: 'Ada' }, theirs),
    await record(alone),
  ];
  assert.deepEqual(await shared.list(`/attempts${mine}`), [attempts[0]]);
  assert.deepEqual(await alone.list(`/exercises/${exercise.id}/attempts`), [attempts[2]]);
  assert.deepEqual(ids(await shared.list(`/trainees${theirs}`)), [attempts[1].person]);
  assert.deepEqual(await world.list('/attempts?order=desc&limit=2'), [...attempts].reverse());
  assert.deepEqual(await world.list(`/attempts?person=${attempts[1].person}`), [attempts[1]]);
  assert.equal((await world.list('/trainees')).length, 3);

  const { id, person } = attempts[0];
  for (const [who, query] of [
    [shared, theirs],
    [shared, ''],
    [shared, `?trainee=${person}`],
    [editor, ''],
  ]) {
    for (const route of [
      `/attempts/${id}`,
      `/attempts/${id}/replay`,
      `/attempts/${id}/samples`,
      `/exercises/${exercise.id}/attempts/${id}`,
    ])
      assertProblem(await who.request('GET', route + query), 404);
    assertProblem(await who.request('POST', `/attempts/${id}/rescore${query}`), 404);
    assertProblem(await who.request('GET', `/trainees/${person}${query}`), 403);
    assertProblem(await who.request('DELETE', `/trainees/${person}${query}`), 403);
  }
  assertProblem(await editor.request('GET', `/attempts?person=${person}`), 403);
  assertProblem(await editor.request('GET', '/attempts?person='), 404);
  assert.doesNotMatch(await editor.get('/attempts?format=csv'), /Ada/);
  assertProblem(await editor.request('DELETE', `/exercises/${exercise.id}`), 403, /owner/);
  assertProblem(await shared.request('GET', '/attempts?trainee=Ada'), 422, /16 to 128/);

  const [ada, namesake] = await Promise.all([0, 1].map(() => alone.join({ name: 'Ada' })));
  const posted = (await ada.request('POST', `${world.base}/exercises/${exercise.id}/attempts`, { samples }))
    .body;
  const seenBy = async (avatar) => ids((await avatar.request('GET', `${world.base}/attempts`)).body.items);
  assert.deepEqual(
    [await seenBy(ada), await seenBy(namesake)],
    [[attempts[2].id, posted.id], [attempts[2].id]],
  );
});

test('CSV is safe in a spreadsheet, and xAPI statements are whole and repeatable', async () => {
  const { world, exercise, record } = await classroom('=1+1');
  const good = await record(world, { name: '@Zoë, "Z"' });
  await record(world, { samples: samples.slice(0, 101) });
  const [header, row, ...rest] = (await world.get('/attempts?format=csv')).split('\r\n');
  assert.equal(
    row,
    `${good.id},${good.started},admin,"'@Zoë, ""Z""",${exercise.id},"'=1+1",trace,3,false,finished,true,harder,4,1,2,1,1,1${','.repeat(11)}`,
  );
  assert.deepEqual([header.split(',').length, rest.length], [29, 2]);

  const statements = await world.get('/attempts?format=xapi');
  assert.deepEqual(await world.get('/attempts?format=xapi'), statements);
  assert.deepEqual(
    statements.map(({ verb }) => verb.id),
    ['passed', 'failed'].map((verb) => `http://adlnet.gov/expapi/verbs/${verb}`),
  );
  const [{ id, actor, object, result, timestamp }] = statements;
  assert.match(id, /^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-8[\da-f]{3}-[\da-f]{12}$/);
  assert.deepEqual(actor, {
    objectType: 'Agent',
    name: good.name,
    account: { homePage: server.url, name: 'admin' },
  });
  assert.deepEqual(
    [object.id, timestamp],
    [`${server.url}/api/v1${world.base}/exercises/${exercise.id}`, good.started],
  );
  assert.deepEqual(result, {
    success: true,
    completion: true,
    duration: 'PT2.00S',
    score: { scaled: 1 },
    extensions: { 'urn:footfall:score': good.score },
  });
});

test('a replay is thinned, and progress is summed by exercise', async () => {
  const { world, exercise, record } = await classroom();
  const { id } = await record(world);
  await record(world, { samples: samples.slice(0, 101) });
  const replay = await world.get(`/attempts/${id}/replay?rate=10`);
  assert.deepEqual(
    [replay.seconds, replay.samples.length, replay.samples.at(-1), replay.exercise],
    [2, 21, [2, 1, 1, 0, 0, 0, 0, 0], exercise],
  );
  const { attempts, passed, progress } = await world.get('/trainees/me');
  assert.deepEqual([attempts, passed], [2, 1]);
  assert.deepEqual(progress, [
    {
      exercise: exercise.id,
      attempts: 2,
      passed: 1,
      best: 1,
      latest: 0.5,
      next: { level: 2, advice: 'easier', change: -1 },
    },
  ]);
  assertProblem(
    await world.request('PATCH', `/exercises/${exercise.id}`, { width: 1 }),
    422,
    /stored scores/,
  );
  assert.deepEqual(await world.patch(`/exercises/${exercise.id}`, { name: 'Rule', aids: { wall: true } }), {
    ...exercise,
    name: 'Rule',
    aids: { ...exercise.aids, wall: 1 },
  });
  await world.delete(`/exercises/${exercise.id}`);
  assert.equal(
    sql(fileOf(server, world), 'SELECT count(*) FROM attempts UNION SELECT count(*) FROM attempt_samples'),
    '0',
  );
});

test("a person's records are deleted for good, down to the file's bytes", async () => {
  const { world, exercise, record } = await classroom();
  await world.post('/objects', { shape: { box: [1, 1, 1] }, position: [5, 0.5, 0] });
  const name = 'Someone to be forgotten';
  const trainee = randomUUID();
  const kept = await record(world);
  const { person } = await record(
    world,
    { name, samples: [[0, Math.PI, Math.E, 0], ...samples] },
    `?trainee=${trainee}`,
  );
  const avatar = await world.join({ name, trainee, device: { kind: 'stylus', radius: 0.01 } });
  await avatar.request('POST', `${world.base}/exercises/${exercise.id}/start`, {});
  for (const y of [1.1, 0.99, 1.1]) avatar.send({ type: 'pose', seq: ++avatar.seq, position: [5, y, 0] });
  await avatar.next('force', ({ seq }) => seq === 3);
  assert.equal((await world.list('/contacts'))[0].name, name);

  const traces = [name, person, Buffer.from(new Float64Array([Math.PI, Math.E]).buffer)];
  const file = fileOf(server, world);
  const found = () =>
    traces.map((trace) => [file, `${file}-wal`].some((each) => fs.readFileSync(each).includes(trace)));
  assert.deepEqual(found(), [true, true, true]);
  await world.delete(`/trainees/${person}`);
  await avatar.waitFor(() => avatar.received('erased').length);
  await avatar.close();
  assert.deepEqual(await world.list('/attempts'), [kept]);
  assert.deepEqual(found(), [false, false, false]);
  await world.delete(`/attempts/${kept.id}`);
  assertProblem(await world.request('DELETE', `/attempts/${kept.id}`), 404);
});

test("results travel in a world's file, and a damaged one is refused or named", async () => {
  const { world, record } = await classroom();
  for (const example of ['pegs', 'lane', 'loops']) await world.post('/exercises', { example, level: 5 });
  const attempt = await record(world);
  const bytes = await world.get('/file');
  const upload = (name, change) => {
    const file = path.join(scratchFolder(), 'world.sqlite');
    fs.writeFileSync(file, bytes);
    sql(file, change);
    return server.api.request('POST', `/worlds/${name}/file`, fs.readFileSync(file));
  };
  assert.equal((await upload('copy', '')).status, 201);
  assert.deepEqual(await server.api.get('/worlds/copy/exercises'), await world.get('/exercises'));
  assert.deepEqual(await server.api.post(`/worlds/copy/attempts/${attempt.id}/rescore`), {
    ...attempt,
    same: true,
  });
  assertProblem(await upload('a', `UPDATE exercises SET definition = '{"kind":"trace"}'`), 422, /`path`/);
  assertProblem(await upload('b', "UPDATE attempts SET person = '=cmd'"), 422, /attempts/);
  const noise =
    "UPDATE attempt_samples SET samples = randomblob(999); UPDATE attempts SET score = randomblob(64), targets = randomblob(9999), state = 'x', started = 1e30";
  assert.equal((await upload('noisy', noise)).status, 201);
  for (const format of ['json', 'csv', 'xapi'])
    await server.api.get(`/worlds/noisy/attempts?format=${format}`);
  assertProblem(
    await server.api.request('GET', `/worlds/noisy/attempts/${attempt.id}/replay`),
    422,
    /damaged/,
  );
});

test('attempts are stored in the layout that existing files have', async () => {
  const world = await server.world();
  const { id } = await world.post('/exercises', {
    kind: 'sweep',
    targets: [{ kind: 'low', position: [0.5, -0.02, 0.25] }],
  });
  await world.post(`/exercises/${id}/attempts`, { samples: [[0, 0.5, 3, 0.25, 2, 1, 1.5, 4, 7]] });
  const hex = (...parts) =>
    parts.map(({ buffer }) => Buffer.from(buffer).toString('hex').toUpperCase()).join('');
  const stored = (column, table) => sql(fileOf(server, world), `SELECT hex(${column}) FROM ${table}`);
  assert.equal(stored('score', 'attempts'), hex(Float64Array.of(0, 0, 0, 1, 1, 0, 0, 0)));
  assert.equal(stored('targets', 'attempts'), hex(Float64Array.of(0.5, -0.02, 0.25), BigUint64Array.of(1n)));
  assert.equal(
    stored('samples', 'attempt_samples'),
    hex(Float64Array.of(0, 0.5, 3, 0.25), Float32Array.of(1.5, 4), Uint32Array.of(7), Uint16Array.of(2, 1)),
  );
});
