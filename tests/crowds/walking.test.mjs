// Set-ups as an outsider makes them: with the routes and fields of the public interface alone.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertBetween, assertNear } from '../support/asserts.mjs';
import { arch } from '../support/models.mjs';
import { assertProblem } from '../support/rest.mjs';
import { fileServer } from '../support/server.mjs';
import { until } from '../support/wait.mjs';
import {
  assertKeptOutOf,
  leavingTheRoom,
  region,
  roomWithDoor,
  runOut,
  stepSeconds,
  trajectories,
  trajectoryText,
  wall,
} from './support.mjs';

const server = await fileServer();

async function paused(objects = [], settings = {}) {
  const world = await server.world({ paused: true, ...settings });
  return Object.assign(world, { placed: objects.length ? await world.post('/objects', objects) : [] });
}

test('RiMEA 1: one person takes 26 to 34 s over 40 m, and the text is as PedPy reads it', async () => {
  const world = await paused([wall(-2, 2.8, 43, 3), wall(-2, 5, 43, 5.2)]);
  const crowd = await world.post('/crowds', {
    count: 1,
    from: region(-0.5, 3.75, 0, 4.25),
    to: region(40, 3, 42, 5),
    speed: { mean: 1.33, sd: 0 },
  });
  assert.deepEqual(
    [crowd.count, crowd.walking, crowd.arrived, (await world.get('/stats')).pedestrians],
    [1, 1, 0, 1],
  );
  const { seconds } = await runOut(world, crowd);
  assertBetween(seconds, 29.5, 32);
  const text = await trajectoryText(world, crowd);
  assert.match(
    text,
    /^# framerate: 10 fps\n# id frame x\/m y\/m z\/m\n(1 \d+ -?\d+\.\d{3} -[34]\.\d{3} 0\.000\n)+$/,
  );
  const rows = (await trajectories(world, crowd)).get(1);
  assert.deepEqual(
    rows.map(({ frame }) => frame),
    [...Array(Math.round(10 * seconds) + 1).keys()],
  );
  assertNear(rows[200].x - rows[100].x, 13.3, 0.05);
  assert.ok(rows.at(-1).x >= 40);
  assert.equal((await world.get('/stats')).pedestrians, 0);
});

test('RiMEA 6: twenty get round a corner, and none through a wall', async () => {
  const walls = [
    wall(-0.2, 0, 0, 2),
    wall(-0.2, 2, 12.2, 2.2),
    wall(-0.2, -0.2, 10, 0),
    wall(9.8, -10, 10, 0),
    wall(12, -10, 12.2, 2),
  ];
  const world = await paused(walls);
  const crowd = await world.post('/crowds', {
    count: 20,
    from: region(0, 0, 6, 2),
    to: region(10, -10, 12, -9.5),
  });
  assertBetween((await runOut(world, crowd)).seconds, 14, 45);
  assertKeptOutOf(await trajectories(world, crowd), walls);
});

test('a bottleneck jams, and the reports agree with the trajectories', async () => {
  const walls = roomWithDoor(0.5, 1.1);
  const world = await paused(walls);
  const crowd = await world.post('/crowds', leavingTheRoom(75));
  const { seconds } = await runOut(world, crowd);
  const people = await trajectories(world, crowd);
  assertKeptOutOf(people, walls);

  const crossings = [...people.values()].map((rows) => rows.find(({ x }) => x > 0.5).frame / 10);
  const flow = await world.get('/flow?from=0.5,0,-0.25&to=0.5,0,0.25');
  assert.deepEqual([flow.people, flow.forward, flow.width], [75, 75, 0.5]);
  assertNear(flow.flow, 74 / (Math.max(...crossings) - Math.min(...crossings)), 0.005);
  assertNear(flow.flow, 1.15, 0.15 * 1.15);
  assert.equal((await world.get(`/flow?crowd=${crowd.id}&from=0.5,3,-1&to=0.5,3,1`)).people, 0);

  const density = await world.get('/density');
  const rows = [...people.values()].flat();
  const inFront = rows.filter(({ x, z }) => x >= -1 && x < 0 && z >= 0 && z < 1).length;
  const cell = density.cells.find(({ position }) => position[0] === -0.5 && position[2] === 0.5);
  assertNear(cell.mean, inFront / (10 * density.seconds));
  assert.ok(cell.peak > 3 && cell.peak > cell.mean);
  assert.equal((await world.get(`/density?during=${crowd.id}&seconds=2`)).seconds, 2);

  const curve = await world.list(`/crowds/${crowd.id}/emptying`);
  const arrived = [...people.values()].filter((own) => own.at(-1).frame <= 300).length;
  assert.deepEqual(
    [curve[0], curve[30], curve.at(-1)],
    [
      { seconds: 0, walking: 75, arrived: 0 },
      { seconds: 30, walking: 75 - arrived, arrived },
      { seconds, walking: 0, arrived: 75 },
    ],
  );

  const contacts = await world.list('/contacts?source=pedestrian');
  assert.ok(contacts.every(({ who, ghost }) => who.startsWith(`${crowd.id}p`) && !ghost));
  const [hotSpot] = await world.list('/clusters');
  assertNear([hotSpot.centre[0], hotSpot.centre[2]], [0, 0], 1.2);
});

