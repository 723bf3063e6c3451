import type { VNode } from 'preact';
import type { Attempt } from '../../sdk';
import { AXIS, Chart, GRID } from '../../ui/Chart';
import { duration, percent, wasBegun } from '../kinds';

/** One for each person; those who tried longest ago are left out of a larger class's chart. */
const LINES = ['#14635c', '#e08a00', '#1673d1', '#e5326e', '#9348e0', '#12b364', '#8a5300', '#55636b'];
const WHOLE_STEPS = [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 5000];

const MEASURES = {
  accuracy: { title: 'Accuracy', of: (attempt: Attempt) => attempt.accuracy, written: percent },
  seconds: {
    title: 'Time',
    of: (attempt: Attempt) => attempt.score.seconds,
    written: (seconds: number) => duration(seconds).replace('.0', ''),
  },
};

/** `attempts` come newest first. */
export function ProgressChart(props: { attempts: Attempt[]; measure: keyof typeof MEASURES }): VNode {
  const { title, of, written } = MEASURES[props.measure];
  const done = props.attempts.filter((attempt) => attempt.state === 'done' && wasBegun(attempt));
  const everyone = [...new Set(done.map(({ person }) => person))];
  const people = everyone.slice(0, LINES.length).sort();
  const runs = people.map((person) => done.filter((attempt) => attempt.person === person).reverse());
  const numbers = Array.from({ length: Math.max(2, ...runs.map((run) => run.length)) }, (_, at) => at + 1);
  const heading = `${title}, attempt by attempt`;
  return (
    <div class="stack tight">
      <h3>{heading}</h3>
      <Chart
        key={people.join()}
        label={heading}
        data={[numbers, ...runs.map((run) => numbers.map((_, at) => (run[at] ? of(run[at]) : null)))]}
        options={{
          height: 150,
          padding: [10, 12, 0, 0],
          legend: { show: people.length > 1 },
          scales: {
            x: { time: false },
            y: { range: (_, __, most) => [0, props.measure === 'accuracy' ? 1 : 1.1 * (most || 1)] },
          },
          axes: [
            { ...AXIS, size: 24, space: 32, incrs: WHOLE_STEPS },
            { ...AXIS, size: 44, space: 26, grid: GRID, values: (_, values) => values.map(written) },
          ],
          series: [
            {},
            ...runs.map((run, at) => ({
              label: run[run.length - 1].name,
              stroke: LINES[at],
              width: 2,
              points: { size: 6, fill: LINES[at] },
              value: (_: unknown, value: number | null) => (value === null ? '' : written(value)),
            })),
          ],
        }}
      />
      {everyone.length > people.length && (
        <p class="note">The {people.length} who trained last. Choose a person to see any other.</p>
      )}
    </div>
  );
}
