import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import UPlot from 'uplot';
import type { Crowd, EmptyingPoint } from '../sdk';
import { colourOf } from './throng';

const HEIGHT = 130;
const AXIS = { font: '11px Inter, system-ui, sans-serif', stroke: '#66727a', ticks: { show: false }, gap: 4 };

/** How many have yet to arrive, second by second; for an endless crowd, how many are walking. */
export function EmptyingChart({ crowd, points }: { crowd: Crowd; points: EmptyingPoint[] }): VNode {
  const holder = useRef<HTMLElement>(null);
  const plot = useRef<UPlot | undefined>(undefined);
  const label = crowd.endless ? 'Walking' : 'Yet to arrive';
  useEffect(() => {
    const element = holder.current as HTMLElement;
    const colour = colourOf(crowd.id);
    const size = (): { width: number; height: number } => ({ width: element.clientWidth, height: HEIGHT });
    const options: UPlot.Options = {
      ...size(),
      padding: [8, 12, 0, 0],
      cursor: { y: false, drag: { x: false } },
      scales: { x: { time: false }, y: { range: (_, __, most) => [0, Math.max(most, 4)] } },
      axes: [
        { ...AXIS, size: 24, grid: { show: false }, values: (_, times) => times.map((time) => `${time} s`) },
        { ...AXIS, size: crowd.count < 1000 ? 32 : 48, space: 26, grid: { stroke: '#e9ecec', width: 1 } },
      ],
      series: [{}, { label, stroke: colour, fill: `${colour}26`, width: 2, points: { show: false } }],
    };
    const chart = new UPlot(options, [[], []], element);
    const resizes = new ResizeObserver(() => chart.setSize(size()));
    plot.current = chart;
    resizes.observe(element);
    return () => {
      chart.destroy();
      resizes.disconnect();
    };
  }, [crowd.id]);
  useEffect(() => {
    const left = points.map(({ walking, arrived }) => (crowd.endless ? walking : crowd.count - arrived));
    plot.current?.setData([points.map(({ seconds }) => seconds), left]);
  }, [crowd.id, points]);
  return <figure ref={holder} class="chart" aria-label="Emptying curve" />;
}
