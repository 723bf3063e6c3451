// Runs scenes in the crowd engine. A scene is `{walls, crowds, seconds}`; each wall is a region, and each
// crowd is a body for `POST W/crowds`.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { compile, programs } from '../support/programs.mjs';

export const PARAMETERS = [
  'free_speed',
  'crowding',
  'lane_width',
  'queue_share',
  'tightness',
  'wariness',
  'alpha',
];
export const FPS = 10;

export const prepareEngine = () =>
  compile(`cc -O1 -Wall -Wextra -Werror -I. -o "$programs/crowd" tests/bench/crowd/runner.c \
    "$build"/{server/crowd/libff_crowd,protocol/libff_protocol,server/base/libff_base}.a -lm`);

/** Turns a scene about the vertical and moves it. Its regions become squares, or stay as near as they can. */
function placing({ degrees = 0, at = [0, 0] } = {}) {
  const angle = (degrees * Math.PI) / 180;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const there = ([x, y, z]) => [at[0] + x * cos + z * sin, y, at[1] - x * sin + z * cos];
  const back = (x, z) => [(x - at[0]) * cos - (z - at[1]) * sin, (x - at[0]) * sin + (z - at[1]) * cos];
  const centre = ({ min, max }) => there(min.map((low, axis) => (low + max[axis]) / 2));
  const size = ({ min, max }) => max.map((high, axis) => high - min[axis]);
  const region = (box) => {
    const [width, height, depth] = size(box);
    const side = Math.sqrt(width * depth);
    const sizes = degrees ? [side, height, side] : [width, height, depth];
    return [-0.5, 0.5].flatMap((half) => centre(box).map((middle, axis) => middle + half * sizes[axis]));
  };
  const box = (wall) => [...centre(wall), ...size(wall), 0, Math.sin(angle / 2), 0, Math.cos(angle / 2)];
  return { back, region, box };
}

export function sceneText(scene, { seed = 1, model, lanes = 16, every = 1, placement } = {}) {
  const { region, box } = placing(placement);
  const crowdLine = ({ count, from, to, speed, rate = 0, group_size = 1 }, index) =>
    ['crowd', count, region(from), region(to), speed?.mean ?? 0, speed?.sd ?? 0, rate, group_size].concat(
      seed + 1000 * index,
    );
  const lines = [
    ['lanes', lanes],
    model ? ['model', PARAMETERS.map((name) => model[name])] : [],
    ...scene.walls.map((wall) => ['box', box(wall)]),
    ...scene.crowds.map(crowdLine),
    ['run', scene.seconds, every],
  ];
  return `${lines.map((line) => line.flat().join(' ')).join('\n')}\n`;
}

export function runProgram(program, input, args = []) {
  const output = execFileSync(join(programs, program), args, { input, maxBuffer: 2 ** 30, stdio: 'pipe' });
  const numbers = new Float64Array(new Uint8Array(output).buffer);
  const [, steps, arrived, planning, walking, pedestrianSteps] = numbers.subarray(-6);
  return { rows: numbers.subarray(0, -6), seconds: steps / FPS, arrived, planning, walking, pedestrianSteps };
}

/** Gives a track for each person, in the scene's own axes: `{crowd, start, x, y, z}`, an item a frame. */
export function walk(scene, options = {}) {
  const { rows, ...totals } = runProgram('crowd', sceneText(scene, options));
  const { back } = placing(options.placement);
  const tracks = new Map();
  for (let at = 0; at < rows.length; at += 6) {
    const key = rows[at + 1] * 1e6 + rows[at + 2];
    if (!tracks.has(key))
      tracks.set(key, { crowd: rows[at + 1], index: rows[at + 2], start: rows[at], x: [], y: [], z: [] });
    const track = tracks.get(key);
    const [x, z] = back(rows[at + 3], rows[at + 5]);
    track.x.push(x);
    track.y.push(rows[at + 4]);
    track.z.push(z);
  }
  const count = scene.crowds.reduce((total, crowd) => total + crowd.count, 0);
  return { tracks: [...tracks.values()], count, ...totals };
}
