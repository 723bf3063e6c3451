import { MAX_TIMERS, NOW } from './protocol';
import { callable } from './values';

type Callback = (...args: unknown[]) => unknown;

interface Timer {
  id: number;
  due: number;
  /** Seconds, if it repeats. */
  every?: number;
  call: () => unknown;
}

/** Sixty sixtieths fall just short of a second. */
const SLACK = 1e-6;

export class Timers {
  /** No timer is due before this. */
  next = Number.POSITIVE_INFINITY;
  private readonly timers = new Map<number, Timer>();
  private lastId = 0;

  constructor(private readonly shared: Float64Array) {}

  set(repeats: boolean, callback: Callback, milliseconds: unknown, args: unknown[]): number {
    callable(callback, "A timer's callback");
    if (this.timers.size >= MAX_TIMERS)
      throw new RangeError(`A script may have ${MAX_TIMERS} timers at once`);
    const seconds = Math.max(Number(milliseconds) || 0, 0) / 1000;
    const id = ++this.lastId;
    const due = this.shared[NOW] + seconds - SLACK;
    this.timers.set(id, { id, due, every: repeats ? seconds : undefined, call: () => callback(...args) });
    this.next = Math.min(this.next, due);
    return id;
  }

  clear(id: number): void {
    this.timers.delete(id);
  }

  /** Each runs at most once a turn, and those that they set wait for the next. */
  runDue(watch: (result: unknown) => void): void {
    const now = this.shared[NOW];
    const due = [...this.timers.values()].filter((timer) => timer.due <= now);
    for (const timer of due.sort((a, b) => a.due - b.due)) {
      if (!this.timers.has(timer.id)) continue;
      if (timer.every === undefined) this.timers.delete(timer.id);
      else timer.due = Math.max(timer.due + timer.every, now);
      watch(timer.call());
    }
    this.next = Number.POSITIVE_INFINITY;
    for (const timer of this.timers.values()) this.next = Math.min(this.next, timer.due);
  }
}
