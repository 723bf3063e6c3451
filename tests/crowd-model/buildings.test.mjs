import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { runOut, trajectories } from '../crowds/support.mjs';
import { needs, sharedData } from '../support/paths.mjs';
import { fileServer } from '../support/server.mjs';

const server = await fileServer();

/** Walks a crowd through a model, and sweeps its waists along its tracks against the real triangles. */
async function walkThrough(file, ground, crowd) {
  const world = await server.world({ paused: true, ground });
  const asset = await world.upload(path.basename(file), fs.readFileSync(file));
  await world.post('/objects', { asset: asset.id, collider: 'exact' });
  const made = await world.post('/crowds', crowd);
  await runOut(world, made);
  const tracks = [...(await trajectories(world, made)).values()];
  const waist = ({ x, y, z }) => [x, y + 0.75, z];
  const sweeps = tracks.flatMap((rows) =>
    rows.slice(1).map((row, i) => ({ from: waist(rows[i]), to: waist(row), radius: 0.08, height: 0.4 })),
  );
  for (let first = 0; first < sweeps.length; first += 5000) {
    const { results } = await world.post('/sweeps', { sweeps: sweeps.slice(first, first + 5000) });
    assert.equal(results.filter((result) => result.hit).length, 0);
  }
  return tracks;
}

const office = sharedData('models/willowgarage/meshes/willowgarage_visual.dae');
test('a crowd finds its way out of the Willow Garage office', needs(office), async () => {
  const from = { min: [8, 0, -40], max: [45, 2, -3] };
  const tracks = await walkThrough(office, true, {
    count: 80,
    from,
    to: { min: [62, 0, -25], max: [65, 2, -20] },
  });
  assert.equal(tracks.length, 80);
});

const level = sharedData('models/zdm2.glb');
test('a crowd comes together from the storeys of a game level', needs(level), async () => {
  const from = { min: [-30, -12, -28], max: [40, 20, 28] };
  const tracks = await walkThrough(level, false, {
    count: 40,
    from,
    to: { min: [-2, -12, -2], max: [4, 5, 4] },
  });
  assert.ok(tracks.some((rows) => rows[0].y - rows.at(-1).y > 2.5));
});
