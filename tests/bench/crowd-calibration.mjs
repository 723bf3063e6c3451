import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { repository } from '../support/paths.mjs';
import { PARAMETERS, prepareEngine } from './crowd/engine.mjs';
import { average, fit } from './crowd/fit.mjs';
import { FILLED, FLOW_TOLERANCE, RUNS, SPEED_TOLERANCE } from './crowd/measured.mjs';
import { flowOf } from './crowd/measures.mjs';
import { chart, FAINT, INK, OTHER, OURS, snapshot } from './crowd/plots.mjs';
import { bottleneck, clash, filled, imo4, RIMEA_1, RIMEA_6, staircase } from './crowd/scenes.mjs';
import { trial, twoWays } from './crowd/standards.mjs';
import { readOptions } from './support/options.mjs';
import { fixed, mean, percent, printTable, sum, verdict } from './support/table.mjs';

const options = readOptions('Crowds, against measured people', {
  fit: [false, 'first fit the parameters, and write them to server/crowd/fitted.h'],
  plots: [false, 'draw the figures in docs'],
  seeds: [5, 'runs of each set-up, with seeds that the fit does not use'],
});
const seedsTo = (last) => Array.from({ length: last }, (_, index) => index + 1);
const seeds = seedsTo(options.seeds);
const range = (values, digits = 2) =>
  `${fixed(Math.min(...values), digits)} to ${fixed(Math.max(...values), digits)}`;

prepareEngine();
const model = options.fit ? fit() : undefined;
if (model) {
  writeFileSync(
    join(repository, 'server/crowd/fitted.h'),
    `/* Written by \`tests/bench/run crowd-calibration --fit\`. */
#pragma once
#include "server/crowd/model.h"

static const ff_crowd_model FF_FITTED_MODEL = {
${PARAMETERS.map((name) => `    .${name} = ${model[name].toFixed(3)}f,\n`).join('')}};
`,
  );
  printTable('Parameters', [model]);
}

const runs = [...RUNS, ...FILLED].map((run) => ({ ...run, ours: average(run, seeds, { model }) }));
const flows = runs.filter((run) => run.flow);
const speeds = runs.filter((run) => run.speed);
const ASKEW = { degrees: 33, at: [5000.03, -3000.07] };
printTable(
  'Flow, people a second: within 15% of the measured',
  flows.map((run) => ({
    Run: run.name,
    Measured: fixed(run.flow, 2),
    Ours: fixed(run.ours.flow, 2),
    'Over seeds': range(run.ours.results.map(({ flow }) => flow)),
    'Turned, 6 km out': fixed(average(run, seeds.slice(0, 2), { model, placement: ASKEW }).flow, 2),
    Miss: percent(run.ours.flow / run.flow - 1),
    Verdict: verdict(Math.abs(run.ours.flow / run.flow - 1) <= FLOW_TOLERANCE),
  })),
);
printTable(
  'Speed, m/s: within 0.15 of the measured',
  speeds.map((run) => ({
    Run: run.name,
    'Density, measured': fixed(run.density, 2),
    'Density, ours': fixed(run.ours.density, 2),
    Measured: fixed(run.speed, 2),
    Ours: fixed(run.ours.speed, 2),
    'Over seeds': range(run.ours.results.map(({ speed }) => speed)),
    Verdict: verdict(Math.abs(run.ours.speed - run.speed) <= SPEED_TOLERANCE),
  })),
);

