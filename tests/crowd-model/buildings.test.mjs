// A little of what `tests/bench/run crowd-api` runs in full.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FLOW_TOLERANCE, measure, RUNS } from '../bench/crowd/measured.mjs';
import { flowOf, straightLine, wallCrossings } from '../bench/crowd/measures.mjs';
import { room, tower } from '../bench/crowd/scenes.mjs';
import { GAME_LEVEL, OFFICE, walkBuilding, walkServed } from '../bench/crowd/served.mjs';
import { assertBetween, assertNear } from '../support/asserts.mjs';
import { needs } from '../support/paths.mjs';
import { fileServer } from '../support/server.mjs';

const server = await fileServer();

function assertAllGotThrough({ count, arrived, crossings }) {
  assert.deepEqual({ arrived, crossings }, { arrived: count, crossings: 0 });
}

async function tracksThrough(scene, options) {
  const run = await walkServed(server, scene, options);
  assertAllGotThrough({ ...run, crossings: wallCrossings(run.tracks, scene.walls) });
  return run.tracks;
}

test('an imported corridor flows as measured', async () => {
  const run = RUNS.find(({ width }) => width === 0.7);
  const { flow } = measure(run, await tracksThrough(run.scene, { imported: true }));
  assertNear(flow, run.flow, FLOW_TOLERANCE * run.flow);
});

test('flow grows evenly with the width of a door between boxes', async () => {
  const points = [];
  for (const door of [0.6, 1, 1.6, 2.5])
    points.push([door, flowOf(await tracksThrough(room({ count: 80, door, width: 7, length: 5 }))).flow]);
  const { slope, worst } = straightLine(points);
  assertBetween(slope, 1.4, 2.1);
  assertBetween(worst, 0, 0.1);
});

test('three storeys empty down one stairwell', async () => {
  const tracks = await tracksThrough(tower({ count: 45, storeys: 3 }), { imported: true });
  assert.deepEqual(new Set(tracks.map(({ y }) => y[0] - y.at(-1))), new Set([3.06, 6.12, 9.18]));
});

test('a crowd finds its way out of the Willow Garage office', needs(OFFICE.file), async () => {
  assertAllGotThrough(await walkBuilding(server, OFFICE, 80));
});

test('a crowd comes together from the storeys of a game level', needs(GAME_LEVEL.file), async () => {
  const run = await walkBuilding(server, GAME_LEVEL, 40);
  assertAllGotThrough(run);
  const climbs = run.tracks.map(({ y }) => y.at(-1) - y[0]);
  assert.ok(Math.max(...climbs) > 2.5 && Math.min(...climbs) < -1);
});
