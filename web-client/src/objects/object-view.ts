import { Box3, DoubleSide, Group, Matrix4, type Ray, type Texture, Vector3 } from 'three';
import type { MeshBVH } from 'three-mesh-bvh';
import type { Model } from '../models/library';
import type { Part } from '../models/parts';
import { shapeScale } from '../models/shapes';
import type { Appearance, WorldObject } from '../sdk';
import type { Deformed } from './deformed';
import { Finish, kindOf } from './finish';
import { isCutAway, MOST_CUTS } from './openings';
import type { Shaders } from './shaders';
import { boxOf, type Placement } from './transform';

export interface Workshop {
  shaders: Shaders;
  reflections: Texture | undefined;
}

const UNSCALED = new Vector3(1, 1, 1);
const modelScale = new Vector3();

/** One object in the scene. three.js turns the faces of a mirrored matrix round by itself. */
export class ObjectView extends Group {
  /** In world axes, where it is drawn. */
  readonly bounds = new Box3();
  /** Takes the object's own frame to where it is drawn. `matrix` does so for its model. */
  readonly frame = new Matrix4();
  /** Goes up whenever it is drawn somewhere else. */
  moves = 0;
  model: Model | undefined;
  /** Whether its custom fragment changes with time. */
  animated = false;
  /** An appearance that is being tried out, and is not stored yet. */
  trial: Appearance | undefined;
  private readonly localBounds = new Box3();
  private readonly toLocal = new Matrix4();
  /** Is drawn in place of the model. */
  deformed: Deformed | undefined;
  modelSurface: MeshBVH | undefined;
  private readonly parts: Part[] = [];
  private cuts: Matrix4[] = [];
  private finish: Finish | undefined;

  constructor(
    public object: WorldObject,
    private readonly workshop: Workshop,
  ) {
    super();
    this.matrixAutoUpdate = false;
    this.describe(object);
    this.place(object);
  }

  get appearance(): Appearance {
    return { ...this.object.appearance, ...this.trial };
  }

  /** Its triangles, unless they are deformed. */
  get surface(): MeshBVH | undefined {
    return this.deformed ? undefined : this.modelSurface;
  }

  /** Where it is drawn, which differs from `object` while it moves or is dragged. */
  get placement(): Placement {
    const { position, quaternion, scale } = this;
    return {
      position: position.toArray(),
      rotation: [quaternion.x, quaternion.y, quaternion.z, quaternion.w],
      scale: scale.toArray(),
    };
  }

  get hasMoreCutsThanDrawn(): boolean {
    return this.cuts.length > MOST_CUTS;
  }

  /** Whether it can be drawn as one of many copies, which differ only in place and colour. */
  get isPlain(): boolean {
    const { shader, opacity = 1 } = this.appearance;
    const { x, y, z } = this.scale;
    return !this.deformed && this.cuts.length === 0 && !shader && opacity === 1 && x * y * z > 0;
  }

  isAt({ position, rotation }: Omit<Placement, 'scale'>): boolean {
    const { position: p, quaternion: q } = this;
    const there = p.x === position[0] && p.y === position[1] && p.z === position[2];
    return there && q.x === rotation[0] && q.y === rotation[1] && q.z === rotation[2] && q.w === rotation[3];
  }

  describe(object: WorldObject): void {
    this.object = object;
    this.localBounds.copy(boxOf(object.local_bounds));
  }

  place({
    position,
    rotation,
    scale = this.object.scale,
  }: Omit<Placement, 'scale'> & Partial<Placement>): void {
    this.position.fromArray(position);
    this.quaternion.fromArray(rotation);
    this.scale.fromArray(scale);
    this.frame.compose(this.position, this.quaternion, this.scale);
    this.matrix.copy(this.frame).scale(modelScale.fromArray(shapeScale(this.object.shape)));
    this.matrixWorldNeedsUpdate = true;
    if (this.deformed) this.bounds.copy(this.deformed.bounds).applyMatrix4(this.matrix);
    else this.bounds.copy(this.localBounds).applyMatrix4(this.frame);
    if (this.finish?.kind || this.deformed) this.followWithShader();
    this.moves++;
  }

  /** Takes the model once rays can meet it, so that the camera is never inside a wall that is drawn. */
  async fill(model: Model): Promise<void> {
    this.modelSurface = await model.surface;
    this.model = model;
  }

  /** Takes the shape over. With none, the model is drawn again. */
  deform(shape: Deformed | undefined): void {
    this.deformed?.dispose();
    this.deformed = shape;
    this.clear();
    for (const child of shape ? [shape] : this.parts) this.add(child);
  }

  /** `cuts` are in order of importance: those past the shader's limit are left out of the picture. */
  cut(cuts: Matrix4[]): void {
    this.cuts = cuts;
  }

  /** Readies its own meshes, for when it is not drawn as a copy. */
  dress(): void {
    const { model, appearance } = this;
    if (!model) return;
    const { shaders, reflections } = this.workshop;
    const source = appearance.shader && shaders.faultsOf(appearance.shader).length === 0 && appearance.shader;
    const shader = source ? shaders.editFor(source, this.toLocal) : undefined;
    const options = { appearance, reflections, cuts: this.cuts.slice(0, MOST_CUTS), shader };
    this.animated = Boolean(source && shaders.isAnimated(source));
    if (this.deformed) {
      this.deformed.dress(options);
      return;
    }
    if (this.finish?.kind === kindOf(options)) {
      this.finish.adjust(options);
    } else {
      this.finish?.dispose();
      this.finish = new Finish(options);
      this.followWithShader();
    }
    for (const [index, part] of model.parts.entries()) {
      this.parts[index] ??= part.clone(false);
      if (!this.parts[index].parent) this.add(this.parts[index]);
      this.finish.dress(this.parts[index], part);
    }
  }

  /** Where a ray meets the drawn triangles, in no order. `front` is false for the back of one. */
  hits(ray: Ray, far: number, nearestOnly = false): { distance: number; front: boolean }[] {
    const { deformed, surface } = this;
    if (
      !(deformed || surface) ||
      this.bounds.distanceToPoint(ray.origin) > far ||
      !ray.intersectsBox(this.bounds)
    )
      return [];
    const inverse = this.matrix.clone().invert();
    const local = ray.clone().applyMatrix4(inverse);
    const localFar = ray.at(far, new Vector3()).applyMatrix4(inverse).distanceTo(local.origin);
    const found =
      deformed?.raycastSolids(local, localFar) ??
      (nearestOnly && this.cuts.length === 0
        ? [surface?.raycastFirst(local, DoubleSide, 0, localFar)]
        : surface?.raycast(local, DoubleSide, 0, localFar)) ??
      [];
    return found.flatMap((hit) => {
      if (!hit?.face || isCutAway(hit.point.applyMatrix4(this.matrix), this.cuts)) return [];
      if (deformed?.section && deformed.section.distanceToPoint(hit.point) < 0) return [];
      return [
        { distance: hit.point.distanceTo(ray.origin), front: hit.face.normal.dot(local.direction) < 0 },
      ];
    });
  }

  discard(): void {
    this.removeFromParent();
    this.deformed?.dispose();
    this.finish?.dispose();
  }

  private followWithShader(): void {
    this.toLocal.compose(this.position, this.quaternion, UNSCALED).invert();
  }
}
