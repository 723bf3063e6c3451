// Runs the C library's example, whose simulated hand reaches 2 cm into the wall of support.mjs.
import { spawn } from 'node:child_process';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { build } from '../support/paths.mjs';
import { RADIUS, STIFFNESS } from './support.mjs';

const MUSCLE = 150;
const AIM = 4.02;
/** Where the muscle's spring and the wall's balance. */
export const RESTING_X = (MUSCLE * AIM + STIFFNESS * (4 - RADIUS)) / (MUSCLE + STIFFNESS);

export const linkTo = (url, world) => `${url}/#world=${world.name}&token=${world.token}`;

/** `steps` grows as it runs. */
export function startHand(link, ...flags) {
  const reach = ['--from', '3.85,1,0', '--to', `${AIM},1,0`, '--csv'];
  const child = spawn(path.join(build, 'footfall-hand'), [link, ...reach, ...flags], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const steps = [];
  createInterface(child.stdout).on('line', (line) => {
    const [time, x, , , force, , , strength, roundTrip] = line.split(',').map(Number);
    if (time >= 0) steps.push({ time, x, force, strength, roundTrip });
  });
  return { child, steps };
}

/** From the least x to the greatest. */
export function swingOf(steps) {
  const places = steps.map(({ x }) => x);
  return Math.max(...places) - Math.min(...places);
}
