import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { padIsBeingMapped } from '../gamepad/pads';
import { Button, Switch } from '../ui/controls';
import { Slider } from '../ui/Slider';
import {
  currentPad,
  deadZone,
  mappedPad,
  mappingOf,
  mappings,
  padSpeed,
  rumblePad,
  rumbles,
} from './gamepads';
import {
  type Control,
  describeSources,
  movedSource,
  PRESSES,
  type RawPad,
  type Source,
  STICKS,
} from './pad-mapping';

const POLL_MS = 50;
/** Each control's name, and the ways to move it. */
const WORDS: Record<Control, [name: string, forth?: string, back?: string]> = {
  x: ['Across', 'right', 'left'],
  y: ['Up and down', 'up', 'down'],
  x2: ['Second tool, across', 'right', 'left'],
  y2: ['Second tool, up and down', 'up', 'down'],
  depth: ['Depth', 'in', 'out'],
  roll: ['Roll', 'clockwise', 'back'],
  grip: ['Press or grip'],
  grip2: ['Second grip'],
  mark: ['Mark'],
  swap: ['Swap hands'],
};

interface Learning {
  control: Control;
  before: RawPad;
  /** A button goes only one way, so a stick's control then needs a second. */
  first?: Source;
}

const snapshot = ({ axes, buttons }: RawPad): RawPad => ({
  axes: [...axes],
  buttons: buttons.map(({ value }) => ({ value })),
});

/** What is still to be learned, once the pad's present state has been taken in. */
function learn(learning: Learning, pad: Gamepad): Learning | undefined {
  const { control, before, first } = learning;
  const source = movedSource(before, pad);
  if (!source || (source.kind === first?.kind && source.index === first.index)) return learning;
  if (!first && WORDS[control][2] && (source.kind === 'button' || source.rest))
    return { ...learning, first: source };
  const sources = first ? [first, { ...source, sign: -source.sign } as Source] : [source];
  mappings.value = { ...mappings.value, [pad.id]: { ...mappingOf(pad), [control]: sources } };
  return undefined;
}

function prompt({ control, first }: Learning): string {
  const way = WORDS[control][first ? 2 : 1];
  return way ? `Push ${way}…` : 'Press it…';
}

export function GamepadSetup(): VNode {
  const [, setPolls] = useState(0);
  const [learning, setLearning] = useState<Learning>();
  useEffect(() => {
    padIsBeingMapped.value = learning !== undefined;
    const poll = setInterval(() => {
      const pad = currentPad();
      if (learning) setLearning(pad && learn(learning, pad));
      setPolls((polls) => (pad ? polls + 1 : 0));
    }, POLL_MS);
    return () => {
      clearInterval(poll);
      padIsBeingMapped.value = false;
    };
  }, [learning]);
  const [pad, values] = [currentPad(), mappedPad()];
  if (!pad || !values)
    return <p class="note">Connect a gamepad or joystick, and press one of its buttons.</p>;
  const mapping = mappingOf(pad);
  const reset = (): void => {
    mappings.value = Object.fromEntries(Object.entries(mappings.value).filter(([id]) => id !== pad.id));
  };
  return (
    <>
      <p class="note">
        <bdi>{pad.id}</bdi>. Choose a row, then move what should do it.
      </p>
      <ul class="pad-mapping">
        {[...STICKS, ...PRESSES].map((control) => (
          <li key={control}>
            <button
              type="button"
              aria-pressed={learning?.control === control}
              onClick={() =>
                setLearning(learning?.control === control ? undefined : { control, before: snapshot(pad) })
              }
            >
              <span>{WORDS[control][0]}</span>
              <span class="note">
                {learning?.control === control ? prompt(learning) : describeSources(mapping[control])}
              </span>
              <i aria-hidden style={{ '--value': Number(values[control]) }} />
            </button>
          </li>
        ))}
      </ul>
      {mappings.value[pad.id] && <Button onClick={reset}>Reset the mapping</Button>}
      <Slider
        label="Speed"
        reading={`${Math.round(200 * padSpeed.value)}%`}
        value={padSpeed.value}
        range={[0.1, 1.5, 0.05]}
        onInput={(value) => {
          padSpeed.value = value;
        }}
      />
      <Slider
        label="Dead zone"
        reading={`${Math.round(100 * deadZone.value)}%`}
        value={deadZone.value}
        range={[0, 0.4, 0.01]}
        onInput={(value) => {
          deadZone.value = value;
        }}
      />
      <Switch
        label="Rumble with the force"
        note={pad.vibrationActuator ? '' : 'This browser cannot shake this pad.'}
        on={rumbles.value}
        onChange={(on) => {
          rumbles.value = on;
          rumblePad(0.6, 200);
        }}
      />
    </>
  );
}