const trials = (scene, some = seeds) => some.map((seed) => trial(scene, { model, seed }));
const overall = (some) => fixed(mean(some.map(({ tracks }) => flowOf(tracks, 0).flow)), 2);
const [alone] = trials(RIMEA_1, [1]);
const corners = trials(RIMEA_6);
const exits = trials(imo4());
const slowExits = trials(imo4({ mean: 1, sd: 0.2 }));
const stairs = trials(staircase({ count: 50 }));
const lanes = seedsTo(20).map((seed) => twoWays(480, { model, seed }));
const clashes = trials(clash(200), seedsTo(20));
const all = [alone, ...corners, ...exits, ...slowExits, ...stairs, ...lanes, ...clashes];
const crossings = sum(all.map((run) => run.crossings));
const row = (name, figure, met) => ({
  Test: name,
  Figure: figure,
  Verdict: met === undefined ? met : verdict(met),
});
const finished = (name, some) => {
  const count = some.filter((run) => run.allArrived).length;
  const times = some.map((run) => run.seconds);
  return row(name, `${count} of ${some.length} runs, in ${range(times, 0)} s`, count === some.length);
};
const orders = lanes.map((run) => run.order);
const mixed = mean(lanes.map((run) => run.mixed));
printTable('Standard tests, and two-way flow', [
  row('RiMEA 1: 40 m in 26 to 34 s', `${alone.seconds} s`, alone.seconds >= 26 && alone.seconds <= 34),
  finished('RiMEA 6: all get round the corner', corners),
  row('IMO 4: flow through 1 m (its limit is 1.33/s)', `${overall(exits)}/s`),
  row('The same at a free speed of 1 m/s', `${overall(slowExits)}/s`),
  finished('50 go down stairs 1.2 m wide', stairs),
  row('Their flow', `${overall(stairs)}/s`),
  finished('Two ways in 4 m, 480 at 4.07/s: no lock', lanes),
  row(`Their lane order (${fixed(mixed, 2)} if mixed)`, range(orders), Math.min(...orders) > 2 * mixed),
  row('Their closest two centres', `${fixed(Math.min(...lanes.map((run) => run.closest)), 2)} m`),
  finished('Two blocks of 100 meet in 4 m: no lock', clashes),
  row('Moves within 0.1 m of a wall, in all of these', crossings, crossings === 0),
]);

function drawPlots() {
  const save = (name, svg) => writeFileSync(join(repository, 'docs', `crowd-${name}.svg`), svg);
  const few = (run) => average(run, seeds.slice(0, 3), { model });
  const weidmann = (density) => [density, 1.34 * (1 - Math.exp(-1.913 * (1 / density - 1 / 5.4)))];
  const curve = [0.3, 0.7, 1.1, 1.4, 1.7, 2, 2.5, 3, 3.5, 4].map((density) => {
    const ours = few({ scene: filled({ density, width: 1.8 }), frames: FILLED[0].frames });
    return [ours.density, ours.speed];
  });
  const measured = speeds.filter((run) => !run.frames);
  save(
    'speed',
    chart({
      title: 'Speed against density in corridors',
      x: { label: 'People a square metre', max: 4.2, step: 0.5 },
      y: { label: 'Metres a second', max: 1.6, step: 0.2 },
      legendAt: [2.3, 1.5],
      series: [
        {
          name: 'Measured, with ±0.15 m/s',
          mark: 'rings',
          colour: INK,
          points: measured.map((run) => [run.density, run.speed, SPEED_TOLERANCE]),
        },
        {
          name: 'Footfall, the same set-ups',
          mark: 'dots',
          colour: OTHER,
          points: measured.map(({ ours }) => [ours.density, ours.speed]),
        },
        { name: 'Footfall, 1.8 m filled evenly', mark: 'line', colour: OURS, points: curve },
        {
          name: 'Weidmann (1993)',
          mark: 'dashes',
          colour: FAINT,
          points: seedsTo(42).map((tenths) => weidmann(tenths / 10)),
        },
      ],
    }),
  );
  const doors = [0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.2, 1.4, 1.6, 1.8, 2, 2.5].map((width) => [
    width,
    few({ scene: bottleneck(width, 150) }).flow,
  ]);
  save(
    'flow',
    chart({
      title: 'Flow against the width of an opening',
      x: { label: 'Metres', max: 2.6, step: 0.5 },
      y: { label: 'People a second', max: 5, step: 0.5 },
      legendAt: [0.06, 4.75],
      series: [
        {
          name: 'Measured, with ±15%',
          mark: 'rings',
          colour: INK,
          points: flows.map((run) => [run.width, run.flow, FLOW_TOLERANCE * run.flow]),
        },
        {
          name: 'Footfall, the same set-ups',
          mark: 'dots',
          colour: OTHER,
          points: flows.map((run) => [run.width, run.ours.flow]),
        },
        { name: 'Footfall, the bottleneck made wider', mark: 'line', colour: OURS, points: doors },
        {
          name: "IMO's 1.33 a second and metre",
          mark: 'dashes',
          colour: FAINT,
          points: [0, 2.6].map((width) => [width, 1.33 * width]),
        },
      ],
    }),
  );
  save('lanes', snapshot('Two ways in 4 m, after a minute', lanes[0].tracks, 600));
}

if (options.plots) drawPlots();
