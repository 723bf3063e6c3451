import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { sdk } from '../sdk/sdk.mjs';
import { assertBetween, assertNear } from '../support/asserts.mjs';
import { needs, sharedData } from '../support/paths.mjs';
import { assertProblem } from '../support/rest.mjs';
import { fileServer } from '../support/server.mjs';
import { SECONDS, STRIDE, walkClip } from './clips.mjs';

const server = await fileServer();
const world = await server.world();
const walks = new sdk.Walks(new sdk.Footfall(server.url, server.token).world(world.name));
const upload = (text, options) => walks.upload('clip.bvh', Buffer.from(text), options);
const distance = (a, b) => Math.hypot(...a.map((value, i) => value - b[i]));

/** On the spot, facing -Z, on the floor, starting with the left foot ahead, and with no seam. */
async function assertNormalised(clip) {
  const cycle = await walks.cycle(clip.id);
  const { left, right } = cycle.landmarks;
  const frames = cycle.frames.map((_, frame) => sdk.jointPlaces(cycle, frame).positions);
  const [first] = frames;
  assertNear(
    distance(first[left.hip], first[left.knee]) + distance(first[left.knee], first[left.ankle]),
    0.84,
    0.03,
  );
  assert.ok(first[left.hip][0] < first[right.hip][0] && first[left.shoulder][0] < first[right.shoulder][0]);
  assert.ok(first[left.ankle][2] < first[right.ankle][2] - 0.3);
  for (const [root] of frames) assertNear([root[0], root[2]], [0, 0], 0.08);
  assertNear(
    Math.min(...frames.flatMap((places) => [places[left.ankle][1], places[right.ankle][1]])),
    0.08,
    0.002,
  );
  const moves = frames.map((places, i) =>
    Math.max(...places.map((place, joint) => distance(place, frames.at(i - 1)[joint]))),
  );
  assert.ok(Math.max(...moves) < 3 * [...moves].sort((a, b) => a - b)[16], `The loop jumps: ${moves}`);
  return cycle;
}

test('a walk is scaled, straightened, centred and looped, whatever its unit, axes and heading', async () => {
  for (const form of [
    {},
    { heading: Math.PI / 2, unit: 0.01 },
    { heading: -2.4, unit: 0.0254, zUp: true, rate: 30 },
    { strides: 1, heading: 1 },
  ]) {
    const clip = await upload(walkClip(form));
    assert.deepEqual(clip.warnings, [], JSON.stringify(form));
    assertNear(
      [clip.walk.stride, clip.walk.seconds, clip.walk.heading],
      [STRIDE, SECONDS, form.heading ?? 0],
      0.02,
    );
    assertNear(clip.walk.scale / (form.unit ?? 1), 1);
    const sway = (await assertNormalised(clip)).frames.map(({ position }) => position[0]);
    assertNear(Math.max(...sway) - Math.min(...sway), 0.04, 0.005);
  }
});

test('a walk on the spot takes its stride from its feet', async () => {
  const clip = await upload(walkClip({ travel: 0, heading: 0.7 }));
  assertNear(clip.walk.heading, 0.7, 0.02);
  assertBetween(clip.walk.stride, 1, 1.7);
  await assertNormalised(clip);
});

test('captured walks and a run give their known speeds', needs(sharedData('mocap')), async () => {
  for (const [file, speed] of Object.entries({ '02_01': 1.25, '02_02': 1.63, run: 2.59 })) {
    const clip = await upload(fs.readFileSync(sharedData('mocap', `${file}.bvh`)));
    assertNear(clip.walk.speed / clip.walk.scale, speed / 0.056444, 0.1 * (speed / 0.056444));
    const { joints, landmarks } = await assertNormalised(clip);
    assert.deepEqual(
      ['hip', 'knee', 'ankle', 'shoulder', 'elbow', 'wrist'].map((mark) => joints[landmarks.left[mark]].name),
      ['UpLeg', 'Leg', 'Foot', 'Arm', 'ForeArm', 'Hand'].map((name) => `Left${name}`),
    );
  }
  assert.equal((await upload(fs.readFileSync(sharedData('mocap', 'idle.bvh')))).walk, null);
});

