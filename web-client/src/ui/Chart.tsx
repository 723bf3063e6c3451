import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import UPlot from 'uplot';

export const AXIS = {
  font: '11px Inter, system-ui, sans-serif',
  stroke: '#66727a',
  ticks: { show: false },
  grid: { show: false },
  gap: 4,
};
export const GRID = { stroke: '#e9ecec', width: 1 };

interface ChartProps {
  label: string;
  /** Read once: give the chart a new `key` when its series change. */
  options: Omit<UPlot.Options, 'width'>;
  data: UPlot.AlignedData;
}

/** A uPlot chart as wide as its place. */
export function Chart({ label, options, data }: ChartProps): VNode {
  const holder = useRef<HTMLElement>(null);
  const plot = useRef<UPlot | null>(null);
  useEffect(() => {
    const element = holder.current as HTMLElement;
    const cursor = { y: false, drag: { x: false } };
    const chart = new UPlot({ cursor, ...options, width: element.clientWidth }, data, element);
    const resizes = new ResizeObserver(() =>
      chart.setSize({ width: element.clientWidth, height: options.height }),
    );
    resizes.observe(element);
    plot.current = chart;
    return () => {
      resizes.disconnect();
      chart.destroy();
    };
  }, []);
  useEffect(() => plot.current?.setData(data), [data]);
  return <figure ref={holder} class="chart" aria-label={label} />;
}
