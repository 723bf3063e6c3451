import { signal } from '@preact/signals';
import { MathUtils, Vector3 } from 'three';
import type { Director } from '../controls/camera-rig';
import { prefersStillness, type Shot, turnBy } from '../controls/shot';
import type { Viewpoint } from '../sdk';
import { Leg } from './leg';
import { findRoute, type IsClear } from './route';

export const USUAL_LINGER_SECONDS = 4;
/** The search for a route takes this share of the time between frames, and gives up after a while. */
const PLANNING = { share: 0.5, leastMs: 8, longestSeconds: 2.5 };
const LONGEST_STEP_SECONDS = 0.5;

type Phase =
  { name: 'planning'; search: Generator<void, Vector3[]> } | { name: 'moving'; leg: Leg } | { name: 'there' };

/** Takes the camera from stop to stop. Looking around pauses it, and it goes on from wherever you then look. */
export class TourPlayer implements Director {
  /** The stop that it is at or on its way to. */
  readonly index = signal(0);
  /** Whether it goes on to the next stop by itself. */
  readonly playing = signal(false);
  readonly arrived = signal(false);
  private phase: Phase = { name: 'there' };
  private elapsed = 0;

  constructor(
    readonly tour: { name: string; stops: Viewpoint[]; seconds?: number | undefined },
    private shot: Shot,
    private readonly isClear: IsClear,
  ) {
    this.playing.value = tour.stops.length > 1;
    this.goTo(0);
  }

  get atLast(): boolean {
    return this.index.value === this.tour.stops.length - 1;
  }

  goTo(index: number): void {
    this.index.value = MathUtils.clamp(index, 0, this.tour.stops.length - 1);
    const { destination } = this;
    if (prefersStillness()) this.arrive();
    else
      this.enter({
        name: 'planning',
        search: findRoute(this.shot.position, destination.position, this.isClear),
      });
  }

  togglePlaying(): void {
    this.playing.value = !this.playing.value;
    if (this.playing.value && this.arrived.value) this.goTo(this.atLast ? 0 : this.index.value + 1);
  }

  shoot(seconds: number): Shot {
    const { phase } = this;
    this.elapsed += Math.min(seconds, LONGEST_STEP_SECONDS);
    if (phase.name === 'planning') {
      this.plan(phase.search, MathUtils.clamp(1000 * seconds * PLANNING.share, PLANNING.leastMs, 100));
    } else if (phase.name === 'moving') {
      this.shot = phase.leg.at(this.elapsed);
      if (this.elapsed >= phase.leg.seconds) this.arrive();
    } else if (this.playing.value && this.elapsed >= (this.tour.seconds ?? USUAL_LINGER_SECONDS)) {
      this.goTo(this.index.value + 1);
    }
    return this.shot;
  }

  turn(right: number, down: number): void {
    if (this.phase.name !== 'there' || (right === 0 && down === 0)) return;
    this.playing.value = false;
    turnBy(this.shot, right, down);
  }

  private get destination(): Shot {
    const { position, yaw, pitch } = this.tour.stops[this.index.value];
    return { position: new Vector3(...position), yaw, pitch };
  }

  private plan(search: Generator<void, Vector3[]>, budgetMs: number): void {
    const deadline = performance.now() + budgetMs;
    let step = search.next();
    while (!step.done && performance.now() < deadline) step = search.next();
    if (step.done || this.elapsed > PLANNING.longestSeconds)
      this.enter({ name: 'moving', leg: new Leg(this.shot, step.value ?? [], this.destination) });
  }

  private arrive(): void {
    this.shot = this.destination;
    this.enter({ name: 'there' });
    if (this.atLast) this.playing.value = false;
  }

  private enter(phase: Phase): void {
    this.phase = phase;
    this.elapsed = 0;
    this.arrived.value = phase.name === 'there';
  }
}
