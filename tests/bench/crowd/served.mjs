// Runs scenes and buildings in a server, with the public routes alone.
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { stepSeconds, trajectories } from '../../crowds/support.mjs';
import { box, merge } from '../../support/models.mjs';
import { sharedData } from '../../support/paths.mjs';
import { sum } from '../support/table.mjs';

const SWEEPS_A_REQUEST = 5000;

const asBox = ({ min, max }) => ({
  shape: { box: max.map((high, axis) => high - min[axis]) },
  position: max.map((high, axis) => (high + min[axis]) / 2),
});

async function runCrowds(world, { crowds, seconds: most }, seed) {
  const ids = [];
  for (const [index, crowd] of crowds.entries())
    ids.push((await world.post('/crowds', { ...crowd, seed: seed + 1000 * index })).id);
  let states;
  const total = (name) => sum(states.map((state) => state[name]));
  const seconds = () => Math.max(...states.map((state) => state.seconds));
  do {
    await stepSeconds(world, 20);
    states = await Promise.all(ids.map((id) => world.get(`/crowds/${id}`)));
  } while (total('arrived') < total('count') && seconds() < most);
  const tracks = [];
  for (const [crowd, id] of ids.entries())
    for (const [person, rows] of await trajectories(world, { id })) {
      const [x, y, z] = ['x', 'y', 'z'].map((axis) => rows.map((row) => row[axis]));
      tracks.push({ crowd, index: person - 1, start: rows[0].frame, x, y, z });
    }
  return { tracks, count: total('count'), arrived: total('arrived'), seconds: seconds() };
}

/** As `walk`. The walls are box objects on the ground, or else one model that has its own floor. */
export async function walkServed(server, scene, { seed = 1, imported = false } = {}) {
  const world = await server.world({ paused: true, ground: !imported });
  const solids = [{ min: [-60, -0.2, -20], max: [60, 0, 20] }, ...scene.walls];
  if (imported) await world.place(merge(...solids.map(({ min, max }) => box(min, max))));
  else await world.post('/objects', scene.walls.map(asBox));
  const run = await runCrowds(world, scene, seed);
  await world.delete('');
  return run;
}

export const OFFICE = {
  file: sharedData('models/willowgarage/meshes/willowgarage_visual.dae'),
  ground: true,
  from: { min: [8, 0, -40], max: [45, 2, -3] },
  to: { min: [62, 0, -25], max: [65, 2, -20] },
};

export const GAME_LEVEL = {
  file: sharedData('models/zdm2.glb'),
  ground: false,
  from: { min: [-30, -12, -28], max: [40, 20, 28] },
  to: { min: [-2, -4, -2], max: [4, -2, 4] },
};

/** `crossings` counts the moves in which a waist, swept against the real triangles, meets one. */
export async function walkBuilding(server, { file, ground, from, to }, count, seed = 1) {
  const world = await server.world({ paused: true, ground });
  const asset = await world.upload(basename(file), readFileSync(file));
  await world.post('/objects', { asset: asset.id, collider: 'exact' });
  const run = await runCrowds(world, { crowds: [{ count, from, to }], seconds: 200 + count }, seed);
  const sweeps = run.tracks.flatMap(({ x, y, z }) => {
    const waist = (at) => [x[at], y[at] + 0.75, z[at]];
    return x.slice(1).map((_, at) => ({ from: waist(at), to: waist(at + 1), radius: 0.08, height: 0.4 }));
  });
  let crossings = 0;
  for (let first = 0; first < sweeps.length; first += SWEEPS_A_REQUEST) {
    const { results } = await world.post('/sweeps', {
      sweeps: sweeps.slice(first, first + SWEEPS_A_REQUEST),
    });
    crossings += results.filter((result) => result.hit).length;
  }
  await world.delete('');
  return { ...run, crossings };
}
