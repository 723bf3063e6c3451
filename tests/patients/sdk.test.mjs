import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { realBodyZip } from '../import/support/patient.mjs';
import { newPhysics, sdk } from '../sdk/sdk.mjs';
import { assertNear } from '../support/asserts.mjs';
import { needs, sharedData } from '../support/paths.mjs';
import { fileServer } from '../support/server.mjs';
import { limb, placePatient } from './support/bodies.mjs';
import { between, turn } from './support/measures.mjs';

const server = await fileServer();
const world = await server.world({ spawn: [5, 0, 5] });
const client = new sdk.Footfall(server.url, server.token).world(world.name);
const patients = new sdk.Patients(client);
const leg = await placePatient(world, limb().zip, 8000, { position: [0, 1, 0] });

function assertWeights({ tissues }) {
  for (const { weights, bones, bone } of tissues)
    for (let i = 0; i < weights.length; i += 4) {
      const own = weights.subarray(i, i + 4);
      assert.ok(Math.min(...own) >= 0 && Math.abs(own.reduce((a, b) => a + b) - 1) < 1e-6);
      assert.ok(bone < 0 || (bones[i] === bone && own[0] === 1));
    }
}

test('the SDK skins every tissue as the server does', async () => {
  const rig = await patients.rig(leg.asset.id);
  assertWeights(rig);
  assertNear(rig.bones[1].tip, [0, 0.02, 0], 0.005);
  const pose = { thigh: [0.3, -0.5, 0.1, -0.8], shin: [1, 2, 3, -1] };
  await patients.setPose(leg.object.id, pose);
  const served = await patients.vertices(leg.object.id, rig);
  for (const [i, tissue] of rig.tissues.entries()) {
    const skinned = new Float32Array(tissue.positions.length);
    sdk.skinTissue(tissue, sdk.dualQuaternions(rig.bones, pose), skinned);
    assertNear([...skinned], [...served[i]], 1e-6);
  }
});

test('a client predicts against each new pose', async (t) => {
  const physics = await newPhysics();
  const session = await client.join({ name: 'Nurse', physics });
  t.after(() => session.close());
  const way = [[0.05, 1.45, 1], [0.05, 1.45, -1], 0.02, 0.04];
  for (const [degrees, relax] of [
    [0, false],
    [90, false],
    [90, true],
    [-90, false],
  ]) {
    await patients.setPose(leg.object.id, { shin: turn([0, 0, 1], degrees) }, { relax });
    const { version } = await world.get(`${leg.path}/map`);
    await session.until(() => sdk.mapOf(session.maps, leg.object)?.version === version, 30_000);
    assert.equal(physics.complete, true);
    assertNear(physics.sweep(...way), (await world.sweep(...way)).distance, 1e-6);
  }
  await world.delete(leg.path);
  await session.until(() => !sdk.mapOf(session.maps, leg.object), 30_000);
});

test(
  'the real body reaches for things and follows clips',
  needs(sharedData('anatomy/body'), sharedData('mocap')),
  async () => {
    const asset = await client.upload('body.zip', realBodyZip(), { tetrahedra: 10_000 });
    const rig = await patients.rig(asset.id);
    const { bones } = rig;
    const jointIn = (pose, name) =>
      sdk.placeBones(bones, pose)[bones.findIndex((bone) => bone.name === name)].joint;
    assertWeights(rig);
    const ends = sdk.limbEnds(bones);
    assert.deepEqual(ends.map((end) => bones[end].name).sort(), ['hand_l', 'hand_r', 'talus_l', 'talus_r']);

    // The body faces +x: a knee comes forward, and an elbow goes back.
    for (const [end, middle, target, forward] of [
      ['talus_l', 'tibia_l', [0, 0.35, -0.08], 1],
      ['hand_r', 'ulna_r', [-0.04, 1.4, 0.5], -1],
    ]) {
      const bone = bones.findIndex(({ name }) => name === end);
      const pose = sdk.reach(bones, {}, bone, target);
      assert.ok(between(jointIn(pose, end), target) < 1e-6);
      assert.ok(forward * (jointIn(pose, middle)[0] - target[0]) > 0.15);
      const stretched = sdk.reach(bones, pose, bone, [50, 1, 0]);
      assert.ok(jointIn(stretched, end)[0] > 0.45);
    }

    for (const name of ['02_01.bvh', '02_02.bvh']) {
      const clip = await world.post(
        `/walks?name=${name}&active=false`,
        readFileSync(sharedData('mocap', name)),
      );
      const motion = await world.get(`/walks/${clip.id}/frames?first=10&count=150`);
      const poses = motion.frames.map((_, frame) => sdk.poseFromClip(bones, motion, frame));
      const strides = poses.map((pose) => jointIn(pose, 'talus_l')[0] - jointIn(pose, 'talus_r')[0]);
      assert.ok(Math.max(...strides) > 0.4 && Math.min(...strides) < -0.4, name);
      for (const pose of poses) {
        assert.ok(jointIn(pose, 'hand_l')[1] < 1.15 && jointIn(pose, 'hand_l')[2] < 0, name);
        assert.ok(
          jointIn(pose, 'tibia_r')[0] >
            (jointIn(pose, 'femur_r')[0] + jointIn(pose, 'talus_r')[0]) / 2 - 0.02,
          name,
        );
      }
    }
  },
);
