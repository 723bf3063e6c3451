/** Draws other avatars a little in the past, between poses that have arrived. Times are milliseconds. */
import { SLOWEST_INTERVAL, TICK_MS, Timeline } from './timeline.js';
import type { AvatarEntity, Pose, Vec3 } from './types.js';

const WALK_METRES_A_MS = 0.002;

/** Tells which moment of the server's has all but surely arrived by now. */
export class LinkClock {
  #transit: number | undefined;
  #deviation = 0;
  #serverTime: number | undefined;

  /** The allowance for jitter. */
  get margin(): number {
    return 10 + 2.5 * this.#deviation;
  }

  observe(serverTime: number, now: number): void {
    const transit = now - serverTime;
    const paused = serverTime === this.#serverTime;
    this.#serverTime = serverTime;
    // A pause, a step or a restart moves the server's clock.
    if (this.#transit === undefined || paused || Math.abs(transit - this.#transit) > 1000) {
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

  readonly #timeline: Timeline<Pose>;

  constructor(entity: AvatarEntity, tick: number) {
    this.id = entity.id;
    this.name = entity.name;
    this.position = entity.position;
    this.yaw = entity.yaw;
    this.grounded = entity.grounded;
    this.moving = entity.moving;
    this.tick = tick;
    this.drawn = { position: [...entity.position], yaw: entity.yaw, speed: 0, grounded: entity.grounded };
    this.#timeline = new Timeline<Pose>(tick * TICK_MS, entity);
  }

  /** The time between this avatar's updates, which is its own share of the delay. */
  get interval(): number {
    return this.#timeline.interval;
  }

  update(pose: Pose, tick: number): void {
    const time = tick * TICK_MS;
    const gap = Math.max(0, time - this.tick * TICK_MS);
    const distance = Math.hypot(pose.position[0] - this.position[0], pose.position[2] - this.position[2]);
    const climb = pose.position[1] - this.position[1];
    // Nobody covers ground or rises this fast: it is a return to the spawn.
    if (Math.max(distance, climb) > 2 + 0.01 * Math.min(gap, SLOWEST_INTERVAL)) {
      this.#timeline.cut(time, pose);
    } else if (this.moving && gap <= SLOWEST_INTERVAL) {
      this.#timeline.add(time, pose, gap);
    } else {
      // It stood still for most of the gap, so the move is played over the last part only.
      const likely = Math.max(this.interval, distance / WALK_METRES_A_MS);
      this.#timeline.add(time, pose, Math.min(gap, SLOWEST_INTERVAL, likely));
    }
    this.position = pose.position;
    this.yaw = pose.yaw;
    this.grounded = pose.grounded;
    this.moving = pose.moving;
    this.tick = tick;
  }

  /** Moves `drawn` on by `elapsed`. `arrived` comes from the `LinkClock`. */
  advance(arrived: number, elapsed: number): void {
    this.#timeline.advance(arrived, elapsed);
    const { from, to, share } = this.#timeline;
    const span = to.time - from.time;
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