test('a seed gives the same run in any world, however it is stepped, and live', async () => {
  const plan = { count: 8, from: region(-3, -2, -0.5, 2), to: region(-0.3, -0.5, 1, 0.5), seed: 7 };
  const run = async (world, fields, step) => {
    const crowd = await world.post('/crowds', { ...plan, ...fields });
    await until(async () => {
      await step?.(world);
      return (await world.get(`/crowds/${crowd.id}`)).arrived === plan.count;
    });
    return trajectoryText(world, crowd);
  };
  const [world, live] = [await paused(roomWithDoor(1)), await paused(roomWithDoor(1), { paused: false })];
  const inRealTime = run(live);
  const whole = await run(world, {}, (w) => stepSeconds(w, 30.05));
  assert.equal(
    await run(world, {}, (w) => w.post('/step', { ticks: 37 }).then(() => w.get('/density'))),
    whole,
  );
  assert.notEqual(await run(world, { seed: 8 }, (w) => stepSeconds(w, 30)), whole);
  assert.equal(await inRealTime, whole);
});

test('a crowd whose steps are spread over ticks walks the same when another comes and goes midway', async () => {
  const run = async (meanwhile) => {
    const world = await paused();
    const crowd = await world.post('/crowds', {
      count: 1200,
      from: region(0, 0, 30, 30),
      to: region(60, 0, 61, 30),
    });
    await world.post('/step', { ticks: 15 });
    await meanwhile?.(world);
    await world.post('/step', { ticks: 15 });
    return trajectoryText(world, crowd);
  };
  const interrupted = await run(async (world) => {
    const { id } = await world.post('/crowds', leavingTheRoom(5));
    await world.post('/step', { ticks: 1 });
    await world.delete(`/crowds/${id}`);
  });
  assert.ok(interrupted === (await run()));
});

test('a rate lets people in one by one', async () => {
  const world = await paused();
  const crowd = await world.post('/crowds', {
    count: 10,
    rate: 2,
    from: region(0, 0, 2, 4),
    to: region(20, 0, 22, 4),
  });
  await stepSeconds(world, 2.2);
  const { walking, waiting } = await world.get(`/crowds/${crowd.id}`);
  assertBetween(walking, 4, 5);
  assert.equal(waiting, 10 - walking);
  await runOut(world, crowd);
  assert.equal((await trajectories(world, crowd)).size, 10);
});

test('the way follows edits: a door is shut, and an opening is cut beside it', async () => {
  const world = await paused(roomWithDoor(1));
  const crowd = await world.post('/crowds', leavingTheRoom(10, { from: region(-7.7, -2, -5, 2) }));
  const door = await world.post('/objects', wall(0, -0.6, 0.2, 0.6));
  await stepSeconds(world, 15);
  assert.equal((await world.get(`/crowds/${crowd.id}`)).stranded, 10);
  assertProblem(await world.request('POST', '/crowds', leavingTheRoom(1)), 422, /reach|no way/);
  await world.post('/objects', wall(-0.5, 1.2, 0.5, 2.3, { collider: 'opening' }));
  await runOut(world, crowd);
  assertKeptOutOf(await trajectories(world, crowd), [door, world.placed[3]]);
});

