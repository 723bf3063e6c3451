/** Plays poses back a little in the past, between ones that have arrived. Times are milliseconds. */

export const TICK_MS = 1000 / 60;
export const FASTEST_INTERVAL = 3 * TICK_MS;
export const SLOWEST_INTERVAL = 1200;
/** An error in a delay is worked off over about this long, by playing slower or faster. */
const CATCH_UP_MS = 500;
const MOST_SAMPLES = 64;

interface Sample<Pose> {
  time: number;
  pose: Pose;
}

export class Timeline<Pose> {
  /** The time between updates, which is this timeline's own share of the delay. */
  interval = FASTEST_INTERVAL;
  /** After `advance`, the playhead is `share` of the way from one sample to the other. */
  from: Sample<Pose>;
  to: Sample<Pose>;
  share = 0;
  #ahead: Sample<Pose>[] = [];
  #playhead: number;

  constructor(time: number, pose: Pose) {
    this.from = this.to = { time, pose };
    this.#playhead = time;
  }

  /** All that has arrived has been played. */
  get spent(): boolean {
    return this.#ahead.length === 0;
  }

  /** Jumps to a pose. */
  cut(time: number, pose: Pose): void {
    this.from = { time, pose };
    this.#playhead = time;
    this.#ahead = [];
  }

  /** The way to this pose took the last `lasted` of the time since the one before; until then it stood still. */
  add(time: number, pose: Pose, lasted: number): void {
    const last = this.#ahead.at(-1) ?? this.from;
    if (time - lasted > last.time + TICK_MS / 2) {
      if (this.spent) this.cut(time - lasted, last.pose);
      else this.#ahead.push({ time: time - lasted, pose: last.pose });
    }
    this.#ahead.push({ time, pose });
    // Rises at once and falls slowly: too short a delay stutters, too long a one does not.
    this.interval = Math.max(FASTEST_INTERVAL, lasted, this.interval + (lasted - this.interval) / 8);
    // No frames are being drawn, as in a background tab or a script.
    if (this.#ahead.length > MOST_SAMPLES) this.cut(time, pose);
  }

  /** `arrived` comes from the `LinkClock`. */
  advance(arrived: number, elapsed: number): void {
    const behind = arrived - this.interval - (this.#playhead + elapsed);
    const haste = Math.max(-0.5 * elapsed, Math.min(elapsed, behind * Math.min(1, elapsed / CATCH_UP_MS)));
    this.#playhead += elapsed + (behind > 2 * SLOWEST_INTERVAL ? behind : haste);
    let to = this.#ahead[0];
    while (to && to.time <= this.#playhead) {
      this.from = to;
      this.#ahead.shift();
      to = this.#ahead[0];
    }
    // With nothing ahead it waits where it is, and never guesses its way through a wall.
    if (!to) this.#playhead = this.from.time;
    this.to = to ?? this.from;
    this.share = to ? (this.#playhead - this.from.time) / (to.time - this.from.time) : 0;
  }
}
