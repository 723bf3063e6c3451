import type { Replay } from '../sdk';
import { distance, type Moment, placeOf, type Step, trailOf } from './moment';

function countUpTo(times: number[], time: number): number {
  let [low, high] = [0, times.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (times[middle] <= time) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A stored attempt, at any time. */
export class Recording {
  readonly start: number;
  readonly end: number;
  private readonly trail: Step[];
  private readonly times: number[];
  private readonly frameTimes: number[];

  constructor(readonly replay: Replay) {
    this.trail = trailOf(replay);
    this.times = this.trail.map(({ time }) => time);
    this.frameTimes = replay.frames?.map(({ t }) => t) ?? [];
    this.start = this.times[0] ?? 0;
    this.end = Math.max(this.times.at(-1) ?? 0, this.frameTimes.at(-1) ?? 0);
  }

  at(time: number): Moment {
    const { frames, marks, targets } = this.replay;
    const steps = countUpTo(this.times, time);
    const frame = frames?.[Math.max(countUpTo(this.frameTimes, time) - 1, 0)];
    const tip = this.trail[steps - 1];
    return {
      trail: this.trail,
      steps,
      tools: frame?.tools ?? (tip ? [{ hand: 0, position: tip.position, roll: 0, buttons: 0 }] : []),
      pieces: frame?.pieces,
      marks: marks.filter(([when]) => when <= time).map(placeOf),
      hidden: targets,
    };
  }

  /** How hard or how fast the hand worked in each of `count` equal spans, as shares of the most. */
  profile(count: number): { of: string; shares: number[] } {
    const presses = this.replay.exercise.kind === 'palpation';
    const amounts = new Array<number>(count).fill(0);
    const spanOf = (time: number): number =>
      Math.min(Math.floor((count * (time - this.start)) / (this.end - this.start || 1)), count - 1);
    const latest = new Map<number, Step>();
    for (const [at, step] of this.trail.entries()) {
      const hand = this.replay.samples[at][5] ?? 0;
      const before = latest.get(hand) ?? step;
      const [first, last] = [spanOf(before.time), spanOf(step.time)];
      const moved = distance(before.position, step.position) / (last - first + 1);
      for (let span = first; span <= last; span++)
        amounts[span] = presses ? Math.max(amounts[span], step.force ?? 0) : amounts[span] + moved;
      latest.set(hand, step);
    }
    const most = Math.max(...amounts) || 1;
    return { of: presses ? 'Force' : 'Speed', shares: amounts.map((amount) => amount / most) };
  }
}
