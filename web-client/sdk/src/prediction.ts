/** Runs the server's avatar step ahead of the server. Times are milliseconds, supplied by the caller. */
import type { Shown } from './riding.js';
import { TICK_MS } from './timeline.js';
import type { Controls, OwnState, Vec3 } from './types.js';
import { type Input, quantise } from './wire.js';

type Tick = Required<Controls>;
export type Step = (state: OwnState, controls: Tick) => OwnState;

const TICKS_A_BATCH = 3;
/** Under the two seconds that the server queues, so on a stalled link the avatar waits and loses nothing. */
const MOST_UNACKNOWLEDGED = 110;
const SMOOTHING_MS = 100;
const SNAP_METRES = 2;
const NOISE_METRES = 1e-6;
const IN_PLACE: Shown = (position) => position;

/** Your own avatar as it should be shown. */
export interface Drawn {
  position: Vec3;
  velocity: Vec3;
  grounded: boolean;
  /** False while it only follows the server: maps still arriving, the world paused, or no physics. */
  predicted: boolean;
}

export interface CorrectionCounts {
  /** States compared with a prediction. */
  checks: number;
  /** Those that moved it at all, by a centimetre or more, and too far to smooth. */
  corrections: number;
  overCentimetre: number;
  snaps: number;
  /** In metres. */
  largest: number;
}

export class Predictor {
  readonly counts: CorrectionCounts = { checks: 0, corrections: 0, overCentimetre: 0, snaps: 0, largest: 0 };
  readonly #send: (inputs: Input[]) => void;
  #step: Step | undefined;
  #shown = IN_PLACE;
  #seq = 0;
  /** After every closed tick. */
  #state: OwnState | undefined;
  #unacknowledged: Input[] = [];
  #unsent: Input[] = [];
  /** The yaw of the last tick sent, if that tick was at rest. */
  #restingYaw: number | undefined;
  #ticksSinceBatch = 0;
  /** The tick under way, and how much of it has passed. */
  #open: Tick | undefined;
  #openMs = 0;
  /** What is drawn less what is believed; it fades. */
  #offset: Vec3 = [0, 0, 0];
  #framesSinceState = 0;

  constructor(send: (inputs: Input[]) => void) {
    this.#send = send;
  }

  /** After a welcome, the server knows nothing of earlier inputs. */
  reset(): void {
    this.#step = undefined;
    this.#unacknowledged = [];
    this.#unsent = [];
    this.#open = undefined;
    this.#restingYaw = undefined;
  }

