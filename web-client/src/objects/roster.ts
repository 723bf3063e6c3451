import { computed, signal } from '@preact/signals';
import type { Frame } from '../scene/stage';
import type { WorldObject } from '../sdk';
import type { Visit } from '../world/visit';
import { CloseUp, spanOf } from './close-up';
import type { Deformed } from './deformed';
import type { ObjectView } from './object-view';

const NEAR_METRES = 2;

/** The world's objects of one kind that changes shape: which there are, which is meant, and their shapes. */
export class Roster {
  readonly objects = computed(() => [...this.visit.connection.objects.value.values()].filter(this.includes));
  /** The id of the one that you stand by. */
  readonly near = signal<string | undefined>(undefined);
  readonly picked = signal<string | undefined>(undefined);
  /** The one that the panel is about. */
  readonly chosen = computed(() => {
    const all = this.objects.value;
    return (
      all.find(({ id }) => id === this.picked.value) ??
      all.find(({ id }) => id === this.near.value) ??
      all.at(0)
    );
  });
  /** By object id. */
  readonly shapes = signal<ReadonlyMap<string, Deformed>>(new Map());

  constructor(
    readonly visit: Visit,
    private readonly includes: (object: WorldObject) => boolean,
    /** The title of the panel. */
    readonly panel: string,
  ) {}

  /** Opens the panel on one of them, and brings the camera to it. */
  examine(id: string): void {
    this.picked.value = id;
    this.visit.panel.value = this.panel;
    this.lookAt(id);
  }

  lookAt(id: string): void {
    const view = this.visit.scenery.views.get(id);
    if (view) CloseUp.of(this.visit, spanOf(view.bounds));
  }

  /** `shapeFor` gives a view's present shape, a new one, or none while it is not ready. */
  frame({ now, seconds }: Frame, shapeFor: (view: ObjectView) => Deformed | undefined): void {
    const { scenery, pilot } = this.visit;
    const before = this.shapes.peek();
    const shapes = new Map<string, Deformed>();
    let nearest: { id?: string; distance: number } = { distance: NEAR_METRES };
    for (const { id } of this.objects.peek()) {
      const view = scenery.views.get(id);
      const shape = view?.model && shapeFor(view);
      if (!view || !shape) continue;
      shapes.set(id, shape);
      if (shape !== view.deformed) scenery.deform(view, shape);
      if (shape.advance(now, seconds)) scenery.reshaped(view);
      const distance = view.bounds.distanceToPoint(pilot.position.clone().setY(pilot.position.y + 0.9));
      if (distance < nearest.distance) nearest = { id, distance };
    }
    for (const [id, shape] of before) {
      const view = scenery.views.get(id);
      if (!shapes.has(id) && view?.deformed === shape) scenery.deform(view, undefined);
    }
    this.near.value = nearest.id;
    if (shapes.size !== before.size || [...shapes].some(([id, shape]) => before.get(id) !== shape))
      this.shapes.value = shapes;
  }
}
