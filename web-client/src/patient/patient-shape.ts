import { signal } from '@preact/signals';
import {
  Box3,
  BufferAttribute,
  BufferGeometry,
  Color,
  type DataTexture,
  FrontSide,
  type Material,
  Matrix4,
  Mesh,
  type MeshStandardMaterial,
  Quaternion,
  Vector3,
} from 'three';
import { fillNormals } from '../models/normals';
import type { Part } from '../models/parts';
import { Deformed, Solid } from '../objects/deformed';
import {
  dualQuaternions,
  type PatientPose,
  type PatientTissue,
  type PlacedBone,
  placeBones,
  type Rig,
  skinTissue,
} from '../sdk';
import { boneTexture, skinningEdit } from './skinning-shader';

/** What one person has chosen to see. `hidden` holds indices of tissues. */
export interface Layers {
  skin: 'solid' | 'clear' | 'hidden';
  hidden: ReadonlySet<number>;
}

/** Poses arrive 20 times a second, and are followed at about that pace. */
const EASING = 24;
const ARRIVED_RADIANS = 0.002;
const CLEAR_SKIN = 0.2;
const FAT = new Color('#f0d3a6');
const MARROW = new Color('#fffaf0');

export const turnOf = (pose: PatientPose, bone: string): Quaternion =>
  Object.hasOwn(pose, bone) ? new Quaternion(...pose[bone]).normalize() : new Quaternion();

function geometryOf({ positions, normals, indices, bones, weights }: PatientTissue): BufferGeometry {
  return new BufferGeometry()
    .setIndex(new BufferAttribute(indices, 1))
    .setAttribute('position', new BufferAttribute(positions.slice(), 3))
    .setAttribute('normal', new BufferAttribute(normals.slice(), 3))
    .setAttribute('boneIndex', new BufferAttribute(bones, 4))
    .setAttribute('boneWeight', new BufferAttribute(weights, 4));
}

/** For each bone, a box around the vertices that follow it most. Moved with it, these bound the patient closely. */
function boxesOf({ bones, tissues }: Rig): Box3[] {
  const boxes = bones.map(() => new Box3());
  const point = new Vector3();
  for (const { positions, bones: followed } of tissues)
    for (let i = 0; 3 * i < positions.length; i++)
      boxes[followed[4 * i]].expandByPoint(point.fromArray(positions, 3 * i));
  return boxes;
}

/** A patient as it is drawn: skinned by the graphics card, or as the server has relaxed it. */
export class PatientShape extends Deformed {
  readonly shown = signal<Layers>({ skin: 'solid', hidden: new Set() });
  /** The bones as they are drawn. */
  placed: PlacedBone[] = [];
  /** The pose that it is on its way to. */
  target: PatientPose;
  /** The server's relaxed vertices, while they are those of `target`. */
  relaxed: Float32Array[] | undefined;
  private drawnRelaxed: Float32Array[] | undefined;
  private readonly turns: Quaternion[];
  private readonly texture: DataTexture;
  private readonly geometries: BufferGeometry[];
  private readonly boxes: Box3[];
  private duals: Float32Array = new Float32Array();
  private arrivedAt: PatientPose | undefined;

  /** `parts` are the model's, one for each tissue. They lend their materials. */
  constructor(
    readonly rig: Rig,
    parts: Part[],
    pose: PatientPose,
  ) {
    const texture = boneTexture(rig.bones.length);
    super(skinningEdit(texture));
    this.texture = texture;
    this.target = pose;
    this.turns = rig.bones.map(({ name }) => turnOf(pose, name));
    this.boxes = boxesOf(rig);
    this.geometries = rig.tissues.map(geometryOf);
    for (const [index, tissue] of rig.tissues.entries()) this.addTissue(tissue, index, parts[index].material);
    this.poseBones();
  }

