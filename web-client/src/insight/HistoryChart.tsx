import type { VNode } from 'preact';
import UPlot from 'uplot';
import { PALETTE } from '../overlay/palette';
import type { HistoryBucket } from '../sdk';
import { AXIS, Chart, GRID } from '../ui/Chart';

const HEIGHT = 140;
const GHOSTS = PALETTE.ghost.getStyle();
const PIECES = PALETTE.box.getStyle();
const WHOLE_STEPS = [1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7].flatMap((power) => [power, 2 * power, 5 * power]);
const DAY_SECONDS = 86_400;
const compact = new Intl.NumberFormat('en', { notation: 'compact' });

function timeLabels(_: UPlot, times: number[], _axis: number, _space: number, step: number): string[] {
  const style: Intl.DateTimeFormatOptions =
    step >= DAY_SECONDS
      ? { month: 'short', day: 'numeric' }
      : { timeStyle: step < 60 ? 'medium' : 'short', hourCycle: 'h23' };
  return times.map((time) => new Date(1000 * time).toLocaleString([], style));
}

function options(): Omit<UPlot.Options, 'width'> {
  const fromZero: UPlot.Scale = { range: (_, __, most) => [0, Math.max(1.1 * most, 2)] };
  const count = {
    ...AXIS,
    size: 32,
    space: 26,
    incrs: WHOLE_STEPS,
    values: (_: UPlot, values: number[]) => values.map(compact.format),
  };
  const points = { show: false };
  return {
    height: HEIGHT,
    padding: [8, 0, 0, 0],
    scales: { ghosts: fromZero, pieces: fromZero },
    axes: [
      { ...AXIS, size: 24, space: 70, values: timeLabels },
      { ...count, scale: 'ghosts', stroke: GHOSTS, grid: GRID },
      { ...count, scale: 'pieces', stroke: PIECES, side: 1 },
    ],
    series: [
      {},
      {
        label: 'Ghosts met',
        scale: 'ghosts',
        stroke: GHOSTS,
        fill: GHOSTS,
        width: 0,
        paths: UPlot.paths.bars?.({ size: [0.8] }),
        points,
      },
      {
        label: 'Pieces',
        scale: 'pieces',
        stroke: PIECES,
        width: 2,
        paths: UPlot.paths.stepped?.({ align: 1 }),
        points,
      },
    ],
  };
}

/** Ghosts that people met, against the pieces that the maps grew to be rid of them. */
export function HistoryChart({ history }: { history: HistoryBucket[] }): VNode {
  const data: UPlot.AlignedData = [
    history.map(({ time }) => Date.parse(time) / 1000),
    history.map(({ ghosts }) => ghosts),
    history.map(({ pieces }) => pieces),
  ];
  return <Chart label="Ghosts and pieces over time" options={options()} data={data} />;
}
