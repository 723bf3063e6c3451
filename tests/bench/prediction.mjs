import { setTimeout as sleep } from 'node:timers/promises';
import { buildCourse, COURSE_START, playCourse } from '../network/course.mjs';
import { startProxy } from '../network/proxy.mjs';
import { distance, newWorld, seeded } from '../network/support.mjs';
import { newPhysics, sdk } from '../sdk/sdk.mjs';
import { startServer } from '../support/server.mjs';
import { readOptions } from './support/options.mjs';
import { fixed, percent, printTable, quantile, verdict } from './support/table.mjs';

const options = readOptions('Prediction on a bad link', {
  seconds: [60, 'of play'],
  seed: [1, 'for the jitter and the player'],
});
const LINKS = [
  { name: '150 ± 30 ms a round trip', each: 75, spread: 15, frameMs: 16 },
  { name: '150 ± 30 ms each way', each: 150, spread: 30, frameMs: 16 },
  { name: '150 ± 30 ms each way, 10 frames a second', each: 150, spread: 30, frameMs: 100 },
];
const PRESSES = 10;

/** How many presses of a key, each from rest, moved the avatar on the frame that first saw them. */
async function pressKeys(session, frameMs) {
  let moved = 0;
  const frame = async (move) => {
    await sleep(frameMs);
    return session.frame(performance.now(), { move }).position;
  };
  for (let press = 0; press < PRESSES; press++) {
    for (let rest = 0; rest < 200; rest += frameMs) await frame([0, 0]);
    const before = await frame([0, 0]);
    if (distance(before, await frame([press % 2 ? -1 : 1, 0])) > 0.01) moved++;
  }
  return moved;
}

async function measure(server, { name, each, spread, frameMs }) {
  const world = await newWorld(server, { ground: false, spawn: COURSE_START });
  const object = await buildCourse(world);
  const { version } = await world.map(object.id);
  const jitter = seeded(options.seed);
  const proxy = await startProxy(server.url, { delay: () => each + spread * (2 * jitter() - 1) });
  const session = await new sdk.Footfall(proxy.url, server.token)
    .world(world.name)
    .join({ name: 'Player', physics: await newPhysics() });
  await session.until(
    () =>
      session.maps.get(object.asset) && session.you.grounded && session.frame(performance.now()).predicted,
  );
  const corrections = [];
  session.on('correction', (metres) => corrections.push(metres));
  const moved = await pressKeys(session, frameMs);
  const end = performance.now() + 1000 * options.seconds;
  const tally = await playCourse(session, {
    random: seeded(options.seed),
    frameMs,
    done: () => performance.now() > end,
  });
  const small = corrections.filter((metres) => metres < 0.01).length / corrections.length;
  const row = {
    Link: name,
    'Round trip ms': fixed(session.roundTripMs),
    'Keys shown next frame': `${moved} of ${PRESSES}`,
    'Walked m': fixed(tally.walked),
    'Climbed m': fixed(tally.climbed),
    'Map versions meanwhile': (await world.map(object.id)).version - version,
    'States checked': corrections.length,
    'Not exact': session.corrections.corrections,
    'Under 1 cm': percent(small, 2),
    'p99 mm': fixed(1000 * quantile(corrections, 0.99), 3),
    'Largest mm': fixed(1000 * session.corrections.largest, 3),
    'Target of 99%': verdict(small >= 0.99 && moved === PRESSES),
  };
  session.close();
  proxy.close();
  return row;
}

const server = await startServer();
const rows = await Promise.all(LINKS.map((link) => measure(server, link)));
await server.stop();
printTable(
  `${options.seconds} s on a settled learned map`,
  rows,
  'The player runs, walks and jumps up and down ten stairs, through an arch and along a slanted wall, alone in the world. ' +
    'A correction is how far a state moves the predicted position, counted for every state that arrives while inputs are in flight.',
);
