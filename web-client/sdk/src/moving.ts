/** Bodies, and objects that scripts move, drawn between the poses that have arrived. */
import { SLOWEST_INTERVAL, TICK_MS, Timeline } from './timeline.js';
import type { Placement, Quat, Vec3, WorldObject } from './types.js';

/** After a silence, a move is taken to have been made at about this speed. */
const USUAL_METRES_A_MS = 0.002;
const UNSEEN_METRES = 0.01;
/** An edit that moves an object farther than this has put it somewhere else. */
const LONGEST_GLIDE = 1;
const SETTING_OFF_SECONDS = 0.1;

/** An object in motion. The plain fields are the latest word from the server; `drawn` is what to show. */
export class MovingObject implements Placement {
  readonly id: string;
  position: Vec3;
  rotation: Quat;
  /** The tick of the latest update. */
  tick: number;
  /** Rewritten in place by `Session.frame`. */
  readonly drawn: Placement;
  readonly #timeline: Timeline<Placement>;
  #lastGap = 0;
  #stopped = false;

  /** `start` is where it was known to be, at `tick`. */
  constructor(id: string, { position, rotation }: Placement, tick: number) {
    this.id = id;
    this.position = position;
    this.rotation = rotation;
    this.tick = tick;
    this.drawn = { position: [...position], rotation: [...rotation] };
    this.#timeline = new Timeline(tick * TICK_MS, { position, rotation });
  }

  /** The time between its updates, in milliseconds. */
  get interval(): number {
    return this.#timeline.interval;
  }

  /** It has stopped, and is drawn exactly where it lies. */
  get rested(): boolean {
    return this.#stopped && this.#timeline.spent;
  }

  update({ position, rotation }: Placement, tick: number): void {
    const gap = Math.max(0, tick - this.tick) * TICK_MS;
    const change = changeBetween(this, { position, rotation });
    // Nothing is sent of an object that is far, or that is still. Only two long gaps in a row show that it is far.
    const likely = Math.max(this.interval, this.#lastGap, change / USUAL_METRES_A_MS);
    this.#timeline.add(tick * TICK_MS, { position, rotation }, Math.min(gap, SLOWEST_INTERVAL, likely));
    if (gap > 0) this.#lastGap = gap <= SLOWEST_INTERVAL && change > UNSEEN_METRES ? gap : 0;
    this.#stopped = false;
    this.position = position;
    this.rotation = rotation;
    this.tick = tick;
  }

  /** Takes an exact pose, which is the last unless another update follows. */
  stop({ position, rotation }: Placement, tick: number, edited: boolean): void {
    const jumped = edited && distance(position, this.position) > LONGEST_GLIDE;
    if (!jumped) this.update({ position, rotation }, tick);
    else this.#timeline.cut(tick * TICK_MS, { position, rotation });
    Object.assign(this, { position, rotation, tick });
    this.#stopped = true;
  }

  /** Moves `drawn` on by `elapsed`. `arrived` comes from the `LinkClock`. */
  advance(arrived: number, elapsed: number): void {
    this.#timeline.advance(arrived, elapsed);
    const { from, to, share } = this.#timeline;
    const { position, rotation } = this.drawn;
    const start = from.pose;
    const end = to.pose;
    position[0] = start.position[0] + (end.position[0] - start.position[0]) * share;
    position[1] = start.position[1] + (end.position[1] - start.position[1]) * share;
    position[2] = start.position[2] + (end.position[2] - start.position[2]) * share;
    slerp(rotation, start.rotation, end.rotation, share);
  }
}

/** Whether an object's own speed explains how it got from an earlier pose to its present one. */
export function hasSetOff(before: Placement, object: WorldObject): boolean {
  const speed = Math.hypot(...(object.velocity ?? [])) + Math.hypot(...(object.spin ?? []));
  return changeBetween(before, object) < speed * SETTING_OFF_SECONDS;
}

/** How far a point half a metre from the origin may have gone. */
function changeBetween(a: Placement, b: Placement): number {
  return distance(a.position, b.position) + Math.sqrt(Math.max(0, 1 - dot(a.rotation, b.rotation) ** 2));
}

function distance(a: Vec3, b: Vec3): number {
  return Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2);
}

function dot(a: Quat, b: Quat): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3];
}

/** The short way round, at an even pace. */
function slerp(out: Quat, a: Quat, b: Quat, share: number): void {
  const cosine = dot(a, b);
  let ofA = 1 - share;
  let ofB = share;
  if (share > 0 && Math.abs(cosine) < 0.9999) {
    const angle = Math.acos(Math.abs(cosine));
    const sine = Math.sin(angle);
    ofA = Math.sin(ofA * angle) / sine;
    ofB = Math.sin(ofB * angle) / sine;
  }
  if (cosine < 0) ofB = -ofB;
  out[0] = a[0] * ofA + b[0] * ofB;
  out[1] = a[1] * ofA + b[1] * ofB;
  out[2] = a[2] * ofA + b[2] * ofB;
  out[3] = a[3] * ofA + b[3] * ofB;
}
