import { Box3, DoubleSide, Group, Matrix4, type Ray, Vector3 } from 'three';
import type { MeshBVH } from 'three-mesh-bvh';
import type { Model } from '../models/library';
import { isInvisible } from '../models/materials';
import type { Part } from '../models/parts';
import { OCCLUDER_LAYER } from '../scene/occlusion';
import type { WorldObject } from '../sdk';
import { CutMaterials, isCutAway, MOST_CUTS } from './openings';
import { matrixOf, worldBounds } from './transform';

/** One object in the scene. three.js turns the faces of a mirrored matrix round by itself. */
export class ObjectView extends Group {
  /** In world axes. */
  readonly bounds = new Box3();
  private readonly inverse = new Matrix4();
  private model: Model | undefined;
  surface: MeshBVH | undefined;
  private cuts: Matrix4[] = [];
  private cutMaterials: CutMaterials | undefined;

  constructor(public object: WorldObject) {
    super();
    this.matrixAutoUpdate = false;
    this.place(object);
  }

  place(object: WorldObject): void {
    this.object = object;
    this.matrix.copy(matrixOf(object));
    this.matrixWorldNeedsUpdate = true;
    this.inverse.copy(this.matrix).invert();
    this.bounds.copy(worldBounds(object));
  }

  /** Shows the model once rays can meet it, so that the camera is never inside a wall that is drawn. */
  async fill(model: Model): Promise<void> {
    this.surface = await model.surface;
    this.model = model;
    for (const source of model.parts) {
      const part = source.clone(false);
      const { material } = source;
      part.visible = !isInvisible(material);
      part.receiveShadow = true;
      part.castShadow = !material.transparent || material.opacity > 0.9;
      if (!material.transparent) part.layers.enable(OCCLUDER_LAYER);
      this.add(part);
    }
    this.applyCuts();
  }

  /** `cuts` are in order of importance: those past the shader's limit are left out of the picture. */
  cut(cuts: Matrix4[]): void {
    if (cuts.length === 0 && this.cuts.length === 0) return;
    this.cuts = cuts;
    this.applyCuts();
  }

  get hasMoreCutsThanDrawn(): boolean {
    return this.cuts.length > MOST_CUTS;
  }

  /** Where a ray meets the drawn triangles, in no order. `front` is false for the back of one. */
  hits(ray: Ray, far: number, nearestOnly = false): { distance: number; front: boolean }[] {
    if (!this.surface || this.bounds.distanceToPoint(ray.origin) > far || !ray.intersectsBox(this.bounds))
      return [];
    const local = ray.clone().applyMatrix4(this.inverse);
    const localFar = ray.at(far, new Vector3()).applyMatrix4(this.inverse).distanceTo(local.origin);
    const found =
      nearestOnly && this.cuts.length === 0
        ? [this.surface.raycastFirst(local, DoubleSide, 0, localFar)]
        : this.surface.raycast(local, DoubleSide, 0, localFar);
    return found.flatMap((hit) => {
      if (!hit?.face || isCutAway(hit.point.applyMatrix4(this.matrix), this.cuts)) return [];
      return [
        { distance: hit.point.distanceTo(ray.origin), front: hit.face.normal.dot(local.direction) < 0 },
      ];
    });
  }

  discard(): void {
    this.removeFromParent();
    this.cutMaterials?.dispose();
  }

  private applyCuts(): void {
    const drawn = this.cuts.slice(0, MOST_CUTS);
    if (this.cutMaterials?.cuts.length === drawn.length) {
      this.cutMaterials.cuts.splice(0, drawn.length, ...drawn);
    } else {
      this.cutMaterials?.dispose();
      this.cutMaterials = drawn.length > 0 ? new CutMaterials(drawn) : undefined;
    }
    this.model?.parts.forEach(({ material, customDepthMaterial }, index) => {
      const part = this.children[index] as Part;
      const cut = this.cutMaterials?.of(material);
      part.material = cut?.surface ?? material;
      part.customDepthMaterial = cut?.shadow ?? customDepthMaterial;
    });
  }
}
