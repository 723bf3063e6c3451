/** Which of a gamepad's or joystick's axes and buttons do what to a tool. */

export const STICKS = ['x', 'y', 'x2', 'y2', 'depth', 'roll'] as const;
export const PRESSES = ['grip', 'grip2', 'mark', 'swap'] as const;
export type Control = (typeof STICKS)[number] | (typeof PRESSES)[number];

export interface Source {
  kind: 'axis' | 'button';
  index: number;
  sign: 1 | -1;
  /** Where it rests: -1 or 1 for a trigger or pedal that is reported as an axis. */
  rest?: number;
}

/** A control is the sum of its sources. */
export type Mapping = Record<Control, Source[]>;

/** Sticks run from -1 to 1, with y up, and grips from 0 to 1. */
export type MappedPad = Record<Exclude<Control, 'mark' | 'swap'>, number> & { mark: boolean; swap: boolean };

export type RawPad = { axes: readonly number[]; buttons: readonly { value: number }[] };

const axis = (index: number, sign: 1 | -1 = 1): Source => ({ kind: 'axis', index, sign });
const button = (index: number, sign: 1 | -1 = 1): Source => ({ kind: 'button', index, sign });

export const STANDARD: Mapping = {
  x: [axis(0)],
  y: [axis(1, -1)],
  x2: [axis(2)],
  y2: [axis(3, -1)],
  depth: [button(12), button(13, -1)],
  roll: [button(15), button(14, -1)],
  grip: [button(7), button(0)],
  grip2: [button(6)],
  mark: [button(2)],
  swap: [button(3)],
};

/** Of any other joystick only the first two axes are known: the rest may be throttles that never centre. */
export const PLAIN: Mapping = {
  ...STANDARD,
  x2: [],
  y2: [],
  depth: [],
  roll: [],
  grip: [button(0)],
  grip2: [],
  mark: [button(1)],
  swap: [button(2)],
};

function sourceValue(pad: RawPad, { kind, index, sign, rest = 0 }: Source, deadZone: number): number {
  const raw = (kind === 'axis' ? pad.axes[index] : pad.buttons[index]?.value) ?? rest;
  const value = (sign * (raw - rest)) / (1 + Math.abs(rest));
  return kind === 'axis'
    ? (Math.sign(value) * Math.max(Math.abs(value) - deadZone, 0)) / (1 - deadZone)
    : value;
}

export function readPad(pad: RawPad, mapping: Mapping, deadZone: number): MappedPad {
  const read = (control: Control, least: number): number => {
    const sum = mapping[control].reduce((total, source) => total + sourceValue(pad, source, deadZone), 0);
    return Math.min(Math.max(sum, least), 1);
  };
  const [x, y, x2, y2, depth, roll] = STICKS.map((control) => read(control, -1));
  const [grip, grip2, mark, swap] = PRESSES.map((control) => read(control, 0));
  return { x, y, x2, y2, depth, roll, grip, grip2, mark: mark > 0.5, swap: swap > 0.5 };
}

/** The axis or button that has been moved well away from how it was in `before`. */
export function movedSource(before: RawPad, pad: RawPad): Source | undefined {
  const pressed = pad.buttons.findIndex(({ value }, i) => value - (before.buttons[i]?.value ?? 0) > 0.5);
  if (pressed >= 0) return button(pressed);
  const index = pad.axes.findIndex((value, i) => Math.abs(value - before.axes[i]) > 0.6);
  if (index < 0) return undefined;
  const rest = Math.abs(before.axes[index]) > 0.9 ? Math.sign(before.axes[index]) : 0;
  return { ...axis(index, pad.axes[index] > before.axes[index] ? 1 : -1), rest };
}

export function describeSources(sources: Source[]): string {
  const names = sources.map(({ kind, index, sign }) =>
    kind === 'axis' ? `Axis ${index}${sign < 0 ? ', reversed' : ''}` : `Button ${index}`,
  );
  return names.join(' · ') || 'None';
}
