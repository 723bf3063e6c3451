import { existsSync } from 'node:fs';

import { BUILDINGS, planRoutes, walkRoutes } from '../routes/buildings.mjs';
import { startServer } from '../support/server.mjs';
import { readOptions } from './support/options.mjs';
import { fixed, printTable, say, sum, verdict } from './support/table.mjs';

const options = readOptions('How long ghosts hold avatars, with the trigger `instant`', {
  routes: [8, 'in each building'],
  metres: [100, 'the longest route'],
});
const MOST_TICKS = 6;
const CASES = {
  exact: { collider: 'exact', run: true },
  'learned, no scouts, walking': { collider: 'learned', refinement: { scouts: false }, run: false },
  'learned, no scouts, running': { collider: 'learned', refinement: { scouts: false }, run: true },
  'learned, while scouting, running': { collider: 'learned', run: true },
};

const server = await startServer();
const rows = [];
for (const building of BUILDINGS) {
  if (!existsSync(building.file)) {
    say(`Skipped: ${building.file} is absent.`);
    continue;
  }
  const plan = await planRoutes(server, building, { count: options.routes, metres: options.metres });
  const heights = plan.routes.flat().map((position) => position[1]);
  say(
    `${building.name}: ${plan.places} places, from ${fixed(Math.min(...heights), 1)} to ${fixed(Math.max(...heights), 1)} m high`,
  );
  for (const [name, settings] of Object.entries(CASES)) {
    const walks = await walkRoutes(server, building, plan, settings);
    const longest = Math.max(...walks.map((walk) => walk.longestHold));
    rows.push({
      Model: building.name,
      Case: name,
      Metres: fixed(sum(plan.routes.map((route) => route.length - 1)) * building.cell),
      Arrived: `${walks.filter((walk) => walk.arrived).length} of ${walks.length}`,
      Ghosts: sum(walks.map((walk) => walk.ghosts)),
      Holds: sum(walks.map((walk) => walk.holds)),
      'Longest, ticks': fixed(longest, 1),
      Result: verdict(longest <= MOST_TICKS && walks.every((walk) => walk.arrived)),
    });
  }
}
await server.stop();
printTable(
  'Routes',
  rows,
  'Each route starts on a map of one box. A hold is the distance lost against the same inputs on the real triangles, in ticks of movement.',
);
