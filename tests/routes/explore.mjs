// Finds routes through a model by walking it with the server's own step, on its exact triangles.
import WebSocket from 'ws';
import { newPhysics, sdk } from '../sdk/sdk.mjs';

const HEADINGS = [
  [1, 0],
  [-1, 0],
  [0, 1],
  [0, -1],
];
const STRIDE = 2 / 60;

export const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);

/** The physics of a world whose one object is `exact`. */
export async function physicsOf(world, object) {
  const physics = await newPhysics();
  physics.setWorld(await world.get());
  physics.setObject(object);
  const socket = new WebSocket(world.streamUrl, sdk.BINARY_PROTOCOL);
  const parts = new sdk.MapAssembler();
  socket.on('open', () =>
    socket.send(JSON.stringify({ type: 'join', token: world.token, name: 'Surveyor' })),
  );
  const { asset, kind, patch } = await new Promise((resolve, reject) => {
    socket.on('close', reject).on('message', (bytes, isBinary) => {
      const map = isBinary && bytes[0] === sdk.FrameType.mapPart && parts.add(bytes);
      if (map) resolve(map);
    });
  });
  socket.close();
  physics.applyPatch(asset, kind, patch);
  return physics;
}

/** Walks one cell on, and gives the state there if it arrived without leaving the ground. */
function walkOneCell(physics, from, [x, z], cell) {
  const ticks = Math.ceil(cell / STRIDE);
  const share = cell / (ticks * STRIDE);
  let state = from;
  for (let tick = 0; tick < ticks && state.grounded; tick++) {
    state = physics.step(state, { move: [x * share, z * share], run: false, jump: false });
  }
  const off = Math.hypot(
    state.position[0] - from.position[0] - x * cell,
    state.position[2] - from.position[2] - z * cell,
  );
  return state.grounded && off < 0.02 ? state : undefined;
}

/** Every place within `mostMetres` of walking from `start`, each with the one before it on the way. */
export function explore(physics, start, mostMetres, cell) {
  const keyOf = ([x, y, z]) =>
    [(x - start.position[0]) / cell, y, (z - start.position[2]) / cell].map(Math.round).join();
  const places = [{ state: start, metres: 0 }];
  const seen = new Set([keyOf(start.position)]);
  for (const place of places) {
    for (const heading of place.metres < mostMetres ? HEADINGS : []) {
      const state = walkOneCell(physics, place.state, heading, cell);
      if (!state || seen.has(keyOf(state.position))) continue;
      seen.add(keyOf(state.position));
      places.push({ state, metres: place.metres + cell, before: place });
    }
  }
  return places;
}

/** Routes to the place farthest above or below the start, and then each to the place farthest from all those chosen. */
export function chooseRoutes(places, count) {
  const best = (score) =>
    places.reduce((a, b) => (score(b.state.position) > score(a.state.position) ? b : a));
  const goals = [best((position) => Math.abs(position[1] - places[0].state.position[1]))];
  while (goals.length < count) {
    goals.push(
      best((position) =>
        Math.min(...[places[0], ...goals].map((goal) => apart(goal.state.position, position))),
      ),
    );
  }
  return goals.map((goal) => {
    const route = [];
    for (let place = goal; place; place = place.before) route.unshift(place.state.position);
    return route;
  });
}
