/** Crowds of pedestrians, and what their trajectories tell. */
import { Listing } from './listing.js';
import type { WorldClient } from './rest.js';
import type { Region, Vec3 } from './types.js';

export * from './pedestrians.js';
export * from './walks.js';

export interface NewCrowd {
  /** Left out for an endless crowd. */
  count?: number | undefined;
  from: Region;
  to: Region;
  speed?: { mean: number; sd?: number } | undefined;
  /** People a second; 0 for all at once. */
  rate?: number;
  group_size?: number;
  seed?: number;
  name?: string;
  /** Goes on for ever, but only while someone is in the world. Needs a `rate`. */
  endless?: boolean;
}

export interface Crowd extends Required<NewCrowd> {
  id: string;
  count: number;
  speed: { mean: number; sd: number };
  waiting: number;
  walking: number;
  arrived: number;
  /** Of those walking, how many have no way to the goal. */
  stranded: number;
  /** The share of the floor in `from` that had no way to the goal, so that nobody started there. */
  cut_off: number;
  /** Simulated so far; once all have arrived, the time that took. */
  seconds: number;
  /** Its trajectories end early, as the world's room for them ran out. */
  truncated: boolean;
}

/** By default, all that every crowd has walked. */
export interface CrowdScope {
  crowd?: string;
  /** Every crowd, for the time that this one walked. */
  during?: string;
  /** Only the last so many. */
  seconds?: number;
}

export interface Density {
  cell: number;
  seconds: number;
  /** In people a square metre. `peak` is the mean over the worst five seconds. */
  cells: { position: Vec3; mean: number; peak: number }[];
}

export interface Flow {
  people: number;
  /** With `from` on their left. */
  forward: number;
  backward: number;
  /** From the first crossing to the last. */
  seconds: number;
  width: number;
  /** People a second, and that for each metre. */
  flow: number;
  specific_flow: number;
}

export interface EmptyingPoint {
  seconds: number;
  walking: number;
  arrived: number;
}

export class Crowds {
  readonly #world: WorldClient;

  constructor(world: WorldClient) {
    this.#world = world;
  }

  /** Fails with 422 if the goal cannot be reached or the start is too small. */
  add(crowd: NewCrowd): Promise<Crowd> {
    return this.#world.http.json('POST', `${this.#world.path}/crowds`, { body: crowd });
  }

  list(): Listing<Crowd> {
    return new Listing(this.#world.http, `${this.#world.path}/crowds`);
  }

  get(id: string): Promise<Crowd> {
    return this.#world.http.json('GET', this.#item(id));
  }

  /** Its trajectories go with it. */
  delete(id: string): Promise<void> {
    return this.#world.http.json('DELETE', this.#item(id));
  }

  /** Text as PedPy reads it. */
  trajectories(id: string): Promise<Blob> {
    return this.#world.http.download(`${this.#item(id)}/trajectories`, {});
  }

  emptying(id: string): Promise<EmptyingPoint[]> {
    return new Listing<EmptyingPoint>(this.#world.http, `${this.#item(id)}/emptying`).all();
  }

  density(options: CrowdScope & { cell?: number } = {}): Promise<Density> {
    return this.#world.http.json('GET', `${this.#world.path}/density`, { query: { ...options } });
  }

  flow(from: Vec3, to: Vec3, scope: CrowdScope = {}): Promise<Flow> {
    const query = { ...scope, from: from.join(), to: to.join() };
    return this.#world.http.json('GET', `${this.#world.path}/flow`, { query });
  }

  #item(id: string): string {
    return `${this.#world.path}/crowds/${encodeURIComponent(id)}`;
  }
}
