import { BufferAttribute, DynamicDrawUsage, type Matrix4, type Texture, Vector3 } from 'three';
import { fillNormals } from '../models/normals';
import { shapeScale } from '../models/shapes';
import { Deformed, Solid } from '../objects/deformed';
import type { ObjectView } from '../objects/object-view';
import { matrixOf } from '../objects/transform';
import type { Tissue } from '../sdk';
import { MOST_STRAIN, type Overlay, overlay, overlayEdit } from './overlays';
import { FLESH, type Patch, patchesOf } from './paint';

/** A little longer than the gap between frames of the stream, so that a late one does not stall the motion. */
const GLIDE_MS = 65;

function moved(points: Float32Array, matrix: Matrix4, into: Float32Array): Float32Array {
  const point = new Vector3();
  for (let i = 0; i < points.length; i += 3) point.fromArray(points, i).applyMatrix4(matrix).toArray(into, i);
  return into;
}

/** Values for each vertex that glide from where they are drawn to the latest from the stream. */
class Gliding {
  readonly drawn: Float32Array;
  readonly target: Float32Array;

  constructor(length: number) {
    this.drawn = new Float32Array(length);
    this.target = new Float32Array(length);
  }

  approach(share: number): void {
    const { drawn, target } = this;
    if (share >= 1) drawn.set(target);
    else for (let i = 0; i < drawn.length; i++) drawn[i] += share * (target[i] - drawn[i]);
  }
}

/** A soft object as it is drawn. */
export class SoftShape extends Deformed {
  private readonly toModel: Matrix4;
  private readonly positions: Gliding;
  private readonly readings: Gliding;
  private readonly normals: Float32Array;
  private readonly patches: Patch[];
  private readonly steps: { value: number };
  private painted: Overlay | undefined;
  private fresh = true;
  private msLeft = 0;

  constructor(
    readonly tissue: Tissue,
    { object, model, modelSurface }: ObjectView,
    reflections: Texture | undefined,
  ) {
    const steps = { value: 0 };
    super(overlayEdit(steps));
    this.steps = steps;
    const { rest } = tissue.surface;
    // The stream is in world axes. In the model's own, the shape follows a drag of the object.
    this.toModel = matrixOf(object)
      .scale(new Vector3(...shapeScale(object.shape)))
      .invert();
    this.positions = new Gliding(rest.length);
    this.readings = new Gliding(rest.length / 3);
    this.normals = new Float32Array(rest.length);
    const indices = this.toModel.determinant() < 0 ? tissue.indices.slice().reverse() : tissue.indices;
    this.solids.push(new Solid(indices, () => this.positions.drawn, { colour: FLESH, rank: 0 }));
    this.patches = patchesOf(
      model?.parts ?? [],
      modelSurface,
      moved(rest, this.toModel, rest.slice()),
      indices,
      reflections,
    );
    for (const { part, vertices } of this.patches) {
      for (const [name, values, width] of this.streams()) {
        const own = vertices ? new Float32Array(width * vertices.length) : values;
        part.geometry.setAttribute(name, new BufferAttribute(own, width).setUsage(DynamicDrawUsage));
      }
      this.addPiece(part);
    }
    this.read();
    this.show(1);
  }

  /** The stream has brought another frame. */
  receive(): void {
    this.fresh = true;
  }

  advance(_now: number, seconds: number): boolean {
    if (this.fresh || this.painted !== overlay.peek()) this.read();
    if (this.msLeft <= 0) return false;
    this.show((1000 * seconds) / this.msLeft);
    this.msLeft -= 1000 * seconds;
    return true;
  }

  private streams(): [name: string, values: Float32Array, width: number][] {
    return [
      ['position', this.positions.drawn, 3],
      ['normal', this.normals, 3],
      ['reading', this.readings.drawn, 1],
    ];
  }

  private read(): void {
    const { surface, levels } = this.tissue;
    const painted = overlay.peek();
    const finest = Math.max(levels - 1, 1);
    const [values, most] = painted === 'level' ? [surface.level, finest] : [surface.strain, MOST_STRAIN];
    moved(surface.positions, this.toModel, this.positions.target);
    for (let i = 0; i < values.length; i++) this.readings.target[i] = values[i] / most;
    this.steps.value = { none: 0, strain: -1, level: finest }[painted];
    this.painted = painted;
    this.fresh = false;
    this.msLeft = GLIDE_MS;
  }

  private show(share: number): void {
    this.positions.approach(share);
    this.readings.approach(share);
    fillNormals(this.positions.drawn, this.solids[0].indices, this.normals);
    for (const { part, vertices } of this.patches) {
      for (const [name, values, width] of this.streams()) {
        const attribute = part.geometry.attributes[name];
        const own = attribute.array;
        for (let i = 0; vertices && i < vertices.length; i++)
          for (let k = 0; k < width; k++) own[width * i + k] = values[width * vertices[i] + k];
        attribute.needsUpdate = true;
      }
    }
    this.bounds.setFromArray(this.positions.drawn);
    this.solids[0].changed();
  }
}
