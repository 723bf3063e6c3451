import { signal } from '@preact/signals';
import type { TraceExercise } from '../../sdk';
import { COLOURS } from '../benches/bench';
import type { Sheet } from '../benches/sheet';
import { distance, type Moment } from '../moment';
import { type Drill, Key, type Run } from './drill';

const LEGEND = [
  [COLOURS.good, 'On the path'],
  [COLOURS.fair, 'Inside the walls'],
  [COLOURS.bad, 'Outside'],
];

export function tracing({ watched, exercise, bench, tool, canvas }: Run<TraceExercise, Sheet>): Drill {
  const own = signal<Partial<Moment>>({});
  /** After a reload, the stylus is picked up where it was left. */
  const resting = watched.progress.peek()?.state === 'waiting' ? undefined : watched.moment.peek().tools[0];
  const home = resting?.position ?? exercise.path[0];
  let isHeld = false;
  const [x, y] = bench.pixelOf(home) ?? [0, 0];
  if (!tool.point?.pressed || tool.point.source === 'gamepad')
    tool.moveTo(x / canvas.clientWidth, y / canvas.clientHeight);

  return {
    own,
    place(point) {
      const position = bench.pointAt(point.x, point.y);
      if (!position) return undefined;
      const hasBegun = watched.progress.peek()?.state === 'running';
      // A press starts it, so that a mouse on its way across the sheet does not.
      const lift = !isHeld && point.pressed && distance(position, home) < 1.5 * exercise.width;
      isHeld ||= lift;
      const pull = hasBegun ? tool.force.peek()?.force : undefined;
      const isAided = exercise.aids.wall > 0 || exercise.aids.guidance > 0;
      own.value = { tools: [{ hand: 0, position, roll: 0, buttons: 0 }], pull: isAided ? pull : undefined };
      return isHeld ? { position, lift } : undefined;
    },
    Controls() {
      const isWaiting = !resting && (watched.progress.value?.state ?? 'waiting') === 'waiting';
      return (
        <>
          <p role="status">
            <strong>{isWaiting ? 'Press on Start to set off.' : 'Follow the arrows to Finish.'}</strong>
            {resting && ' Press where you left off to go on.'}
          </p>
          <Key entries={LEGEND} />
        </>
      );
    },
  };
}
