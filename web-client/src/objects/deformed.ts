import {
  Box3,
  BufferAttribute,
  BufferGeometry,
  type Color,
  DoubleSide,
  Group,
  type Intersection,
  type Plane,
  type Ray,
} from 'three';
import { MeshBVH } from 'three-mesh-bvh';
import type { Part } from '../models/parts';
import type { ShaderEdit } from '../scene/shader-edits';
import type { Appearance } from '../sdk';
import { Finish, type FinishOptions, kindOf } from './finish';

/** A closed surface that changes shape, for rays and sections. Nothing is worked out until one asks. */
export class Solid {
  visible = true;
  /** While set, rays meet the shape that they last met. */
  held = false;
  private tree: MeshBVH | undefined;
  private latest: Float32Array | undefined;
  private fitted = false;

  constructor(
    readonly indices: Uint32Array,
    private readonly shape: () => Float32Array,
    /** How its inside looks. Where solids overlap, that of the higher `rank` is seen. */
    readonly inside: { colour: Color; rank: number },
  ) {}

  get positions(): Float32Array {
    this.latest ??= this.shape();
    return this.latest;
  }

  changed(): void {
    this.latest = undefined;
    this.fitted = false;
  }

  raycast(ray: Ray, far: number): Intersection[] {
    if (!this.tree) {
      const geometry = new BufferGeometry().setIndex(new BufferAttribute(this.indices.slice(), 1));
      this.tree = new MeshBVH(
        geometry.setAttribute('position', new BufferAttribute(this.positions.slice(), 3)),
      );
      this.fitted = true;
    } else if (!this.fitted && !this.held) {
      this.tree.geometry.attributes.position.array.set(this.positions);
      this.tree.refit();
      this.fitted = true;
    }
    return this.tree.raycast(ray, DoubleSide, 0, far);
  }
}

interface Piece {
  source: Part;
  mesh: Part;
  /** How it looks, given its object's appearance. */
  look(appearance: Appearance): Appearance;
  finish?: Finish;
}

/** Is drawn in place of an object's model, in the model's frame, when the object changes shape. */
export abstract class Deformed extends Group {
  readonly bounds = new Box3();
  /** The outermost first. */
  readonly solids: Solid[] = [];
  /** A section plane that cuts this alone, in world axes. */
  section: Plane | undefined;
  private readonly pieces: Piece[] = [];

  constructor(private readonly edit: ShaderEdit) {
    super();
  }

  /** Moves on by one picture, and says whether anything changed. */
  abstract advance(now: number, seconds: number): boolean;

  dress(common: FinishOptions): void {
    for (const piece of this.pieces) {
      const options = {
        ...common,
        cuts: [],
        appearance: piece.look(common.appearance),
        deformation: this.edit,
      };
      if (piece.finish?.kind === kindOf(options)) {
        piece.finish.adjust(options);
      } else {
        piece.finish?.dispose();
        piece.finish = new Finish(options);
      }
      piece.finish.dress(piece.mesh, piece.source);
      Object.assign(piece.mesh.material, {
        clippingPlanes: this.section ? [this.section] : null,
        clipShadows: true,
      });
    }
  }

  /** `ray` is in the model's frame. */
  raycastSolids(ray: Ray, far: number): Intersection[] {
    const seen = this.solids[0].visible
      ? this.solids.slice(0, 1)
      : this.solids.filter(({ visible }) => visible);
    return seen.flatMap((solid) => solid.raycast(ray, far));
  }

  override dispose(): void {
    super.dispose();
    this.removeFromParent();
    for (const { source, finish } of this.pieces) {
      source.geometry.dispose();
      finish?.dispose();
    }
  }

  protected addPiece(source: Part, look: Piece['look'] = (appearance) => appearance): void {
    const mesh = source.clone(false);
    // Its geometry's own bounds are those at rest.
    mesh.frustumCulled = false;
    this.add(mesh);
    this.pieces.push({ source, mesh, look });
  }
}
