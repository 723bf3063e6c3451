import assert from 'node:assert/strict';
import { test } from 'node:test';
import { sdk } from '../sdk/sdk.mjs';
import { assertBetween, assertNear } from '../support/asserts.mjs';
import { fileServer } from '../support/server.mjs';
import { region, stepSeconds, trajectories } from './support.mjs';

const server = await fileServer();
const pedestriansOf = (avatar) => [...avatar.entities.values()].filter(({ kind }) => kind === 'pedestrian');
const square = (count) => ({ count, from: region(1, -20, 41, 20), to: region(50, -20, 52, 20) });

/** Where each stands in the latest frame, by the id that streams give. */
async function latestPlaces(world, { id }) {
  const { seconds } = await world.get(`/crowds/${id}`);
  const last = [...(await trajectories(world, { id }))].map(([person, rows]) => [
    `${id}p${person}`,
    rows.at(-1),
  ]);
  return new Map(
    last
      .filter(([, row]) => row.frame === Math.round(10 * seconds))
      .map(([who, { x, y, z }]) => [who, [x, y, z]]),
  );
}

async function watcher(t, world) {
  const session = await new sdk.Footfall(server.url, server.token)
    .world(world.name)
    .join({ name: 'Watcher' });
  t.after(() => session.close());
  const frames = [];
  session.on('frame', (frame) => frames.push(frame));
  return { session, frames, pedestrians: sdk.Pedestrians.of(session) };
}

test('a JSON client sees pedestrians come, walk round it and go', async () => {
  const world = await server.world({ paused: true });
  const avatar = await world.join({ position: [0, 0, 0] });
  const crowd = await world.post('/crowds', {
    count: 3,
    from: region(-5, -0.3, -2, 0.3),
    to: region(3, -0.3, 4, 0.3),
  });
  await avatar.waitFor(() => pedestriansOf(avatar).length === 3);
  await stepSeconds(world, 1);
  const places = await latestPlaces(world, crowd);
  await avatar.waitFor(() =>
    pedestriansOf(avatar).every(({ id, position }) => Math.abs(position[0] - places.get(id)[0]) < 0.002),
  );
  assertNear(pedestriansOf(avatar)[0].yaw, -Math.PI / 2, 0.7);
  await stepSeconds(world, 20);
  await avatar.waitFor(() => pedestriansOf(avatar).length === 0);
  const rows = [...(await trajectories(world, crowd)).values()].flat();
  assertBetween(Math.min(...rows.map(({ x, z }) => Math.hypot(x, z))), 0.4, 1.5);
  avatar.socket.close();
});

test('of a large crowd a JSON client gets the nearest, within its budget, or none if it asks', async () => {
  const world = await server.world({ paused: true });
  const places = await latestPlaces(world, await world.post('/crowds', square(2000)));
  const avatar = await world.join();
  await avatar.waitFor(() => pedestriansOf(avatar).length >= 64);
  const nearest = [...places].sort(([, a], [, b]) => Math.hypot(...a) - Math.hypot(...b)).map(([id]) => id);
  const [first, ...later] = avatar.received('state').map(({ entities }) => entities);
  assert.ok(nearest.slice(0, 32).every((id) => first.some((entity) => entity.id === id)));
  assert.ok(pedestriansOf(avatar).every(({ id }) => nearest.indexOf(id) < 257));
  assert.ok(later.every((entities) => JSON.stringify(entities).length < 12000 / 20 + 120));
  assert.match((await avatar.refusalsOf({ type: 'watch', crowds: true }))[0].detail, /footfall.v1.binary/);
  avatar.send({ type: 'watch', pedestrians: false });
  await avatar.waitFor(() => pedestriansOf(avatar).length === 0);
  avatar.socket.close();
});

test('binary frames carry thousands at about a byte each, and late and early watchers agree', async (t) => {
  const world = await server.world();
  const early = await watcher(t, world);
  const large = await world.post('/crowds', square(2000));
  const brief = await world.post('/crowds', {
    count: 60,
    rate: 10,
    from: region(-9, -5, -8, 5),
    to: region(-7.5, -5, -6, 5),
  });
  await early.session.until(() => early.frames.length > 6);
  const late = await watcher(t, world);
  await late.session.until(() => late.frames.length > 12);
  await world.patch('', { paused: true });
  const places = await latestPlaces(world, large);
  const { walking } = await world.get(`/crowds/${brief.id}`);

  for (const { session, pedestrians } of [early, late]) {
    const isThere = (person) =>
      person.position.every((value, axis) => Math.abs(value - places.get(person.id)[axis]) < 0.006);
    await session.until(() => pedestrians.crowds.get(large.id).every(isThere), 30_000);
    assert.deepEqual(
      [...pedestrians.crowds.values()].map(({ length }) => length),
      [2000, walking],
    );
    while (pedestrians.advance(16));
    for (const person of pedestrians.shown) assertNear(person.drawn.position, person.position);
  }
  assertBetween(Math.min(...late.frames.map(({ length }) => length)), 2000, 2600);
  await world.delete(`/crowds/${large.id}`);
  await late.session.until(() => !late.pedestrians.crowds.has(large.id), 30_000);
});
