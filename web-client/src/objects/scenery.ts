import { signal } from '@preact/signals';
import { Box3, Frustum, Matrix4, type Plane, Ray, Vector3 } from 'three';
import { messageOf } from '../base/text';
import { type ModelLibrary, modelKey } from '../models/library';
import type { Stage } from '../scene/stage';
import type { Appearance, MovingObject, WorldObject } from '../sdk';
import { Batches } from './batches';
import type { Deformed } from './deformed';
import { ObjectView, type Workshop } from './object-view';
import { cutOf } from './openings';
import { Shaders } from './shaders';
import type { Placement } from './transform';

/** A model outlasts its last object by this long, as a reconnection takes objects away for a moment. */
const KEEP_MODEL_MS = 10_000;
/** How far the camera goes before the nearest openings are picked again, where there are too many to draw. */
const RECUT_METRES = 4;
/** Where shadows are not drawn with every picture, those of moving things are drawn this often. */
const SHADOW_MS = 120;
/** How far from a moving thing its shadow is taken to fall. */
const SHADOW_METRES = 3;
/** A shader's clock starts again after this, before a 32-bit float grows too coarse. */
const SHADER_HOUR_MS = 3_600_000;

const toClip = new Matrix4();
const swept = new Box3();

/** The world's objects as they are drawn, and rays against them. */
export class Scenery {
  readonly views = new Map<string, ObjectView>();
  /** How many objects wait for their model. */
  readonly loading = signal(0);
  /** Why an object cannot be drawn, by its id. */
  readonly failures = signal<Record<string, string>>({});
  readonly shaders: Shaders;
  private readonly workshop: Workshop;
  private readonly batches: Batches;
  private readonly cutFrom = new Vector3();
  /** Ids of the objects that are drawn away from their stored place. */
  private readonly dragged = new Set<string>();
  private readonly inMotion = new Set<string>();
  private readonly stale = { arrangement: false, shadows: false, shadowsInView: false };
  private readonly frustum = new Frustum();
  private shadowsDrawn = 0;
  private hasOpenings = false;
  private animated: ObjectView[] = [];

  constructor(
    private readonly stage: Stage,
    private readonly models: ModelLibrary,
  ) {
    this.shaders = new Shaders(stage);
    this.shaders.withdrawals.subscribe(() => this.rearrange());
    this.workshop = { shaders: this.shaders, reflections: models.reflections };
    this.batches = new Batches(models.reflections);
    stage.scene.add(this.batches);
  }

  get hasGround(): boolean {
    return this.stage.ground.visible;
  }

  show(objects: ReadonlyMap<string, WorldObject>): void {
    for (const [id, view] of this.views) {
      const object = objects.get(id);
      if (!object || modelKey(object) !== modelKey(view.object)) this.remove(view, KEEP_MODEL_MS);
      else if (object !== view.object) this.update(view, object);
    }
    for (const object of objects.values()) {
      if (!this.views.has(object.id)) this.add(object);
    }
  }

  retryFailed(): void {
    const failed = [...this.views.values()].filter((view) => view.object.id in this.failures.peek());
    for (const view of failed) this.remove(view, 0);
    for (const view of failed) this.add(view.object);
  }

  /** Draws an object where someone is dragging it; with no placement, where it belongs again. */
  drag(id: string, placement: Placement | undefined): void {
    const view = this.views.get(id);
    if (placement) this.dragged.add(id);
    else this.dragged.delete(id);
    if (!view) return;
    this.move(view, placement ?? view.object);
    // A wall may be dragged over an opening, or off one.
    if (this.hasOpenings || !placement) this.rearrange();
  }

  /** Shows an appearance on this page alone, as while a slider is held. */
  tryOut(id: string, trial: Appearance | undefined): void {
    const view = this.views.get(id);
    if (view) view.trial = trial;
    this.rearrange();
  }

  /** Draws a shape in place of an object's model; with none, the model again. */
  deform(view: ObjectView, shape: Deformed | undefined): void {
    view.deform(shape);
    this.restyle(view);
  }

  /** After its shape has changed. */
  reshaped(view: ObjectView): void {
    this.move(view, view.placement);
  }

  /** After a change to how its shape looks. It is dressed at once, or it would be drawn bare once. */
  restyle(view: ObjectView): void {
    view.dress();
    this.reshaped(view);
    this.rearrange();
  }

  /** Gives a deformed object a section plane of its own, or takes it away. */
  cutAlone(view: ObjectView, plane: Plane | undefined): void {
    const shape = view.deformed;
    if (!shape || (plane ? shape.section?.equals(plane) : !shape.section)) return;
    shape.section = plane;
    this.restyle(view);
  }