  /** Sends controls that hold until the next, outside prediction. */
  hold(controls: Controls): void {
    const input = { ...quantise(controls), seq: this.#seq + 1, ticks: 0 };
    this.reset();
    this.#seq = input.seq;
    this.#send([input]);
  }

  /**
   * Takes the server's word and replays what it has not run yet; without `step`, only follows it.
   * `shown` is for one who rides. Returns how far a prediction was out, if there was one.
   */
  reconcile(server: OwnState, ack: number, step: Step | undefined, shown = IN_PLACE): number | undefined {
    // Frames have stopped, as when a tab is hidden; what they left must still go.
    if (this.#framesSinceState === 0) this.#flush();
    const wasPredicting = this.#step !== undefined && this.#unacknowledged.length > 0;
    this.#framesSinceState = 0;
    this.#step = step;
    this.#seq = Math.max(this.#seq, ack);
    this.#unacknowledged = step ? this.#unacknowledged.filter((input) => input.seq > ack) : [];
    const believed = this.#state ? this.#shown(this.#state.position) : shown(server.position);
    this.#shown = shown;
    this.#state = step ? this.#unacknowledged.reduce((state, input) => step(state, input), server) : server;
    const error = mix(believed, shown(this.#state.position), 1, -1);
    const distance = Math.hypot(...error);
    const offset = mix(this.#offset, error, 1, 1);
    const snap = Math.hypot(...offset) > SNAP_METRES;
    this.#offset = snap ? [0, 0, 0] : offset;
    if (!step || !wasPredicting) return undefined;
    this.#count(distance, snap);
    return distance;
  }

  /** Spends `elapsed` with these controls. Without controls, nothing is sent. */
  advance(elapsed: number, controls: Controls | undefined): Drawn | undefined {
    if (!this.#state) return undefined;
    this.#framesSinceState++;
    this.#offset = mix(this.#offset, this.#offset, Math.exp(-elapsed / SMOOTHING_MS), 0);
    if (controls) this.#runTicks(elapsed, quantise(controls));
    const state = this.#state;
    // The open tick is tried out and not kept, so a key shows at once, even between ticks.
    const next = this.#step && this.#open && !this.#stalled ? this.#step(state, this.#open) : state;
    const share = this.#openMs / TICK_MS;
    return {
      position: mix(this.#shown(mix(state.position, next.position, 1 - share, share)), this.#offset, 1, 1),
      velocity: next.velocity,
      grounded: next.grounded,
      predicted: this.#step !== undefined,
    };
  }

  get #stalled(): boolean {
    return this.#unacknowledged.length >= MOST_UNACKNOWLEDGED;
  }

  #runTicks(elapsed: number, controls: Tick): void {
    // What a tick has begun to show is not taken back, so a tap shorter than a tick still counts.
    const begun = this.#open ?? controls;
    this.#open = {
      ...(isStill(controls) ? begun : controls),
      jump: begun.jump || controls.jump,
      yaw: controls.yaw,
    };
    this.#openMs += elapsed;
    for (; this.#openMs >= TICK_MS; this.#openMs -= TICK_MS) {
      this.#ticksSinceBatch++;
      this.#close(this.#open);
      this.#open = controls;
    }
    if (this.#ticksSinceBatch >= TICKS_A_BATCH) this.#flush();
  }

  #close(tick: Tick): void {
    if (!this.#step || !this.#state) {
      const jump = tick.jump || this.#unsent.some((input) => input.jump);
      this.#unsent = [{ ...tick, jump, seq: ++this.#seq, ticks: 0 }];
      return;
    }
    if (this.#stalled) return;
    const next = this.#step(this.#state, tick);
    // Ticks at rest are left out. That lets the server's queue drain, so a past stall adds no lasting delay.
    const resting = isStill(tick) && !tick.jump && sameState(next, this.#state);
    const told = tick.yaw === this.#restingYaw || (this.#restingYaw !== undefined && this.#unsent.length > 0);
    if (resting && told) return;
    this.#state = next;
    this.#restingYaw = resting ? tick.yaw : undefined;
    const input = { ...tick, seq: ++this.#seq, ticks: 1 };
    this.#unacknowledged.push(input);
    const last = this.#unsent.at(-1);
    if (last && last.ticks > 0 && sameMove(last, input)) {
      this.#unsent[this.#unsent.length - 1] = { ...input, ticks: last.ticks + 1 };
    } else {
      this.#unsent.push(input);
    }
  }

  #flush(): void {
    if (this.#unsent.length > 0) this.#send(this.#unsent);
    this.#unsent = [];
    this.#ticksSinceBatch = 0;
  }

  #count(distance: number, snap: boolean): void {
    const counts = this.counts;
    counts.checks++;
    if (distance > NOISE_METRES) counts.corrections++;
    if (distance >= 0.01) counts.overCentimetre++;
    if (snap) counts.snaps++;
    counts.largest = Math.max(counts.largest, distance);
  }
}

function mix(a: Vec3, b: Vec3, ofA: number, ofB: number): Vec3 {
  return [a[0] * ofA + b[0] * ofB, a[1] * ofA + b[1] * ofB, a[2] * ofA + b[2] * ofB];
}

function isStill(tick: Tick): boolean {
  return tick.move[0] === 0 && tick.move[1] === 0;
}

function sameMove(a: Tick, b: Tick): boolean {
  return a.move[0] === b.move[0] && a.move[1] === b.move[1] && a.run === b.run && a.jump === b.jump;
}

/** In all that the next step reads. */
function sameState(a: OwnState, b: OwnState): boolean {
  return (
    a.grounded === b.grounded &&
    a.support === b.support &&
    a.position.every((value, axis) => value === b.position[axis]) &&
    a.velocity[1] === b.velocity[1]
  );
}
