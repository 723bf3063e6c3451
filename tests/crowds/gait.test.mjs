import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { importFromClient } from '../browser/bundle.mjs';
import { assertBetween, assertNear } from '../support/asserts.mjs';
import { needs, sharedData } from '../support/paths.mjs';
import { testServer } from '../support/server.mjs';

const { boneOf, builtInRun, builtInWalk, jointsOf, LIMB, retarget, soleHeight, strideAt } =
  await importFromClient(
    ['skeleton', 'built-in', 'gait', 'retarget']
      .map((name) => `export * from './src/avatars/${name}';`)
      .join(''),
  );

/** While the left foot is flat, the body passes over it at the pace that the stride claims. */
function assertFeetHold(walk) {
  let shorter = 0;
  for (const speed of [0.3, 0.6, 1, 1.4, 2]) {
    const { postures, metres } = strideAt(speed, walk, builtInRun());
    const ankleAt = (frame) => jointsOf(postures[frame])[boneOf(LIMB.foot, -1)].z;
    assertNear((ankleAt(12) - ankleAt(4)) / (metres / 4), 1, 0.15);
    for (const posture of postures) assertBetween(soleHeight(posture), -0.001, 0.03);
    assert.ok(metres > shorter);
    shorter = metres;
  }
}

test('the built-in walk lengthens its stride with speed, and its feet neither slide nor sink', () => {
  assertFeetHold(builtInWalk());
  const run = strideAt(5, builtInWalk(), builtInRun());
  assert.ok(run.metres > 2.5 && run.postures.some((posture) => soleHeight(posture) > 0.02));
});

test('so do captured walks, once fitted to the figure', needs(sharedData('mocap')), async (t) => {
  const world = await (await testServer(t)).world();
  for (const name of ['02_01.bvh', '02_02.bvh']) {
    const { id } = await world.post('/walks', fs.readFileSync(sharedData('mocap', name)));
    assertFeetHold(retarget(await world.get(`/walks/${id}/cycle`)));
  }
});