test('a door that a script slides open lets people out', async () => {
  const script =
    'let t = 0; function onTick(dt) { t += dt; if (t > 3 && t < 4) self.position = [0.35, 1.5, 1.5 * (t - 3)]; }';
  const world = await paused([...roomWithDoor(1)]);
  const crowd = await world.post('/crowds', leavingTheRoom(3, { from: region(-3, -1, -1, 1) }));
  await world.post('/objects', wall(0.25, -0.7, 0.45, 0.7, { body: 'kinematic', script }));
  await stepSeconds(world, 10);
  await runOut(world, crowd);
  for (const rows of (await trajectories(world, crowd)).values())
    assert.ok(rows.find(({ x }) => x > 0.35).frame > 30);
});

test('pedestrians pass through a ghost, log it, and so have it mended', async () => {
  for (const trigger of ['instant', 'clustered', 'off']) {
    const world = await paused([], { refinement: { trigger, scouts: false } });
    const gate = await world.place(arch());
    const crowd = await world.post('/crowds', {
      count: 40,
      rate: 2,
      from: region(-0.5, 3, 0.5, 5),
      to: region(-0.5, -4, 0.5, -3),
    });
    await runOut(world, crowd);
    const ghosts = await world.list('/contacts?source=pedestrian&ghost=true');
    assert.ok(
      ghosts.length > 0 && ghosts.every(({ object, gap }) => object === gate.id && gap > 0.05),
      trigger,
    );
    assert.equal((await world.sweep([0, 0.05, 3], [0, 0.05, -3])).hit, trigger === 'off', trigger);
  }
});

test('models, crowds and the world can be deleted while new routes are being found', async () => {
  const world = await paused([], { paused: false });
  const plan = { count: 20, from: region(-4, 8, 4, 12), to: region(-4, -60, 4, -58) };
  const crowds = await Promise.all([1, 2, 3].map((seed) => world.post('/crowds', { ...plan, seed })));
  for (const { id } of crowds.slice(1)) {
    const gate = await world.place(arch());
    await Promise.all([1, 2, 3].map((x) => world.patch(`/objects/${gate.id}`, { position: [x, 0, 0] })));
    await Promise.all([world.delete(`/objects/${gate.id}`), world.delete(`/crowds/${id}`)]);
    await world.delete(`/assets/${gate.asset}`);
  }
  assert.equal((await world.get('/stats')).pedestrians, 20);
  await world.place(arch());
  await world.delete();
  assertProblem(await world.request('GET', '/crowds'), 404);
});

test('a bad crowd is refused with its cause, and crowds are listed and deleted', async () => {
  const world = await paused(roomWithDoor(1));
  const faults = [
    [{ count: undefined }, /`count` is required/],
    [{ count: 1.5 }, /`count`/],
    [{ count: 200000 }, /limit of 100000/],
    [{ count: 5000 }, /small|room for|holds/],
    [{ to: undefined }, /`to` is required/],
    [{ from: { min: [0, 0, 0] } }, /`from.max` is required/],
    [{ from: region(1, 0, 0, 1) }, /`from.min` is above `from.max` in x/],
    [{ to: region(4, 0, 6, 2, 9) }, /floor/],
    [{ speed: { mean: -1 } }, /`speed.mean`/],
    [{ seed: 0.5 }, /`seed`/],
    [{ endless: true, count: undefined }, /`rate` is required/],
    [{ colour: 'red' }, /not a known field/],
  ];
  for (const [fields, detail] of faults)
    assertProblem(await world.request('POST', '/crowds', leavingTheRoom(5, fields)), 422, detail);
  for (const query of ['flow?from=1,2&to=0,0,0', 'flow?from=0,0,0&to=0,1,0', 'density?cell=0'])
    assertProblem(await world.request('GET', `/${query}`), 422, /from|to|cell/);
  const visitor = await world.as('visitor');
  assertProblem(await visitor.request('POST', '/crowds', leavingTheRoom(5)), 403);

  const [first, second] = [
    await world.post('/crowds', leavingTheRoom(5)),
    await world.post('/crowds', leavingTheRoom(7, { seed: 2 })),
  ];
  await stepSeconds(world, 1);
  await world.delete(`/crowds/${first.id}`);
  assert.deepEqual(
    (await visitor.list('/crowds')).map(({ id }) => id),
    [second.id],
  );
  assert.equal((await world.get('/stats')).pedestrians, 7);
  for (const path of [`crowds/${first.id}`, `crowds/${first.id}/trajectories`, 'density?crowd=x'])
    assertProblem(await world.request('GET', `/${path}`), 404, /no crowd/);
  await runOut(world, second);
});
