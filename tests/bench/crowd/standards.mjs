// The standard tests, and two-way flow.
import { walk } from './engine.mjs';
import { closestApproach, flowOf, laneOrder, wallCrossings } from './measures.mjs';
import { area, street } from './scenes.mjs';

/** Walks a scene, and says whether all arrived and how often a wall was met. */
export function trial(scene, options) {
  const run = walk(scene, options);
  return { ...run, allArrived: run.arrived === run.count, crossings: wallCrossings(run.tracks, scene.walls) };
}

/** The measured two-way run: 4.07 people a second in 4 m. Lanes are judged in the middle 10 m. */
export function twoWays(count, options) {
  const run = trial(street({ count, rate: 4.07, width: 4, ways: 2 }), options);
  const { flow, frames } = flowOf(run.tracks);
  return {
    ...run,
    flow,
    closest: closestApproach(run.tracks),
    ...laneOrder(run.tracks, area(-5, 5, -2, 2), frames),
  };
}