  frame(now: number, moving: ReadonlyMap<string, MovingObject>): void {
    const { stage, stale } = this;
    const { projectionMatrix, matrixWorldInverse } = stage.camera;
    this.frustum.setFromProjectionMatrix(toClip.multiplyMatrices(projectionMatrix, matrixWorldInverse));
    this.follow(moving);
    if (this.cutFrom.distanceTo(stage.camera.position) >= RECUT_METRES) {
      this.cutFrom.copy(stage.camera.position);
      if ([...this.views.values()].some((view) => view.hasMoreCutsThanDrawn)) this.rearrange();
    }
    if (stale.arrangement) this.arrange();
    if (stale.shadows && now - this.shadowsDrawn > SHADOW_MS) {
      stale.shadows = false;
      this.shadowsDrawn = now;
      stage.lighting.redrawShadows();
      if (stale.shadowsInView) stage.redraw();
      stale.shadowsInView = false;
    }
    // The wall clock keeps an animation in step on everyone's page.
    this.shaders.time.value = (Date.now() % SHADER_HOUR_MS) / 1000;
    if (this.animated.some(({ bounds }) => this.frustum.intersectsBox(bounds))) stage.redraw();
  }

  /** The distance to the first thing that is drawn, the ground included. `direction` has length 1. */
  cast(origin: Vector3, direction: Vector3, far: number): number | undefined {
    return this.firstHit(new Ray(origin, direction), far)?.distance;
  }

  /** As `cast`, but through loose and deformed things, which should not shove the camera about. */
  castFixed(origin: Vector3, direction: Vector3, far: number): number | undefined {
    const isFixed = ({ object, deformed }: ObjectView): boolean =>
      !deformed && (object.body !== 'dynamic' || Boolean(object.joint));
    return this.firstHit(new Ray(origin, direction), far, isFixed)?.distance;
  }

  /** What a ray meets first, among the views that `counts` accepts. The ground has no view. */
  firstHit(
    ray: Ray,
    far: number,
    counts?: (view: ObjectView) => boolean,
  ): { distance: number; view?: ObjectView } | undefined {
    const { origin, direction } = ray;
    const toGround = this.hasGround && origin.y > 0 && direction.y < 0 ? -origin.y / direction.y : Infinity;
    let first: ReturnType<Scenery['firstHit']> = toGround <= far ? { distance: toGround } : undefined;
    for (const view of this.views.values()) {
      if (counts && !counts(view)) continue;
      for (const { distance } of view.hits(ray, first?.distance ?? far, true))
        if (distance <= (first?.distance ?? far)) first = { distance, view };
    }
    return first;
  }

  private update(view: ObjectView, object: WorldObject): void {
    const elsewhere = this.dragged.has(object.id) || this.inMotion.has(object.id);
    // At the same version it has only come to rest, as many bodies do each second in a heap.
    if (object.version !== view.object.version) this.rearrange();
    view.describe(object);
    this.move(view, elsewhere ? { ...view.placement, scale: object.scale } : object);
  }

  private follow(moving: ReadonlyMap<string, MovingObject>): void {
    for (const id of this.inMotion) {
      if (moving.has(id)) continue;
      this.inMotion.delete(id);
      const view = this.views.get(id);
      if (view && !this.dragged.has(id)) this.move(view, view.object);
    }
    for (const { id, drawn } of moving.values()) {
      const view = this.views.get(id);
      this.inMotion.add(id);
      if (view && !view.isAt(drawn) && !this.dragged.has(id)) this.move(view, drawn);
    }
  }

  private move(view: ObjectView, placement: Parameters<ObjectView['place']>[0]): void {
    swept.copy(view.bounds);
    view.place(placement);
    this.batches.moved(view);
    if (view.object.collider === 'opening') this.rearrange();
    this.stale.shadows = true;
    // Something that turns for ever behind you must not keep a still picture from resting.
    swept.union(view.bounds).expandByScalar(SHADOW_METRES);
    if (!this.frustum.intersectsBox(swept)) return;
    this.stale.shadowsInView = true;
    this.stage.redraw();
  }

  private rearrange(): void {
    this.stale.arrangement = true;
  }

  private arrange(): void {
    this.stale.arrangement = false;
    this.cutOpenings();
    this.batches.arrange(this.views.values());
    this.animated = [...this.views.values()].filter((view) => view.animated);
    this.stage.redrawScenery();
  }

  private async add(object: WorldObject): Promise<void> {
    const view = new ObjectView(object, this.workshop);
    this.views.set(object.id, view);
    const counted = object.asset ? 1 : 0;
    this.loading.value = this.loading.peek() + counted;
    try {
      await view.fill(await this.models.acquire(object));
      this.rearrange();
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
    this.rearrange();
    if (keepModelMs > 0 && !failure) setTimeout(() => this.models.release(view.object), keepModelMs);
    else this.models.release(view.object);
  }

  private cutOpenings(): void {
    const views = [...this.views.values()];
    const openings = views
      .filter((view) => view.object.collider === 'opening')
      .sort((a, b) => a.bounds.distanceToPoint(this.cutFrom) - b.bounds.distanceToPoint(this.cutFrom))
      .map(({ bounds, object, placement }) => ({ bounds, cut: cutOf({ ...object, ...placement }) }));
    this.hasOpenings = openings.length > 0;
    for (const view of views) {
      const cuttable = view.object.body === 'static' && view.object.collider !== 'opening';
      view.cut(
        cuttable
          ? openings.filter(({ bounds }) => bounds.intersectsBox(view.bounds)).map(({ cut }) => cut)
          : [],
      );
    }
  }
}
