// The standard tests, and two-way flow.
import { walk } from './engine.mjs';
import { closestApproach, flowOf, laneOrder, wallCrossings } from './measures.mjs';
import { area, street } from './scenes.mjs';

/** Walks a scene, and says whether all arrived and how often a wall was met. */
export function trial(scene, options) {
  const run = walk(scene, options);
  return { ...run, allArrived: run.arrived === run.count, crossings: wallCrossings(run.tracks, scene.walls) };
}

/** Lanes are judged in the middle 10 m of a corridor 4 m wide. */
export const lanesOf = (tracks) => laneOrder(tracks, area(-5, 5, -2, 2), flowOf(tracks).frames);

/** The measured two-way run: 4.07 people a second in 4 m. */
export function twoWays(count, options) {
  const run = trial(street({ count, rate: 4.07, width: 4, ways: 2 }), options);
  return { ...run, closest: closestApproach(run.tracks), ...lanesOf(run.tracks) };
}
