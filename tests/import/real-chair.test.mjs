// Real models as rigid bodies, and through `footfall refine`.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import validator from 'gltf-validator';
import { footfall, needs, scratchFolder, sharedData } from '../support/paths.mjs';
import { fileServer } from '../support/server.mjs';

const chair = sharedData('models/props/chair/plastic_monobloc_chair_01_1k.gltf');
const server = await fileServer();

test('a dropped chair stands on its legs, and a ball rolls under it', needs(chair), async () => {
  const document = JSON.parse(readFileSync(chair));
  for (const buffer of document.buffers) {
    buffer.uri = `data:application/octet-stream;base64,${readFileSync(join(dirname(chair), buffer.uri), 'base64')}`;
  }
  const world = await server.world({ paused: true });
  const asset = await world.upload('chair.gltf', Buffer.from(JSON.stringify(document)));
  const { id } = await world.post('/objects', {
    asset: asset.id,
    body: 'dynamic',
    mass: 3,
    position: [0, 0.2, 0],
  });
  await world.post('/step', { ticks: 240 });
  const { position, rotation, asleep } = await world.get(`/objects/${id}`);
  assert.ok(
    asleep && Math.abs(position[1]) < 0.02 && Math.abs(rotation[3]) > 0.999,
    `${position}; ${rotation}`,
  );
  const ball = await world.post('/objects', {
    shape: { sphere: 0.08 },
    body: 'dynamic',
    position: [0, 0.08, 1],
    velocity: [0, 0, -3],
  });
  await world.post('/step', { ticks: 90 });
  assert.ok((await world.get(`/objects/${ball.id}`)).position[2] < -1);
});

test('`footfall refine` reads the files beside a .gltf, and writes a valid map', needs(chair), async () => {
  const output = join(scratchFolder(), 'map.glb');
  const { status, stdout, stderr } = spawnSync(footfall, ['refine', chair, '-o', output], {
    encoding: 'utf8',
  });
  assert.equal(status, 0, stderr);
  assert.match(stderr, /scouting \[#+\] 100%/);
  assert.doesNotMatch(stderr, /warning/);
  const glb = readFileSync(output);
  assert.equal((await validator.validateBytes(new Uint8Array(glb))).issues.numErrors, 0);
  const { shapes } = JSON.parse(glb.subarray(20, 20 + glb.readUInt32LE(12))).extensions.OMI_physics_shape;
  assert.deepEqual([...new Set(shapes.map((shape) => shape.type))].sort(), ['box', 'convex', 'trimesh']);
  assert.match(stdout, new RegExp(`${shapes.length - 1} boxes .* 3356 triangles`));
});
