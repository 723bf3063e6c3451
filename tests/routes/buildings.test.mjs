import assert from 'node:assert/strict';

import { test } from 'node:test';
import { needs } from '../support/paths.mjs';
import { fileServer } from '../support/server.mjs';
import { BUILDINGS, planRoutes, walkRoutes } from './buildings.mjs';

const server = await fileServer();

for (const building of BUILDINGS) {
  test(
    `avatars get as far in ${building.name} on a learned map as on its triangles`,
    needs(building.file),
    async () => {
      const plan = await planRoutes(server, building, { count: 3, metres: 35 });
      const [steepest] = plan.routes;
      assert.ok(Math.abs(steepest.at(-1)[1] - steepest[0][1]) > building.climb, 'a route takes the stairs');
      const [exact, learned] = await Promise.all(
        ['exact', 'learned'].map((collider) =>
          walkRoutes(server, building, plan, { collider, refinement: { scouts: false }, run: true }),
        ),
      );
      assert.deepEqual(
        exact.map((walk) => walk.arrived),
        [true, true, true],
      );
      assert.deepEqual(
        learned.map((walk) => walk.arrived),
        [true, true, true],
      );
      assert.ok(learned.every((walk) => walk.pieces > 1));
    },
  );
}
