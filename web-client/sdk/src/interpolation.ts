/** Draws other avatars a little in the past, between poses that have arrived. Times are milliseconds. */
import type { AvatarEntity, Pose, Vec3 } from './types.js';

export const TICK_MS = 1000 / 60;
const FASTEST_INTERVAL = 3 * TICK_MS;
const SLOWEST_INTERVAL = 1200;
/** An error in a delay is worked off over about this long, by playing slower or faster. */
const CATCH_UP_MS = 500;
const WALK_METRES_A_MS = 0.002;
const MOST_SAMPLES = 64;

/** Tells which moment of the server's has all but surely arrived by now. */
export class LinkClock {
  #transit: number | undefined;
  #deviation = 0;

  /** The allowance for jitter. */
  get margin(): number {
    return 10 + 2.5 * this.#deviation;
  }

  observe(serverTime: number, now: number): void {
    const transit = now - serverTime;
    // A pause, a step or a restart moves the server's clock.
    if (this.#transit === undefined || Math.abs(transit - this.#transit) > 1000) {
      this.#transit = transit;
      return;
    }
    const error = transit - this.#transit;
    this.#transit += error / 16;
    this.#deviation += (Math.abs(error) - this.#deviation) / 16;
  }

  arrivedBy(now: number): number {
    return now - (this.#transit ?? 0) - this.margin;
  }
}

interface Sample {
  time: number;
  pose: Pose;
}

/** Someone else. The plain fields are the latest word from the server; `drawn` is what to show. */
export class RemoteAvatar implements Pose {
  readonly id: string;
  readonly name: string;
  position: Vec3;
  yaw: number;
  grounded: boolean;
  moving: boolean;
  /** The tick of the latest update. */
  tick: number;
  /** Rewritten in place by `Session.frame`. `speed` is over the ground, for a walk cycle. */
  readonly drawn: { position: Vec3; yaw: number; speed: number; grounded: boolean };

  #from: Sample;
  #ahead: Sample[] = [];
  #playhead: number;
  #interval = FASTEST_INTERVAL;

  constructor(entity: AvatarEntity, tick: number) {
    this.id = entity.id;
    this.name = entity.name;
    this.position = entity.position;
    this.yaw = entity.yaw;
    this.grounded = entity.grounded;
    this.moving = entity.moving;
    this.tick = tick;
    this.drawn = { position: [...entity.position], yaw: entity.yaw, speed: 0, grounded: entity.grounded };
    this.#playhead = tick * TICK_MS;
    this.#from = { time: this.#playhead, pose: entity };
  }

  /** The time between this avatar's updates, which is its own share of the delay. */
  get interval(): number {
    return this.#interval;
  }

  update(pose: Pose, tick: number): void {
    const time = tick * TICK_MS;
    const gap = Math.max(0, time - this.tick * TICK_MS);
    const distance = Math.hypot(pose.position[0] - this.position[0], pose.position[2] - this.position[2]);
    const climb = pose.position[1] - this.position[1];
    // Nobody covers ground or rises this fast: it is a return to the spawn.
    if (Math.max(distance, climb) > 2 + 0.01 * Math.min(gap, SLOWEST_INTERVAL)) {
      this.#restart({ time, pose });
    } else {
      if (this.moving && gap <= SLOWEST_INTERVAL) this.#learnInterval(gap);
      else this.#setOff(time, gap, distance);
      this.#ahead.push({ time, pose });
      // No frames are being drawn, as in a background tab or a script.
      if (this.#ahead.length > MOST_SAMPLES) this.#restart({ time, pose });
    }
    this.position = pose.position;
    this.yaw = pose.yaw;
    this.grounded = pose.grounded;
    this.moving = pose.moving;
    this.tick = tick;
  }

  /** Moves `drawn` on by `elapsed`. `arrived` comes from the `LinkClock`. */
  advance(arrived: number, elapsed: number): void {
    const behind = arrived - this.#interval - (this.#playhead + elapsed);
    const share = Math.max(-0.5 * elapsed, Math.min(elapsed, behind * Math.min(1, elapsed / CATCH_UP_MS)));
    this.#playhead += elapsed + (behind > 2 * SLOWEST_INTERVAL ? behind : share);
    let to = this.#ahead[0];
    while (to && to.time <= this.#playhead) {
      this.#from = to;
      this.#ahead.shift();
      to = this.#ahead[0];
    }
    // With nothing ahead it waits where it is, and never guesses its way through a wall.
    if (!to) this.#playhead = this.#from.time;
    this.#draw(this.#from, to ?? this.#from);
  }

  #restart(sample: Sample): void {
    this.#from = sample;
    this.#playhead = sample.time;
    this.#ahead = [];
  }

  /** Rises at once and falls slowly: too short a delay stutters, too long a one does not. */
  #learnInterval(gap: number): void {
    this.#interval = Math.max(FASTEST_INTERVAL, gap, this.#interval + (gap - this.#interval) / 8);
  }

  /** It stood still for most of the gap, so the move is played over the last part only. */
  #setOff(time: number, gap: number, distance: number): void {
    const lasted = Math.min(gap, SLOWEST_INTERVAL, Math.max(this.#interval, distance / WALK_METRES_A_MS));
    const rest = { time: time - lasted, pose: (this.#ahead.at(-1) ?? this.#from).pose };
    if (this.#ahead.length === 0) this.#restart(rest);
    else if (lasted < gap) this.#ahead.push(rest);
    this.#learnInterval(lasted);
  }

  #draw(from: Sample, to: Sample): void {
    const span = to.time - from.time;
    const share = span > 0 ? (this.#playhead - from.time) / span : 0;
    const start = from.pose.position;
    const end = to.pose.position;
    const dx = end[0] - start[0];
    const dz = end[2] - start[2];
    const turn = to.pose.yaw - from.pose.yaw;
    const drawn = this.drawn;
    drawn.position[0] = start[0] + dx * share;
    drawn.position[1] = start[1] + (end[1] - start[1]) * share;
    drawn.position[2] = start[2] + dz * share;
    drawn.yaw = from.pose.yaw + (turn - 2 * Math.PI * Math.round(turn / (2 * Math.PI))) * share;
    drawn.speed = span > 0 ? (1000 * Math.sqrt(dx * dx + dz * dz)) / span : 0;
    drawn.grounded = from.pose.grounded;
  }
}
