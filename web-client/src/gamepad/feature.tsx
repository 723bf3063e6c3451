import { signal } from '@preact/signals';
import { Vector2 } from 'three';
import { IDLE, type Intent } from '../controls/intent';
import { handOf } from '../devices/hand';
import type { Feature } from '../world/feature';
import type { Visit } from '../world/visit';
import { connectedPads, padIsBeingMapped } from './pads';

/** Places in the standard mapping. */
const BUTTON = {
  a: 0,
  b: 1,
  x: 2,
  y: 3,
  lb: 4,
  rb: 5,
  lt: 6,
  rt: 7,
  back: 8,
  start: 9,
  leftStick: 10,
  up: 12,
  down: 13,
  left: 14,
  right: 15,
};
const AXIS = { walk: 0, look: 2 };
/** Worn sticks do not come to rest at 0. */
const DEAD_ZONE = 0.18;
const RADIANS_A_SECOND = 2.6;
const NOTICE_MS = 6000;

/** The buttons that stand for keys. */
const KEYS: [button: number, key: string][] = [
  [BUTTON.y, 'v'],
  [BUTTON.rt, 'f'],
  [BUTTON.rb, 'l'],
  [BUTTON.back, 'escape'],
  [BUTTON.up, 'g'],
  [BUTTON.down, 'm'],
  [BUTTON.left, 'pageup'],
  [BUTTON.right, 'pagedown'],
];

/** Pedals, 3D mice and some keyboards are listed too, with axes that mean something else. */
function connectedPad(): Gamepad | undefined {
  return connectedPads().find((pad) => pad.mapping === 'standard');
}

function stickOf({ axes }: Gamepad, axis: number): Vector2 {
  const stick = new Vector2(axes[axis], axes[axis + 1]);
  return stick.setLength(Math.min(Math.max(stick.length() - DEAD_ZONE, 0) / (0.95 - DEAD_ZONE), 1));
}

function intentOf(pad: Gamepad): Intent {
  const { x, y } = stickOf(pad, AXIS.walk);
  const holds = (button: number): boolean => pad.buttons[button]?.pressed ?? false;
  const run = holds(BUTTON.lt) || holds(BUTTON.leftStick);
  return { ahead: -y, left: -x, run, jump: holds(BUTTON.a), sink: holds(BUTTON.b) };
}

export function gamepad(visit: Visit): Feature {
  const { keyboard, pilot, pointer, rig } = visit;
  const announcing = signal(false);
  let held: boolean[] | undefined;
  const isTaken = (): boolean => handOf(visit).tool.peek() !== undefined || padIsBeingMapped.peek();
  pilot.devices.push({
    get intent() {
      const pad = connectedPad();
      return pad && !isTaken() ? intentOf(pad) : IDLE;
    },
  });
  const announce = (): void => {
    announcing.value = true;
    setTimeout(() => {
      announcing.value = false;
    }, NOTICE_MS);
  };
  const press = (button: number): void => {
    if (padIsBeingMapped.peek() || (isTaken() && button !== BUTTON.back)) return;
    const dialog = document.querySelector<HTMLDialogElement>('dialog[open]');
    pointer.aimAtMiddle();
    if (dialog) dialog.close();
    else if (button === BUTTON.start) keyboard.trigger('?');
    else if (button === BUTTON.x && visit.tool.value) pointer.tap();
    else if (button === BUTTON.x) keyboard.trigger('e');
    else keyboard.trigger(KEYS.find(([each]) => each === button)?.[1] ?? '');
  };

  return {
    help: {
      title: 'Gamepad',
      rows: [
        ['Walk, look', [], 'Left, right stick'],
        ['Run', ['LT']],
        ['Jump or rise, sink', ['A', 'B']],
        ['Use or mark, throw', ['X', 'RT']],
        ['First person, laser', ['Y', 'RB']],
        ['Fly, measure', ['↑', '↓']],
        ['Tour: back, next', ['←', '→']],
        ['Stop, help', ['Back', 'Start']],
      ],
    },
    Layer: () =>
      announcing.value ? (
        <p class="banner whisper" role="status">
          Gamepad connected. Start lists its buttons.
        </p>
      ) : null,
    frame({ seconds }) {
      const pad = connectedPad();
      if (!pad) return;
      if (!held) announce();
      const before = held;
      held = pad.buttons.map(({ pressed }) => pressed);
      for (const [button, down] of held.entries()) if (down && before && !before[button]) press(button);
      const look = stickOf(pad, AXIS.look);
      if (look.length() === 0 || isTaken()) return;
      // Squared, for fine aim near the middle.
      look.multiplyScalar(look.length() * RADIANS_A_SECOND * Math.min(seconds, 0.25));
      rig.turn(look.x, look.y);
      pointer.aimAtMiddle();
    },
  };
}
