import {
  type BufferGeometry,
  ConeGeometry,
  CylinderGeometry,
  Group,
  MathUtils,
  Mesh,
  MeshLambertMaterial,
  type Object3D,
  SphereGeometry,
  Vector3,
} from 'three';
import { shirtFor } from '../avatars/walker';
import type { SeenTool } from '../sdk';
import { BUTTON } from './point';

const STEEL = '#c9d1d4';
const FORCE_COLOUR = '#f29a0e';
const METRES_A_NEWTON = 0.014;
const JAW_RADIANS = 0.4;
const UP = new Vector3(0, 1, 0);

/** A rod along Z, which is where a tool's handle lies. */
function rod(from: number, to: number, fromRadius: number, toRadius: number): BufferGeometry {
  return new CylinderGeometry(toRadius, fromRadius, to - from, 14)
    .translate(0, (from + to) / 2, 0)
    .rotateX(Math.PI / 2);
}

/** One tool as it is drawn, with an arrow for the force on it. */
export class ToolModel extends Group {
  readonly target = new Vector3();
  private readonly body = new Group();
  private readonly arrow = new Group();
  private readonly jaws: Object3D[] = [];
  private readonly meshes: Mesh<BufferGeometry, MeshLambertMaterial>[] = [];

  constructor({ kind, radius, position }: SeenTool, owner: string) {
    super();
    const colour = shirtFor(owner).getStyle();
    const ball = Math.max(radius, 0.002);
    if (kind === 'detector') {
      this.part(new CylinderGeometry(ball, ball, ball / 5, 24), colour);
      this.part(rod(0, 1, 0.01, 0.012).rotateX(-0.9), STEEL);
    } else if (kind === 'instrument') {
      this.part(rod(0.014, 0.3, 0.0028, 0.0028), STEEL);
      this.part(rod(0.3, 0.37, 0.006, 0.01), colour);
      for (const _side of [0, 1])
        this.jaws.push(this.part(rod(-0.016, 0, 0.001, 0.002), STEEL).translateZ(0.014));
    } else {
      this.part(new SphereGeometry(ball, 16, 12), kind === 'pointer' ? colour : STEEL);
    }
    if (kind === 'stylus') {
      this.part(rod(0, 0.04, 0.002, 0.008), STEEL);
      this.part(rod(0.04, 0.2, 0.008, 0.009), colour);
    }
    this.arrow.add(
      this.part(new CylinderGeometry(0.025, 0.025, 0.75, 8).translate(0, 0.375, 0), FORCE_COLOUR),
      this.part(new ConeGeometry(0.08, 0.25, 12).translate(0, 0.875, 0), FORCE_COLOUR),
    );
    this.add(this.body, this.arrow);
    this.position.fromArray(position);
  }

  show({ position, rotation, buttons, force }: SeenTool): void {
    this.target.fromArray(position);
    this.body.quaternion.fromArray(rotation).normalize();
    for (const [side, jaw] of this.jaws.entries())
      jaw.rotation.y = buttons & BUTTON.grip ? 0 : (side ? 1 : -1) * JAW_RADIANS;
    const push = new Vector3(...force);
    this.arrow.visible = push.length() > 0.05;
    this.arrow.scale.setScalar(0.02 + push.length() * METRES_A_NEWTON);
    if (this.arrow.visible) this.arrow.quaternion.setFromUnitVectors(UP, push.normalize());
  }

  /** Glides after the target, which comes only 20 times a second. Returns whether it moved. */
  glide(seconds: number): boolean {
    if (this.position.distanceTo(this.target) < 1e-4) return false;
    this.position.lerp(this.target, MathUtils.damp(0, 1, 22, seconds));
    return true;
  }

  discard(): void {
    this.removeFromParent();
    for (const { geometry, material } of this.meshes) {
      geometry.dispose();
      material.dispose();
    }
  }

  private part(geometry: BufferGeometry, color: string): Mesh {
    const mesh = new Mesh(
      geometry,
      new MeshLambertMaterial({ color, emissive: color, emissiveIntensity: 0.25 }),
    );
    this.meshes.push(mesh);
    this.body.add(mesh);
    return mesh;
  }
}
