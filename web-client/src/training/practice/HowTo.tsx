import type { VNode } from 'preact';
import { handOf } from '../../devices/hand';
import type { ExerciseKind } from '../../sdk';
import type { Visit } from '../../world/visit';

type Rows = [action: string, how: string][];

const HOW: Record<ExerciseKind, Record<'mouse' | 'touch' | 'gamepad' | 'phone', Rows>> = {
  trace: {
    mouse: [
      ['Set off', 'Click on Start'],
      ['Trace', 'Move the mouse'],
    ],
    touch: [['Trace', 'Drag from Start']],
    gamepad: [
      ['Set off', 'A'],
      ['Trace', 'Left stick'],
    ],
    phone: [['Trace', 'Drag from Start']],
  },
  transfer: {
    mouse: [
      ['Move over the board', 'Mouse or arrows'],
      ['Raise, lower', 'Wheel, or W, S'],
      ['Close, open', 'Click or Space'],
      ['Other grasper', 'Right click or X'],
      ['Roll', 'Q, E'],
    ],
    touch: [
      ['Move over the board', 'Drag'],
      ['Raise, lower', 'The slider'],
    ],
    gamepad: [
      ['Chosen grasper', 'Left stick, RT'],
      ['The other', 'Right stick, LT'],
      ['Raise, roll', 'D-pad'],
      ['Swap them', 'Y'],
    ],
    phone: [
      ['Move over the board', 'Drag'],
      ['Raise, lower', 'The slider'],
      ['Close, open', 'Mark'],
    ],
  },
  sweep: {
    mouse: [
      ['Sweep', 'Move the mouse'],
      ['Mark', 'Click or Space'],
      ['Raise, lower', 'Wheel'],
    ],
    touch: [
      ['Sweep', 'Drag'],
      ['Mark', 'Mark here'],
    ],
    gamepad: [
      ['Sweep', 'Left stick'],
      ['Mark', 'A or X'],
      ['Raise, lower', 'Right stick'],
    ],
    phone: [
      ['Sweep', 'Drag'],
      ['Raise, lower', 'The slider'],
    ],
  },
  palpation: {
    mouse: [
      ['Press, slide', 'Hold the button'],
      ['Deeper, lighter', 'Wheel'],
      ['Mark', 'Right click or Space'],
    ],
    touch: [['Press, slide', 'Hold a finger down']],
    gamepad: [
      ['Move, press', 'Left stick, A'],
      ['Deeper, lighter', 'Right stick'],
      ['Mark', 'X'],
    ],
    phone: [
      ['Press, slide', 'Hold a finger down'],
      ['Deeper, lighter', 'The slider'],
    ],
  },
};

/** The controls, for whichever input was last used. */
export function HowTo({ visit, kind }: { visit: Visit; kind: ExerciseKind }): VNode {
  const source = handOf(visit).source.value ?? (matchMedia('(pointer: coarse)').matches ? 'touch' : 'mouse');
  return <Pairs rows={HOW[kind][source === 'pen' ? 'touch' : source]} />;
}

export function Pairs({ rows }: { rows: Rows }): VNode {
  return (
    <dl class="pairs">
      {rows.map(([term, words]) => (
        <div key={term}>
          <dt>{term}</dt>
          <dd>{words}</dd>
        </div>
      ))}
    </dl>
  );
}
