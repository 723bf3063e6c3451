// A script's share of the CPU. Time in which this thread was not running is charged to nobody.
import fs from 'node:fs';
import { performance } from 'node:perf_hooks';

/** What a script may use at a stretch, and the share of world time at which that is earned back. */
export const BURST_MS = 250;
export const SHARE = 0.2;
/** Reading the CPU clock costs more than most turns do, so it is read no more often than this. */
const SAMPLE_MS = 2;

/** The process's own clock would also count V8's compiler threads. */
function threadClock(): () => number {
  try {
    const file = fs.openSync('/proc/thread-self/schedstat', 'r');
    const text = Buffer.alloc(24);
    const read = () =>
      Number.parseInt(text.toString('latin1', 0, fs.readSync(file, text, 0, 24, 0)), 10) / 1e6;
    if (read() > 0) return read;
  } catch {
    // Not every kernel keeps it.
  }
  return () => {
    const { user, system } = process.cpuUsage();
    return (user + system) / 1000;
  };
}

const cpuClock = threadClock();
let sampledAt = 0;
let sampledCpu = 0;

/** Starts the count afresh, after work that was no script's. */
export function resetMeter(): void {
  sampledCpu = cpuClock();
  sampledAt = performance.now();
}

export class Allowance {
  private left = BURST_MS;
  private began = 0;
  /** CPU used in this turn. */
  used = 0;

  earn(seconds: number): void {
    this.left = Math.min(BURST_MS, this.left + seconds * 1000 * SHARE);
  }

  beginTurn(): void {
    this.began = performance.now();
    this.used = 0;
  }

  /** Charges what has been used since the last call, and says whether that was too much. */
  overdrawn(): boolean {
    const now = performance.now();
    if (now - sampledAt >= SAMPLE_MS) {
      const before = sampledCpu;
      resetMeter();
      const charge = Math.min(sampledCpu - before, now - this.began - this.used);
      this.used += charge;
      this.left -= charge;
    }
    return this.left < 0;
  }
}
