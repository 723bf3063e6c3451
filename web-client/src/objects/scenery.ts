import { signal } from '@preact/signals';
import { Ray, Vector3 } from 'three';
import { messageOf } from '../base/text';
import { type ModelLibrary, modelKey } from '../models/library';
import type { Stage } from '../scene/stage';
import type { WorldObject } from '../sdk';
import { ObjectView } from './object-view';
import { cutOf } from './openings';

/** A model outlasts its last object by this long, as a reconnection takes objects away for a moment. */
const KEEP_MODEL_MS = 10_000;
/** How far the camera goes before the nearest openings are picked again, where there are too many to draw. */
const RECUT_METRES = 4;

/** The world's objects as they are drawn, and rays against them. */
export class Scenery {
  readonly views = new Map<string, ObjectView>();
  /** How many objects wait for their model. */
  readonly loading = signal(0);
  /** Why an object cannot be drawn, by its id. */
  readonly failures = signal<Record<string, string>>({});
  private readonly cutFrom = new Vector3();

  constructor(
    private readonly stage: Stage,
    private readonly models: ModelLibrary,
  ) {}

  get hasGround(): boolean {
    return this.stage.ground.visible;
  }

  show(objects: ReadonlyMap<string, WorldObject>): void {
    for (const [id, view] of this.views) {
      const object = objects.get(id);
      if (!object || modelKey(object) !== modelKey(view.object)) this.remove(view, KEEP_MODEL_MS);
      else if (object !== view.object) view.place(object);
    }
    for (const object of objects.values()) {
      if (!this.views.has(object.id)) this.add(object);
    }
    this.cutOpenings();
  }

  retryFailed(): void {
    const failed = [...this.views.values()].filter((view) => view.object.id in this.failures.peek());
    for (const view of failed) this.remove(view, 0);
    for (const view of failed) this.add(view.object);
    this.cutOpenings();
  }

  frame(): void {
    if (this.cutFrom.distanceTo(this.stage.camera.position) < RECUT_METRES) return;
    this.cutFrom.copy(this.stage.camera.position);
    if ([...this.views.values()].some((view) => view.hasMoreCutsThanDrawn)) this.cutOpenings();
  }

  /** The distance to the first thing that is drawn, the ground included. `direction` has length 1. */
  cast(origin: Vector3, direction: Vector3, far: number): number | undefined {
    const ray = new Ray(origin, direction);
    const toGround = this.hasGround && origin.y > 0 && direction.y < 0 ? -origin.y / direction.y : Infinity;
    let nearest = toGround <= far ? toGround : undefined;
    for (const view of this.views.values()) {
      for (const { distance } of view.hits(ray, nearest ?? far, true))
        nearest = Math.min(distance, nearest ?? far);
    }
    return nearest;
  }

  private async add(object: WorldObject): Promise<void> {
    const view = new ObjectView(object);
    this.views.set(object.id, view);
    this.stage.scene.add(view);
    const counted = object.asset ? 1 : 0;
    this.loading.value = this.loading.peek() + counted;
    try {
      await view.fill(await this.models.acquire(object));
      this.stage.redrawScenery();
    } catch (error) {
      if (this.views.get(object.id) === view)
        this.failures.value = { ...this.failures.peek(), [object.id]: messageOf(error) };
    } finally {
      this.loading.value = this.loading.peek() - counted;
    }
  }

  private remove(view: ObjectView, keepModelMs: number): void {
    const { [view.object.id]: failure, ...others } = this.failures.peek();
    if (failure) this.failures.value = others;
    this.views.delete(view.object.id);
    view.discard();
    if (keepModelMs > 0 && !failure) setTimeout(() => this.models.release(view.object), keepModelMs);
    else this.models.release(view.object);
  }

  private cutOpenings(): void {
    const views = [...this.views.values()];
    const openings = views
      .filter((view) => view.object.collider === 'opening')
      .sort((a, b) => a.bounds.distanceToPoint(this.cutFrom) - b.bounds.distanceToPoint(this.cutFrom))
      .map(({ bounds, object }) => ({ bounds, cut: cutOf(object) }));
    for (const view of views) {
      const cuttable = view.object.body === 'static' && view.object.collider !== 'opening';
      view.cut(
        cuttable
          ? openings.filter(({ bounds }) => bounds.intersectsBox(view.bounds)).map(({ cut }) => cut)
          : [],
      );
    }
    this.stage.redrawScenery();
  }
}
