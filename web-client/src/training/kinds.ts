/** The words for each kind of exercise, and for its measures. */
import { counted } from '../base/text';
import type { Attempt, Exercise, ExerciseKind, HiddenTarget, Score } from '../sdk';

export const KIND_NAMES: Record<ExerciseKind, string> = {
  trace: 'Tracing',
  transfer: 'Laparoscopy',
  sweep: 'Detector',
  palpation: 'Palpation',
};

export const TARGETS: Record<HiddenTarget['kind'], { name: string; colour: string }> = {
  high: { name: 'High metal', colour: '#b3261e' },
  low: { name: 'Low metal', colour: '#7b35c9' },
  clutter: { name: 'Clutter', colour: '#55636b' },
  lump: { name: 'Lump', colour: '#1c262b' },
};

export const LEVELS = [1, 2, 3, 4, 5];

/** Rounded down, so that a near miss never reads as the pass mark. */
export function percent(share: number): string {
  return `${Math.floor(100 * share + 1e-6)}%`;
}

export function duration(seconds: number): string {
  if (seconds < 59.95) return `${seconds.toFixed(1)} s`;
  const whole = Math.round(seconds);
  return `${Math.floor(whole / 60)}:${String(whole % 60).padStart(2, '0')}`;
}

export function millimetres(metres: number): string {
  return `${Math.round(1000 * metres)}\u00a0mm`;
}

interface Measure {
  label: string;
  written(value: number): string;
  lowerIsBetter?: boolean;
}

const MEASURES: { [Name in keyof Score]?: Measure } = {
  inside: { label: 'Inside', written: percent },
  on_path: { label: 'On path', written: percent },
  completion: { label: 'Done', written: percent },
  path_length: { label: 'Path', written: (metres) => `${metres.toFixed(2)} m`, lowerIsBetter: true },
  drops: { label: 'Drops', written: String, lowerIsBetter: true },
  smoothness: { label: 'Smoothness', written: percent },
  coverage: { label: 'Covered', written: percent },
  height: { label: 'Right height', written: percent },
  speed: { label: 'Right speed', written: percent },
  finds: { label: 'Found', written: String },
  false_alarms: { label: 'False alarms', written: String, lowerIsBetter: true },
  distance: { label: 'Off by', written: millimetres, lowerIsBetter: true },
  peak_force: { label: 'Peak force', written: (newtons) => `${newtons.toFixed(1)} N`, lowerIsBetter: true },
  seconds: { label: 'Time', written: duration, lowerIsBetter: true },
};
const NAMED_MEASURES = Object.entries(MEASURES) as [keyof Score, Measure][];

export interface Reading {
  label: string;
  text: string;
  /** The pass mark, if this falls short of it. */
  missed?: string | undefined;
}

function bound({ written, lowerIsBetter }: Measure, mark: number): string {
  return `${lowerIsBetter ? 'at most' : 'at least'} ${written(mark)}`;
}

/** With the exercise's pass marks, it also tells which were missed. */
export function readingsOf(score: Score, pass: Exercise['pass'] = {}): Reading[] {
  return NAMED_MEASURES.flatMap(([name, measure]) => {
    const [value, mark] = [score[name], pass[name]];
    if (value === undefined) return [];
    const written = value === null ? '–' : measure.written(value);
    const isShort = mark != null && (value === null || (measure.lowerIsBetter ? value > mark : value < mark));
    const text = name === 'finds' ? `${written} of ${score.mines}` : written;
    return [{ label: measure.label, text, missed: isShort ? bound(measure, mark) : undefined }];
  });
}

export function passMarksOf({ pass }: Exercise): Reading[] {
  return NAMED_MEASURES.flatMap(([name, measure]) => {
    const mark = pass[name];
    return mark == null ? [] : [{ label: measure.label, text: bound(measure, mark) }];
  });
}

export function titleOf({ name, level }: Exercise): string {
  return `${name}, level ${level}`;
}

export function taskOf(exercise: Exercise): string {
  switch (exercise.kind) {
    case 'trace':
      return 'Follow the path from Start to Finish. Stay between the walls, and as near the middle as you can.';
    case 'transfer':
      return `Lift ${exercise.pieces === 1 ? 'the ring' : `each of the ${exercise.pieces} rings`} clear of its peg, ${
        exercise.handover ? 'pass it to the other grasper in the air, ' : ''
      }and set it down over a peg with a green circle.`;
    case 'sweep':
      return `Sweep the whole lane, low and slowly, and listen. Mark ${
        exercise.mines ? counted(exercise.mines, 'mine') : 'any mine'
      } where the sound is loudest${exercise.clutter ? ', and leave the clutter' : ''}. Then press Finish.`;
    case 'palpation':
      return 'Press gently over the organ to find the lump: it pushes back harder. You have one mark.';
  }
}

/** False for one that was stopped while its trainee was still reading the task. */
export function wasBegun({ samples, lead_in }: Attempt): boolean {
  return samples > lead_in;
}
