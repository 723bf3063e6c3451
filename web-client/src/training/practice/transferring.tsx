import { computed, effect } from '@preact/signals';
import { Grab, Hand } from 'lucide-preact';
import { preference } from '../../base/storage';
import type { MappedPad, Tool, ToolPoint } from '../../devices/tool';
import { MARK, type TransferExercise } from '../../sdk';
import { Button, Choice, Switch } from '../../ui/controls';
import { Slider } from '../../ui/Slider';
import type { BoxTrainer } from '../benches/box-trainer';
import { millimetres } from '../kinds';
import type { Drill, Run } from './drill';
import { Graspers } from './graspers';

const byHandle = preference('graspers-by-handle', false);

const BEAT_MS = 20;
/** A second, for a key or a stick pushed right over. */
const METRES = 0.06;
const RADIANS = 2;
/** For the whole travel of the wheel's axis, and of a pointer that moves a handle. */
const TRAVEL = { depth: 0.1, pointer: 0.22 };
const HANDS = [
  { value: '0', label: 'Left, blue' },
  { value: '1', label: 'Right, orange' },
];

/** Returns what moves them by the keys that are held. */
function byKeys(graspers: Graspers, signal: AbortSignal): (seconds: number) => void {
  const held = new Set<string>();
  const press = (event: KeyboardEvent): void => {
    const { code, target, repeat, ctrlKey, metaKey } = event;
    const controls =
      code === 'Space' ? 'button, summary, input:not([type=range])' : code.startsWith('Arrow') && 'input';
    if (ctrlKey || metaKey || (controls && (target as Element).matches(`:is(${controls}):focus-visible`)))
      return;
    if (controls) event.preventDefault();
    held.add(code);
    if (code === 'Space' && !repeat) graspers.setJaws();
    if (code === 'KeyX' && !repeat) graspers.swap();
  };
  addEventListener('keydown', press, { signal, capture: true });
  addEventListener('keyup', ({ code }) => held.delete(code), { signal, capture: true });
  addEventListener('blur', () => held.clear(), { signal });
  return (seconds) => {
    const axis = (more: string, less: string): number =>
      seconds * (Number(held.has(more)) - Number(held.has(less)));
    graspers.push({
      right: METRES * axis('ArrowRight', 'ArrowLeft'),
      ahead: METRES * axis('ArrowUp', 'ArrowDown'),
      up: METRES * axis('KeyW', 'KeyS'),
    });
    graspers.roll(RADIANS * axis('KeyE', 'KeyQ'));
  };
}

/** The first stick and trigger work the chosen grasper, and the second the other. */
function byPad(graspers: Graspers, tool: Tool): (seconds: number) => void {
  let before: MappedPad | undefined;
  return (seconds) => {
    const pad = tool.pad();
    if (pad && before) {
      const [chosen, step] = [graspers.steered.peek(), METRES * seconds];
      graspers.push({ right: step * pad.x, ahead: step * pad.y, up: step * pad.depth });
      graspers.push({ right: step * pad.x2, ahead: step * pad.y2 }, 1 - chosen);
      graspers.roll(RADIANS * seconds * pad.roll);
      if (pad.grip > 0.5 !== before.grip > 0.5) graspers.setJaws(chosen, pad.grip > 0.5);
      if (pad.grip2 > 0.5 !== before.grip2 > 0.5) graspers.setJaws(1 - chosen, pad.grip2 > 0.5);
      if (pad.swap && !before.swap) graspers.swap();
    }
    before = pad;
  };
}

function followPointer(graspers: Graspers, tool: Tool, bench: BoxTrainer): void {
  let last: ToolPoint | undefined;
  tool.on('point', (point) => {
    const { source, pressed, buttons, u, v, depth } = point;
    const isNew = last?.source !== source;
    const before = last && !isNew ? last : { ...point, pressed: false, buttons: 0 };
    last = point;
    if (source === 'gamepad') return;
    graspers.push({ up: TRAVEL.depth * (depth - before.depth) });
    const isDragged = source === 'mouse' || (pressed && before.pressed);
    const below = bench.pointAt(point.x, point.y);
    if (graspers.byHandle) {
      if (isDragged)
        graspers.push({ right: TRAVEL.pointer * (u - before.u), ahead: TRAVEL.pointer * (before.v - v) });
    } else if (below && (isNew || u !== before.u || v !== before.v)) {
      graspers.wanted().setX(below[0]).setZ(below[2]);
    }
    if (
      source === 'mouse' ? pressed && !before.pressed : source === 'phone' && buttons & ~before.buttons & MARK
    )
      graspers.setJaws();
    // The wheel turns without end, so its axis is kept off its stops.
    if (source === 'mouse' && depth !== 0.5) {
      last = { ...point, depth: 0.5 };
      tool.setDepth(0.5);
    }
  });
}

export function transferring(run: Run<TransferExercise, BoxTrainer>): Drill {
  const { watched, exercise, bench, tool, canvas, ended } = run;
  const graspers = new Graspers(exercise, watched.moment.peek().tools);
  const inputs = [byKeys(graspers, ended), byPad(graspers, tool)];
  followPointer(graspers, tool, bench);
  canvas.addEventListener('contextmenu', () => tool.point?.source === 'mouse' && graspers.swap(), {
    signal: ended,
  });

  let beatAt = performance.now();
  const beat = setInterval(() => {
    const seconds = Math.min((performance.now() - beatAt) / 1000, 0.2);
    beatAt = performance.now();
    for (const steer of inputs) steer(seconds);
    for (const pose of graspers.advance(seconds)) tool.send(pose);
  }, BEAT_MS);
  const stopFollowing = effect(() => {
    graspers.byHandle = byHandle.value;
  });
  ended.addEventListener('abort', () => {
    clearInterval(beat);
    stopFollowing();
  });

  return {
    own: computed(() => ({ steered: graspers.steered.value })),
    place: () => undefined,
    Controls() {
      const hand = graspers.steered.value;
      const isShut = graspers.shut.value[hand];
      const tip = watched.moment.value.tools[hand]?.position ?? exercise.board.tips[hand];
      return (
        <>
          <Button icon={isShut ? Hand : Grab} onClick={() => graspers.setJaws()}>
            {isShut ? 'Open the jaws' : 'Close the jaws'}
          </Button>
          <Slider
            label="Height of the tip"
            reading={millimetres(tip[1] - exercise.origin[1])}
            value={graspers.wanted().y}
            range={[graspers.room.min.y, graspers.room.max.y, 0.001]}
            onInput={(height) => graspers.wanted().setY(height)}
          />
          <Choice label="Grasper" value={`${hand}`} options={HANDS} onChange={() => graspers.swap()} />
          <Switch
            label="Steer by the handle"
            note="Mirrored at the port, as in surgery"
            on={byHandle.value}
            onChange={(on) => {
              byHandle.value = on;
            }}
          />
        </>
      );
    },
  };
}
