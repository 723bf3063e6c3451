import {
  type Color,
  DoubleSide,
  type Material,
  type Matrix4,
  MeshBasicMaterial,
  MeshLambertMaterial,
  MeshStandardMaterial,
  type Texture,
} from 'three';
import { asGlossy, isInvisible, NO_SECOND_AMBIENT, shadowMaterial } from '../models/materials';
import type { Part } from '../models/parts';
import { OCCLUDER_LAYER } from '../scene/occlusion';
import { editShader, type ShaderEdit } from '../scene/shader-edits';
import type { Appearance } from '../sdk';
import { cutEdit } from './openings';

export interface FinishOptions {
  appearance: Appearance;
  reflections: Texture | undefined;
  /** May change in place, but not in number. */
  cuts?: Matrix4[];
  shader?: ShaderEdit | undefined;
  /** Moves the vertices, for the shadow too. */
  deformation?: ShaderEdit;
}

/** Finishes with equal kinds differ only in numbers, so one becomes the other without a new program. */
export function kindOf({ appearance, cuts = [], shader, deformation }: FinishOptions): string {
  const { color, roughness, opacity = 1 } = appearance;
  const traits = [color && 'colour', roughness !== undefined && 'gloss', opacity < 1 && 'clear'];
  return [...traits, cuts.length, shader?.key, deformation?.key].filter(Boolean).join(' ');
}

/** Copies of a model's materials with one object's appearance, and with its openings cut out. */
export class Finish {
  readonly kind: string;
  private readonly copies = new Map<Material, Material>();
  private readonly shadow: Material | undefined;

  constructor(private options: FinishOptions) {
    this.kind = kindOf(options);
    const edit = options.cuts?.length ? cutEdit(options.cuts) : options.deformation;
    if (edit) this.shadow = editShader(shadowMaterial(), edit);
  }

  /** Takes the numbers of another finish of the same kind. */
  adjust({ appearance, cuts = [] }: FinishOptions): void {
    this.options.cuts?.splice(0, cuts.length, ...cuts);
    this.options = { ...this.options, appearance };
    for (const [original, copy] of this.copies) this.tune(copy, original);
  }

  /** Makes `part` look like the model's `source` in this finish. */
  dress(part: Part, source: Part): void {
    const material = this.kind ? this.copyOf(source.material) : source.material;
    part.material = material;
    part.customDepthMaterial = this.shadow ?? source.customDepthMaterial;
    part.visible = !isInvisible(material);
    part.receiveShadow = true;
    part.castShadow = !material.transparent || material.opacity > 0.9;
    if (material.transparent) part.layers.disable(OCCLUDER_LAYER);
    else part.layers.enable(OCCLUDER_LAYER);
  }

  dispose(): void {
    for (const copy of this.copies.values()) copy.dispose();
    this.shadow?.dispose();
  }

  private copyOf(original: Material): Material {
    const known = this.copies.get(original);
    if (known) return known;
    const { appearance, reflections, cuts, shader, deformation } = this.options;
    const needsGloss = appearance.roughness !== undefined && original instanceof MeshLambertMaterial;
    const copy = needsGloss ? asGlossy(original, reflections) : original.clone();
    if (appearance.color) copy.vertexColors = false;
    if ((appearance.opacity ?? 1) < 1) Object.assign(copy, { transparent: true, depthWrite: false });
    if (cuts?.length) Object.assign(copy, { side: DoubleSide, shadowSide: DoubleSide });
    if (copy instanceof MeshBasicMaterial) Object.assign(copy, { defines: { FF_UNLIT: '' } });
    editShader(
      copy,
      NO_SECOND_AMBIENT,
      ...(cuts?.length ? [cutEdit(cuts)] : []),
      ...(shader ? [shader] : []),
      ...(deformation ? [deformation] : []),
    );
    this.tune(copy, original);
    this.copies.set(original, copy);
    return copy;
  }

  private tune(copy: Material & { color?: Color }, original: Material): void {
    const { color, roughness, opacity = 1 } = this.options.appearance;
    if (color) copy.color?.set(color);
    if (roughness !== undefined && copy instanceof MeshStandardMaterial) copy.roughness = roughness;
    copy.opacity = original.opacity * opacity;
  }
}
