import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { assertBetween, assertNear } from '../support/asserts.mjs';
import { World } from '../support/rest.mjs';
import { fileServer, testServer } from '../support/server.mjs';
import { until } from '../support/wait.mjs';

const server = await fileServer({ demo: true });
const demo = new World(server.url, server.token, 'demo');
const PATIENT = { stuckTicks: 600, run: true };

const named = async (name) => (await demo.list('/objects')).filter((object) => object.name === name);
const [door] = await named('Door');

/** Turns a point of the named object's own ground plan into `[x, y, z]` in the world. */
async function planOf(name) {
  const [{ position, rotation }] = await named(name);
  const yaw = 2 * Math.atan2(rotation[1], rotation[3]);
  const [cos, sin] = [Math.cos(yaw), Math.sin(yaw)];
  return ([x, z]) => [position[0] + x * cos + z * sin, 0, position[2] + z * cos - x * sin];
}

async function walkRoute(name, [start, ...stops]) {
  const inWorld = await planOf(name);
  const avatar = await demo.join({ position: inWorld(start) });
  for (const stop of stops) assert.ok(await avatar.walkTo(inWorld(stop), PATIENT), `stuck before ${stop}`);
  return avatar.position[1];
}

describe('the demo world', { concurrency: true }, () => {
  test('straight ahead of the spawn, the archway blocks and then learns', async () => {
    const avatar = await demo.join();
    assert.ok(await avatar.walkTo([0, -3], PATIENT));
    assert.ok(avatar.received('contact').some((row) => row.object_name === 'Archway' && row.ghost));
  });

  test('the front door, the stairs and the balcony can be reached', async () => {
    const route = [
      [0, 6],
      [0, 1],
      [-3, 0],
      [-3, -2.2],
      [2.8, -2.2],
      [2.8, 0],
      [0, 1.5],
      [0, 3.8],
    ];
    assertNear(await walkRoute('House', route), 3.04, 0.06);
    const shut = await until(
      async () => (await named('Door')).find(({ asleep }) => asleep),
      'the door to shut',
    );
    assertNear(shut.position, door.joint.rest.position, 0.02);
  });

  test('the stack stands until it is run into', async () => {
    const height = async () => Math.max(...(await named('Crate')).map(({ position }) => position[1]));
    await until(async () => (await named('Crate')).every(({ asleep }) => asleep), 'the stack to rest');
    assertNear(await height(), 1.54, 0.02);
    const [
      {
        position: [x, , z],
      },
    ] = (await named('Crate')).slice(-1);
    const avatar = await demo.join({ position: [x + 0.5, 0, z - 1.5] });
    await avatar.walkTo([x - 0.3, z + 1], { run: true });
    await until(async () => (await height()) < 1.2, 'the stack to fall');
  });

  test('a kicked ball rolls, and stops within the garden', async () => {
    const [{ id }] = await named('Ball');
    await demo.patch(`/objects/${id}`, { position: [-15, 0.3, 7], velocity: [5, 0, 0] });
    const { position } = await until(async () => (await named('Ball')).find(({ asleep }) => asleep), 'rest');
    assertBetween(position[0], -11, 15);
  });

  test('the roundabout turns, and carries whoever stands on it', async () => {
    const [
      {
        position: [x, , z],
      },
    ] = await named('Roundabout');
    const avatar = await demo.join({ position: [x + 1, 0.25, z] });
    await avatar.waitFor(
      () => avatar.state.you.riding && avatar.position[2] < z - 0.7,
      'an eighth of a turn',
    );
    assertNear(Math.hypot(avatar.position[0] - x, avatar.position[2] - z), 1, 0.02);
  });

  test('the ramp leads to the terrace', async () => {
    assertNear(
      await walkRoute('Terrace', [
        [0, 8.5],
        [0, 0],
      ]),
      1.1,
      0.06,
    );
  });

  test('the liver comes to rest on its tray, and the leg bends at the knee', async () => {
    const [[liver], [leg]] = [await named('Liver'), await named('Leg')];
    const state = () => demo.get(`/objects/${liver.id}/tissue`);
    const avatar = await demo.join();
    await until(async () => (await state()).asleep, 'the liver to rest');
    await avatar.close();
    const { resets, volume, rest_volume, centre } = await state();
    assert.equal(resets, 0);
    assertNear(volume / rest_volume, 1, 0.05);
    assertNear(centre, liver.position, 0.05);

    const bent = await demo.patch(`/objects/${leg.id}`, {
      pose: { tibia: [Math.SQRT1_2, 0, 0, Math.SQRT1_2] },
    });
    assertNear(bent.local_bounds.min[2], -0.47, 0.02);
    assert.deepEqual((await demo.get(`/assets/${leg.asset}`)).warnings, []);
  });

  test('it is made at the first start only', async (t) => {
    const own = await testServer(t, { demo: true });
    assert.match(own.stdout, /#world=demo/);
    await own.api.delete('/worlds/demo');
    await own.stop();
    await own.start();
    assert.deepEqual(await own.api.list('/worlds'), []);
  });
});
