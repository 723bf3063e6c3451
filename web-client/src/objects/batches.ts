import { Color, DynamicDrawUsage, Group, InstancedMesh, MathUtils, Matrix4, type Texture } from 'three';
import { type Model, modelKey } from '../models/library';
import type { Part } from '../models/parts';
import { SHAPE_COLOUR } from '../models/shapes';
import { Finish } from './finish';
import type { ObjectView } from './object-view';

/** Fewer copies than this are drawn one by one, and so are culled one by one. */
const FEWEST_COPIES = 8;
/** A heavier model loses more by being drawn when out of view than it gains by sharing calls. */
const MOST_TRIANGLES = 20_000;
const COARSE_FROM = 128;
const placed = new Matrix4();
const colour = new Color();
const lightModels = new WeakMap<Model, boolean>();

function isLight(model: Model): boolean {
  const corners = ({ geometry }: Part): number => (geometry.index ?? geometry.attributes.position).count;
  const light =
    lightModels.get(model) ??
    (!model.parts.some((part) => part instanceof InstancedMesh) &&
      model.parts.reduce((sum, part) => sum + corners(part), 0) <= 3 * MOST_TRIANGLES);
  lightModels.set(model, light);
  return light;
}

function colourOf(view: ObjectView): string | undefined {
  return view.appearance.color ?? (view.object.shape && SHAPE_COLOUR);
}

/** Views with equal keys can share draw calls. */
function keyOf(view: ObjectView): string | undefined {
  if (!view.model || !view.isPlain || !isLight(view.model)) return undefined;
  return `${modelKey(view.object)} ${Boolean(colourOf(view))} ${view.appearance.roughness}`;
}

/** Copies of one model, in one draw call for each of its parts. */
class Batch extends Group {
  private readonly finish: Finish;
  private readonly meshes: InstancedMesh[];

  constructor(
    readonly model: Model,
    readonly capacity: number,
    sample: ObjectView,
    reflections: Texture | undefined,
  ) {
    super();
    const appearance = { ...sample.appearance, color: colourOf(sample) && '#ffffff' };
    this.finish = new Finish({ appearance, reflections });
    this.meshes = model.parts.map((part) => {
      const geometry = (capacity >= COARSE_FROM && model.coarse) || part.geometry;
      const mesh = new InstancedMesh(geometry, part.material, capacity);
      mesh.instanceMatrix.setUsage(DynamicDrawUsage);
      mesh.frustumCulled = false;
      this.finish.dress(mesh, part);
      this.add(mesh);
      return mesh;
    });
  }

  hold(views: ObjectView[]): void {
    for (const mesh of this.meshes) mesh.count = views.length;
    views.forEach((view, slot) => {
      this.move(view, slot);
      const own = colourOf(view);
      if (own) for (const mesh of this.meshes) mesh.setColorAt(slot, colour.set(own));
    });
    for (const { instanceColor } of this.meshes) if (instanceColor) instanceColor.needsUpdate = true;
  }

  move(view: ObjectView, slot: number): void {
    this.meshes.forEach((mesh, index) => {
      mesh.setMatrixAt(slot, placed.multiplyMatrices(view.matrix, this.model.parts[index].matrix));
      mesh.instanceMatrix.needsUpdate = true;
    });
  }

  discard(): void {
    this.removeFromParent();
    this.finish.dispose();
    for (const mesh of this.meshes) mesh.dispose();
  }
}

/** Draws objects: those that are alike as instances, and the rest as themselves. */
export class Batches extends Group {
  private batches = new Map<string, Batch>();
  private readonly slots = new Map<ObjectView, { batch: Batch; slot: number }>();

  constructor(private readonly reflections: Texture | undefined) {
    super();
    this.name = 'objects';
  }

  arrange(views: Iterable<ObjectView>): void {
    const groups = new Map<string | undefined, ObjectView[]>();
    for (const view of views) {
      const key = keyOf(view);
      if (!groups.get(key)?.push(view)) groups.set(key, [view]);
    }
    const before = this.batches;
    this.batches = new Map();
    this.slots.clear();
    for (const [key, group] of groups) {
      if (key && group.length >= FEWEST_COPIES) this.batches.set(key, this.gather(group, before.get(key)));
      else for (const view of group) this.drawAlone(view);
    }
    for (const [key, batch] of before) if (this.batches.get(key) !== batch) batch.discard();
  }

  moved(view: ObjectView): void {
    const place = this.slots.get(view);
    place?.batch.move(view, place.slot);
  }

  private drawAlone(view: ObjectView): void {
    view.dress();
    if (!view.parent) this.add(view);
  }

  private gather(group: ObjectView[], earlier: Batch | undefined): Batch {
    const model = group[0].model as Model;
    const fits = earlier?.model === model && earlier.capacity >= group.length;
    const batch = fits
      ? earlier
      : new Batch(model, MathUtils.ceilPowerOfTwo(group.length), group[0], this.reflections);
    if (!fits) this.add(batch);
    batch.hold(group);
    group.forEach((view, slot) => {
      view.removeFromParent();
      view.animated = false;
      this.slots.set(view, { batch, slot });
    });
    return batch;
  }
}