test('a clip reads the same however it was saved', async () => {
  const text = walkClip();
  const { walk } = await upload(text);
  const wide = Buffer.from(`\ufeff${text}`, 'utf16le');
  const forms = [
    `\ufeff${text}`,
    wide,
    Buffer.from(wide).swap16(),
    text.replaceAll('\n', '\r\n\r\n'),
    text.replaceAll('\n', '\r'),
    text.replaceAll('.', ',').replaceAll(' ', '\t'),
    text.toLowerCase().replaceAll('\n{', ' {').trim(),
  ];
  for (const form of forms) assert.deepEqual((await upload(form)).walk, walk);
  assert.match(
    (await upload(text.replace(/Frames: \d+/, 'Frames: 5'))).warnings[0],
    /declares 5 frames but holds 199/,
  );
});

test('a damaged clip is refused with its line', async () => {
  const text = walkClip();
  const faults = [
    ['', /no BVH file/],
    ['glTF\x02\0\0\0', /no BVH file/],
    [text.slice(0, 300), /cut short/],
    [text.slice(0, -30), /Line \d+ .* numbers, but the skeleton has 46 channels.*cut short/],
    [text.replace('Xrotation', 'Wrotation'), /Line 9 .*`Wrotation`/],
    [text.replace(/Frame Time: .*/, 'Frame Time: 0'), /frame time/],
    [text.replace('0.95000', 'nan'), /`nan` where a number/],
    [`HIERARCHY\nROOT a\n{\n${'JOINT b\n{\n'.repeat(600)}`, /limit of 512 joints/],
  ];
  for (const [bytes, detail] of faults)
    assertProblem(await world.request('POST', '/walks', Buffer.from(bytes)), 422, detail);
  assertProblem(await world.request('POST', '/walks', Buffer.alloc((16 << 20) + 1)), 413, /16 MiB/);
});

test('any motion is kept with its raw frames, but only a forward walk drives figures', async () => {
  for (const [form, reason] of [
    [{ swing: 0, travel: 0 }, /no whole stride/],
    [{ travel: -1 }, /backwards/],
  ]) {
    const clip = await upload(walkClip(form));
    assert.deepEqual([clip.walk, clip.active], [null, false]);
    assert.match(clip.warnings[0], reason);
    await assert.rejects(upload(walkClip(form), { active: true }), reason);
    await assert.rejects(walks.setActive(clip.id, true), /is no walk/);
  }
  const { id } = await upload(walkClip({ unit: 0.01, rate: 400 }), { active: false });
  const motion = await walks.allFrames(id);
  assert.deepEqual(
    [motion.frames.length, motion.joints[1].name, motion.joints[2].offset],
    [1321, 'R 1', [0, -42, 0]],
  );
  assertNear(motion.frames[1320].position, [500 + 2 * Math.sin(6.6 * Math.PI), 95, -300 - 140 * 3.3]);
  assertNear(motion.frames[0].rotations[0], [0, 1, 0, 0]);
});

test('one clip at a time is active, and everyone is told which', async () => {
  const own = await server.world();
  const visitor = await own.as('visitor');
  const avatar = await visitor.join();
  const post = (query = '') => own.post(`/walks${query}`, Buffer.from(walkClip()));
  const [first, second, unused] = [await post(), await post(), await post('?active=false')];
  assert.deepEqual(
    (await visitor.list('/walks?limit=2')).map(({ active }) => active),
    [false, true, false],
  );
  assertProblem(await visitor.request('DELETE', `/walks/${first.id}`), 403);
  await own.patch(`/walks/${first.id}`, { active: true });
  await own.delete(`/walks/${unused.id}`);
  await own.delete(`/walks/${first.id}`);
  assertProblem(await own.request('GET', `/walks/${first.id}/cycle`), 404);
  await avatar.catchUp();
  assert.deepEqual(
    avatar.received('walk').map(({ id }) => id),
    [first.id, second.id, first.id, null],
  );
  avatar.socket.close();
});
