import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { assertNear } from '../support/asserts.mjs';
import { World } from '../support/rest.mjs';
import { fileServer, testServer } from '../support/server.mjs';

const server = await fileServer({ demo: true });
const demo = new World(server.url, server.token, 'demo');
const PATIENT = { stuckTicks: 600, run: true };

/** Turns a point of the named object's own ground plan into `[x, y, z]` in the world. */
async function planOf(name) {
  const { position, rotation } = (await demo.list('/objects')).find((object) => object.name === name);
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

  test('it is made at the first start only', async (t) => {
    const own = await testServer(t, { demo: true });
    assert.match(own.stdout, /#world=demo/);
    await own.api.delete('/worlds/demo');
    await own.stop();
    await own.start();
    assert.deepEqual(await own.api.list('/worlds'), []);
  });
});
