import { batch, computed, signal } from '@preact/signals';
import type { Vector3 } from 'three';
import { messageOf } from '../base/text';
import {
  type Crowd,
  Crowds,
  type Density,
  type EmptyingPoint,
  type Flow,
  type NewCrowd,
  Problem,
} from '../sdk';
import type { Visit } from '../world/visit';

export const PANEL = 'Crowds';
const POLL_MS = 1000;
const FINEST_CELL = 0.5;
const COARSEST_CELL = 64;

export type Span = [Vector3, Vector3];
export type HeatKind = 'off' | 'mean' | 'peak';

/** A crowd that is being set up. Its numbers are as typed. */
export interface Draft {
  from?: Span;
  to?: Span;
  name: string;
  count: string;
  speed: string;
  rate: string;
  group_size: string;
  seed: string;
  height: string;
}

export interface Report {
  emptying?: EmptyingPoint[];
  density?: Density | undefined;
  flow?: Flow | undefined;
}

export const isOver = (crowd: Crowd): boolean => !crowd.endless && crowd.arrived === crowd.count;

/** The crowds, the one being looked at, and what has been measured of it. */
export class Study {
  readonly api: Crowds;
  readonly crowds = signal<Crowd[] | undefined>(undefined);
  readonly chosenId = signal<string | undefined>(undefined);
  readonly chosen = computed(
    () => this.crowds.value?.find(({ id }) => id === this.chosenId.value) ?? this.crowds.value?.at(-1),
  );
  readonly draft = signal<Draft | undefined>(undefined);
  readonly heat = signal<HeatKind>('off');
  readonly line = signal<Span | undefined>(undefined);
  readonly report = signal<Report>({});
  readonly error = signal<string | undefined>(undefined);
  /** Raised to have everything read again at once. */
  private readonly round = signal(0);

  constructor(readonly visit: Visit) {
    this.api = new Crowds(visit.client);
    const isShown = computed(
      () => visit.panel.value === PANEL || this.heat.value !== 'off' || !!this.line.value,
    );
    const question = computed(() =>
      [this.round.value, this.chosenId.value, this.heat.value === 'off'].join(),
    );
    visit.watch(() => {
      if (!isShown.value) return undefined;
      const stop = new AbortController();
      this.poll(`${question.value} ${this.line.value?.[1].toArray()}`, stop.signal);
      return () => stop.abort();
    });
  }

  refresh(): void {
    this.round.value++;
  }

  async add(plan: NewCrowd): Promise<void> {
    const crowd = await this.api.add(plan);
    batch(() => {
      this.crowds.value = [...(this.crowds.value ?? []).filter(({ id }) => id !== crowd.id), crowd];
      this.choose(crowd.id);
    });
  }

  async remove(id: string): Promise<void> {
    await this.api.delete(id);
    batch(() => {
      this.crowds.value = this.crowds.value?.filter((crowd) => crowd.id !== id);
      this.report.value = {};
      this.refresh();
    });
  }

  choose(id: string): void {
    batch(() => {
      if (id !== this.chosenId.value) this.report.value = {};
      this.chosenId.value = id;
    });
  }

  /** Measures again only when something has moved, and leaves the server idle for most of the time. */
  private async poll(question: string, stop: AbortSignal): Promise<void> {
    for (let measured = ''; !stop.aborted; ) {
      const began = performance.now();
      try {
        const crowds = document.hidden ? this.crowds.peek() : await this.api.list().all();
        if (stop.aborted) return;
        this.crowds.value = crowds;
        const crowd = this.chosen.peek();
        const state = [question, crowd?.id, crowd?.seconds, crowds?.length].join();
        const report = state === measured ? this.report.peek() : await this.measure(crowd);
        if (stop.aborted) return;
        measured = state;
        this.report.value = report;
        this.error.value = undefined;
      } catch (error) {
        if (!stop.aborted) this.error.value = messageOf(error);
      }
      await new Promise((resolve) => setTimeout(resolve, Math.max(POLL_MS, 3 * (performance.now() - began))));
    }
  }

  private async measure(crowd: Crowd | undefined): Promise<Report> {
    if (!crowd) return {};
    const line = this.line.peek();
    const [emptying, density, flow] = await Promise.all([
      this.api.emptying(crowd.id),
      this.heat.peek() === 'off' ? undefined : this.density(crowd.id, this.report.peek().density?.cell),
      line && this.api.flow(line[0].toArray(), line[1].toArray(), { during: crowd.id }),
    ]);
    return { emptying, density, flow };
  }

  private async density(during: string, cell = FINEST_CELL): Promise<Density> {
    try {
      return await this.api.density({ during, cell });
    } catch (error) {
      if (error instanceof Problem && error.status === 422 && cell < COARSEST_CELL)
        return this.density(during, 2 * cell);
      throw error;
    }
  }
}
