// What poses do to the tissues, measured through the public routes.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { realBodyZip } from '../import/support/patient.mjs';
import { assertNear } from '../support/asserts.mjs';
import { needs, sharedData } from '../support/paths.mjs';
import { fileServer } from '../support/server.mjs';
import { KNEE, limb, placePatient, trousers } from './support/bodies.mjs';
import { between, largestMove, pointOf, turn, volumeOf, volumeWithin } from './support/measures.mjs';

const [X, Y, Z] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
const world = await (await fileServer()).world();
const { skin, zip } = limb();
const leg = await placePatient(world, zip, 20_000);
const keptNear = (joint, posed, rest) => volumeWithin(posed, joint, 0.15) / volumeWithin(rest, joint, 0.15);

test('the measure of volume near a joint is right for a cylinder', () => {
  const polygon = Math.sqrt((24 * Math.sin(Math.PI / 12)) / (2 * Math.PI));
  const exact = (4 / 3) * Math.PI * (0.15 ** 3 - (0.15 ** 2 - (0.06 * polygon) ** 2) ** 1.5);
  assertNear(volumeWithin(skin, KNEE, 0.15) / exact, 1, 5e-4);
});

test('the rest pose returns the input, relaxed or not', async () => {
  for (const posed of [leg.rest, await leg.pose({ shin: [0, 0, 0, -2] }, true), await leg.pose(null)]) {
    assert.deepEqual(posed.indices, skin.indices);
    assertNear(posed.positions, skin.positions, 1e-6);
  }
});

test('bones turn rigidly about their joints, each after its parent, and take the flesh along', async () => {
  await leg.pose({});
  const [shin, vein] = [await leg.surface('shin'), await leg.surface('vein')];
  // The shin swings to +x about the knee; then the whole leg turns +x to -z.
  const expected = ([x, y, z]) => [z, 0.4 + x, y - 0.4];
  for (const relax of [false, true]) {
    const posed = await leg.pose({ shin: turn(Z, 90), thigh: turn(Y, 90) }, relax);
    const pairs = [
      [shin, await leg.surface('shin'), 1],
      [vein, await leg.surface('vein'), 0.2],
      [leg.rest, posed, 0.2],
    ];
    for (const [before, after, below] of pairs)
      for (let i = 0; 3 * i < before.positions.length; i++)
        if (pointOf(before, i)[1] < below) assertNear(pointOf(after, i), expected(pointOf(before, i)), 2e-6);
  }
});

test('an organ stays under the skin of a relaxed knee', async () => {
  const posed = await leg.pose({ shin: turn(Z, -90) }, true);
  const vein = await leg.surface('vein');
  for (let i = 0; 3 * i < vein.positions.length; i += 5)
    assert.ok(volumeWithin(posed, pointOf(vein, i), 0.001) > 4e-9, `vertex ${i}`);
});

for (const [name, form] of Object.entries({
  'a limb': {},
  'a coarse skin': { rings: 8 },
  'thin flesh over bones that touch': { radius: 0.04, bone: 0.03, gap: 0 },
  'a skin with open ends': { capped: false },
}))
  test(`relaxing restores the volume of ${name}`, async () => {
    const patient = await placePatient(world, limb(form).zip, 15_000);
    for (const shin of [turn(Z, 90), turn([0.6, 0.48, 0.64], 120)]) {
      const [skinned, relaxed] = [await patient.pose({ shin }), await patient.pose({ shin }, true)];
      assert.ok(largestMove(skinned, relaxed) > 0.001);
      assertNear(keptNear(KNEE, relaxed, patient.rest), 1, 0.01);
      if (form.capped !== false) assertNear(volumeOf(relaxed) / volumeOf(patient.rest), 1, 0.001);
    }
  });

test('a leg leaves the one a millimetre away alone', async () => {
  const patient = await placePatient(world, trousers(0.001), 14_000);
  for (const relax of [false, true]) {
    const posed = await patient.pose({ left: turn(X, 70) }, relax);
    assert.ok(largestMove(patient.rest, posed, ([x, y]) => x > 0 && y < 0.475) < 1e-6);
    assert.ok(largestMove(patient.rest, posed, ([x, y]) => x < 0 && y < 0.1) > 0.5);
  }
});

test('the surface is in world axes, and faces outwards when mirrored', async () => {
  const placed = await placePatient(world, zip, 1000, {
    position: [9000, 2, 3],
    rotation: turn(Z, 90),
    scale: [-2, 1, 1],
  });
  const [x, y, z] = pointOf(skin, 30);
  assert.ok(between(pointOf(placed.rest, 30), [9000 - y, 2 - 2 * x, 3 + z]) < 1e-5);
  assertNear(volumeOf(placed.rest) / volumeOf(skin), 2, 1e-4);
});

test(
  'the real body keeps its volume at a knee and an elbow, and its other leg still',
  needs(sharedData('anatomy/body')),
  async () => {
    const body = await placePatient(world, realBodyZip());
    const relaxed = await body.pose({ tibia_r: turn(Z, -90), ulna_l: turn(Y, -90) }, true);
    for (const { name, joint } of body.asset.patient.bones)
      if (name === 'tibia_r' || name === 'ulna_l') assertNear(keptNear(joint, relaxed, body.rest), 1, 0.02);
    assertNear(volumeOf(relaxed) / volumeOf(body.rest), 1, 0.005);
    const groin = 0.77;
    for (const relax of [false, true]) {
      const raised = await body.pose({ femur_r: turn(Z, 80) }, relax);
      assert.ok(largestMove(body.rest, raised, ([, y, z]) => y < groin && z < 0) < 1e-6);
    }
  },
);

test('relaxing does not fling an organ that lies outside the skin', async () => {
  const stray = await placePatient(world, limb({ veinAt: 0.2 }).zip, 20_000);
  const pose = { shin: turn(X, 90) };
  await stray.pose(pose, false);
  const skinned = await stray.surface('vein');
  await stray.pose(pose, true);
  assert.ok(largestMove(skinned, await stray.surface('vein')) < 0.01);
});
