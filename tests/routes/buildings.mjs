// Two real buildings with stairs, each walked as one object.
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { sharedData } from '../support/paths.mjs';
import { chooseRoutes, explore, physicsOf } from './explore.mjs';
import { follow } from './follow.mjs';

const HOUSE = '/usr/share/assimp/models/IFC/AC14-FZK-Haus.ifc';

// The house's doors are modelled shut, so its routes start indoors. Its spiral stair has 1.6 m of headroom
// under the gallery, too little for an avatar, so the part below that and the part above are walked apart.
export const BUILDINGS = [
  { name: 'FZK house, downstairs', file: HOUSE, spawn: [9, 0.01, -2.5], cell: 0.1, climb: 0.5 },
  { name: 'FZK house, upstairs', file: HOUSE, spawn: [7.8, 1.65, -2.8], cell: 0.1, climb: 1 },
  { name: 'zdm2', file: sharedData('models/zdm2.glb'), spawn: [-2, -6, -8], cell: 0.25, climb: 3 },
];

async function build(server, { file, spawn }, collider, refinement) {
  const world = await server.world({ ground: false, spawn, refinement });
  const asset = await world.upload(basename(file), readFileSync(file));
  return { world, object: await world.post('/objects', { asset: asset.id, collider }) };
}

export async function planRoutes(server, building, { count, metres }) {
  const { world, object } = await build(server, building, 'exact');
  const physics = await physicsOf(world, object);
  const avatar = await world.join();
  await avatar.waitFor(() => avatar.state.you.grounded, 'the floor');
  const places = explore(physics, avatar.state.you, metres, building.cell);
  await world.delete();
  return { physics, places: places.length, routes: chooseRoutes(places, count) };
}

/** Each route has a world of its own, so that each starts from a single box. */
export function walkRoutes(server, building, { physics, routes }, { collider, refinement, run }) {
  return Promise.all(
    routes.map(async (route) => {
      const { world, object } = await build(server, building, collider, refinement);
      const avatar = await world.join();
      await avatar.waitFor(() => avatar.state.you.grounded, 'the floor');
      const result = await follow(avatar, route, physics, { run });
      const ghosts = (await world.list('/contacts?ghost=true&source=avatar')).length;
      const map = await world.get(`/objects/${object.id}/map`);
      await world.delete();
      return { ...result, ghosts, pieces: map.boxes + map.triangles };
    }),
  );
}
