// A one-mesh course with stairs, a landing, an arch and a wall, and a player who runs round it.
import { setTimeout as sleep } from 'node:timers/promises';
import { arch, box, glb, merge, stairs } from '../support/models.mjs';
import { settled } from './support.mjs';

function placed({ positions, indices }, angle, [x, z]) {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const moved = positions.map((value, at) => {
    const [px, pz] = [positions[at - (at % 3)], positions[at - (at % 3) + 2]];
    return [x + cos * px + sin * pz, value, z - sin * px + cos * pz][at % 3];
  });
  return { positions: moved, indices };
}

export const COURSE_START = [0, 0.01, 1.5];
/** Up the stairs and down the far side, through the arch, and along the slanted wall. */
const ROUTE = [
  [0, -4],
  [0, -9.5],
  [4, -9],
  [4, -4],
  [5.5, 1],
  [0, 1.5],
];
export const COURSE_MESH = merge(
  box([-4, -0.3, -12], [9, 0, 4]),
  stairs({ width: 2 }),
  placed(stairs({ width: 2 }), Math.PI, [0, -8.6]),
  placed(arch(), 0.2, [4, -6]),
  placed(box([-0.1, 0, -1], [0.1, 2, 1]), -0.1, [4.9, -1.5]),
);

export async function buildCourse(world) {
  const asset = await world.upload('course.glb', glb(COURSE_MESH));
  const object = await world.addObject({ asset: asset.id });
  await settled(world, object);
  return object;
}

/** Draws frames until `done(tally)`, steering by what is drawn as a player would. */
export async function playCourse(session, { random, done, frameMs = 16 }) {
  const tally = { waypoints: 0, climbed: 0, highest: 0, walked: 0, frames: 0 };
  let { position } = session.frame(performance.now());
  while (!done(tally)) {
    await sleep(frameMs);
    const [x, z] = ROUTE[tally.waypoints % ROUTE.length];
    const [dx, dz] = [x - position[0], z - position[2]];
    if (Math.hypot(dx, dz) < 0.4) tally.waypoints++;
    const yaw = Math.atan2(-dx, -dz) + 0.4 * (random() - 0.5);
    const controls = {
      move: [-Math.sin(yaw), -Math.cos(yaw)],
      yaw,
      run: tally.waypoints % 5 < 3,
      jump: random() < 0.004,
    };
    const drawn = session.frame(performance.now(), controls);
    if (drawn.grounded) tally.climbed += Math.max(0, drawn.position[1] - position[1]);
    tally.highest = Math.max(tally.highest, drawn.position[1]);
    tally.walked += Math.hypot(drawn.position[0] - position[0], drawn.position[2] - position[2]);
    tally.frames++;
    position = drawn.position;
  }
  return tally;
}
