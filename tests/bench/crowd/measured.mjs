// The runs that the model is fitted to. The figures were taken from trajectories recorded by
// Forschungszentrum Jülich (IAS-7) and published with PedPy (MIT licence); see docs/crowd-model.md.
import { densityAndSpeed, flowOf } from './measures.mjs';
import { bottleneck, corridor, filled, street } from './scenes.mjs';

export const FLOW_TOLERANCE = 0.15;
export const SPEED_TOLERANCE = 0.15;
/** Of people with nobody within a metre, over the four thinnest one-way runs. */
export const FREE_SPEED = 1.48;
export const FREE_SPEED_TOLERANCE = 0.03;

/** A gap so narrow feels how it lies on the engine's grid, so each seed lays it differently. */
const anyhow = (seed) => ({ degrees: seed % 2 ? 0 : 7 * seed, at: [0.137 * seed, 0.213 * seed] });
const exit = (width, count) => corridor({ count, entrance: 1.8, exit: width });
const fed = (count, rate, width = 1.8, ways = 1) => street({ count, rate, width, ways });

/** `flow` is judged where the set-up decides it, and not where people are fed in at the measured rate. */
export const RUNS = [
  { name: '0.5 m bottleneck', width: 0.5, flow: 1.16, scene: bottleneck(), placing: anyhow },
  { name: '5 m corridor', density: 0.3, speed: 1.43, scene: fed(148, 2.12, 5) },
  { name: '0.5 m entrance', density: 0.5, speed: 1.34, scene: fed(61, 1.25) },
  { name: '0.6 m entrance', density: 0.55, speed: 1.38, scene: fed(66, 1.36) },
  { name: '0.7 m entrance', density: 0.67, speed: 1.35, scene: fed(111, 1.62) },
  { name: '1.0 m entrance', density: 1.14, speed: 1.2, scene: fed(121, 2.47) },
  { name: '1.8 m exit', width: 1.8, flow: 2.88, density: 1.68, speed: 0.97, scene: exit(1.8, 220) },
  { name: '1.2 m exit', width: 1.2, flow: 2.4, density: 2.06, speed: 0.66, scene: exit(1.2, 170) },
  { name: '0.7 m exit', width: 0.7, flow: 1.69, density: 3.06, speed: 0.35, scene: exit(0.7, 148) },
  { name: 'Two ways, 4 m', density: 0.99, speed: 1.04, twoWay: true, scene: fed(480, 4.07, 4, 2) },
];

/** The same speeds, in a 1.8 m corridor that is filled to the measured density. */
export const FILLED = RUNS.filter((run) => run.density > 1 && !run.twoWay).map(({ density, speed }) => ({
  name: `Filled to ${density}/m²`,
  density,
  speed,
  frames: [60, 200],
  scene: filled({ density, width: 1.8 }),
}));

/** Density and speed are taken over the last two thirds of the flow's frames, once a queue has built up. */
export function measure({ scene, frames }, tracks) {
  const crossed = flowOf(tracks);
  const [first, last] = crossed.frames;
  const steady = frames ?? [first + (last - first) / 3, last];
  return { flow: crossed.flow, ...(scene.measured && densityAndSpeed(tracks, scene.measured, steady)) };
}