  /** The scenery must then restyle it. */
  show(layers: Layers): void {
    this.shown.value = layers;
    for (const [index, solid] of this.solids.entries())
      solid.visible = index === 0 ? layers.skin !== 'hidden' : !layers.hidden.has(index);
  }

  advance(_now: number, seconds: number): boolean {
    const moving = this.arrivedAt !== this.target;
    if (moving) this.approach(1 - Math.exp(-EASING * seconds));
    const relaxed = this.arrivedAt === this.target ? this.relaxed : undefined;
    if (!moving && relaxed === this.drawnRelaxed) return false;
    if (relaxed !== this.drawnRelaxed) this.loadVertices(relaxed);
    this.poseBones();
    return true;
  }

  override dispose(): void {
    super.dispose();
    this.texture.dispose();
  }

  private addTissue(tissue: PatientTissue, index: number, material: Material): void {
    const { color } = material as MeshStandardMaterial;
    const inside = {
      skin: { colour: FAT, rank: 0 },
      organ: { colour: color, rank: 1 },
      bone: { colour: MARROW, rank: 2 },
    }[tissue.kind];
    let skinned: Float32Array | undefined;
    const positions = (): Float32Array => {
      if (this.drawnRelaxed) return this.drawnRelaxed[index];
      skinned ??= new Float32Array(tissue.positions.length);
      skinTissue(tissue, this.duals, skinned);
      return skinned;
    };
    const solid = new Solid(tissue.indices, positions, inside);
    // Seen through, the far side of the skin would only muddle the picture.
    const source = new Mesh(
      this.geometries[index],
      index === 0 ? Object.assign(material.clone(), { side: FrontSide }) : material,
    );
    this.solids.push(solid);
    this.addPiece(source, (appearance) => {
      if (!solid.visible) return { opacity: 0 };
      if (index > 0) return {};
      return this.shown.peek().skin === 'clear' ? { ...appearance, opacity: CLEAR_SKIN } : appearance;
    });
  }

  private approach(share: number): void {
    const goals = this.rig.bones.map(({ name }) => turnOf(this.target, name));
    const gaps = goals.map((goal, i) => this.turns[i].slerp(goal, share).angleTo(goal));
    const arrived = Math.max(...gaps) < ARRIVED_RADIANS;
    if (arrived) for (const [i, goal] of goals.entries()) this.turns[i].copy(goal);
    this.arrivedAt = arrived ? this.target : undefined;
  }

  private loadVertices(relaxed: Float32Array[] | undefined): void {
    this.drawnRelaxed = relaxed;
    for (const [index, tissue] of this.rig.tissues.entries()) {
      const { position, normal } = this.geometries[index].attributes;
      position.array.set(relaxed?.[index] ?? tissue.positions);
      if (relaxed) fillNormals(relaxed[index], tissue.indices, normal.array as Float32Array);
      else normal.array.set(tissue.normals);
      position.needsUpdate = true;
      normal.needsUpdate = true;
    }
  }

  private poseBones(): void {
    const { bones } = this.rig;
    const pose: PatientPose = Object.fromEntries(
      this.turns.map(({ x, y, z, w }, i) => [bones[i].name, [x, y, z, w]]),
    );
    this.placed = placeBones(bones, pose);
    // Relaxed vertices are posed already.
    this.duals = dualQuaternions(bones, this.drawnRelaxed ? {} : pose);
    (this.texture.image.data as Float32Array).set(this.duals);
    this.texture.needsUpdate = true;
    this.bounds.makeEmpty();
    for (const [i, { joint, rotation }] of this.placed.entries()) {
      const move = new Matrix4()
        .makeRotationFromQuaternion(new Quaternion(...rotation))
        .setPosition(...joint);
      if (!this.boxes[i].isEmpty())
        this.bounds.union(
          this.boxes[i]
            .clone()
            .translate(new Vector3(...bones[i].joint).negate())
            .applyMatrix4(move),
        );
    }
    for (const solid of this.solids) solid.changed();
  }
}
