import {
  type BufferGeometry,
  type Camera,
  type Color,
  DynamicDrawUsage,
  Frustum,
  Group,
  InstancedBufferAttribute,
  InstancedMesh,
  type Material,
  Matrix4,
  MeshDepthMaterial,
  MeshLambertMaterial,
  PlaneGeometry,
  ShaderMaterial,
  Sphere,
  Vector3,
} from 'three';
import { OCCLUDER_LAYER } from '../scene/occlusion';
import type { Quality } from '../scene/quality';
import { editShader } from '../scene/shader-edits';
import { figureGeometries } from './figure-geometry';
import type { Gait } from './gait';
import { CLOTHES, walking } from './walk-shader';

/** Anything drawn as a walking person. */
export interface Figure {
  readonly position: Vector3;
  readonly colour: Color;
  /** 1 for a person 1.8 m tall. */
  size: number;
  heading: number;
  phase: number;
  pace: number;
  airborne: number;
}

/** How far each finer level of detail reaches, and the most figures it draws; the rest are blocks. */
const DETAIL = [
  { reach: 16, most: 32 },
  { reach: 45, most: 256 },
];
const MOST_FIGURES = 16384;

/** Someone standing where the camera is would blot out the view. */
export function blocksView({ position }: Figure, { position: eye }: Camera): boolean {
  return (
    (position.x - eye.x) ** 2 + (position.z - eye.z) ** 2 < 0.4 ** 2 && Math.abs(position.y + 1 - eye.y) < 1
  );
}

class Batch extends InstancedMesh {
  private readonly gait: InstancedBufferAttribute;
  private readonly colours: InstancedBufferAttribute;

  constructor(geometry: BufferGeometry, material: Material, capacity: number) {
    super(geometry, material, capacity);
    const triples = (): InstancedBufferAttribute =>
      new InstancedBufferAttribute(new Float32Array(capacity * 3), 3);
    this.gait = triples().setUsage(DynamicDrawUsage);
    this.colours = triples().setUsage(DynamicDrawUsage);
    this.instanceColor = this.colours;
    this.instanceMatrix.setUsage(DynamicDrawUsage);
    geometry.setAttribute('gait', this.gait);
    this.frustumCulled = false;
    this.count = 0;
  }

  push(figure: Figure, placement: Matrix4): void {
    if (this.count === this.gait.count) return;
    this.setMatrixAt(this.count, placement);
    this.setColorAt(this.count, figure.colour);
    this.gait.setXYZ(this.count, figure.phase, figure.pace, figure.airborne);
    this.count++;
  }

  upload(): void {
    this.visible = this.count > 0;
    if (!this.visible) return;
    for (const attribute of [this.instanceMatrix, this.colours, this.gait]) {
      attribute.clearUpdateRanges();
      attribute.addUpdateRange(0, this.count * attribute.itemSize);
      attribute.needsUpdate = true;
    }
  }
}

/** A soft dark spot underfoot, which keeps a figure on the floor indoors and without cast shadows. */
function footShadows(capacity: number): Batch {
  const material = new ShaderMaterial({
    transparent: true,
    depthWrite: false,
    vertexShader: /* glsl */ `
      attribute vec3 gait;
      varying vec3 spot;
      void main() {
        spot = vec3(uv * 2.0 - 1.0, 1.0 - gait.z);
        gl_Position = projectionMatrix * modelViewMatrix * instanceMatrix * vec4(position, 1.0);
      }`,
    fragmentShader: /* glsl */ `
      varying vec3 spot;
      void main() {
        float middle = 1.0 - smoothstep(0.0, 1.0, length(spot.xy));
        gl_FragColor = vec4(0.04, 0.06, 0.09, 0.3 * middle * spot.z);
      }`,
  });
  return new Batch(
    new PlaneGeometry(0.95, 0.95).rotateX(-Math.PI / 2).translate(0, 0.02, 0),
    material,
    capacity,
  );
}

/** Draws any number of people in four draw calls. */
export class Figures extends Group {
  readonly levels: Batch[];
  private readonly spots = footShadows(DETAIL[0].most + DETAIL[1].most);
  private readonly frustum = new Frustum();
  private readonly scratch = new Matrix4();
  private readonly stretch = new Vector3();
  /** Wide enough to keep those just out of view whose shadows fall into it. */
  private readonly reach = new Sphere(undefined, 3);

  constructor(gait: Gait) {
    super();
    const material = editShader(new MeshLambertMaterial(), walking(gait), CLOTHES);
    const depth = editShader(new MeshDepthMaterial(), walking(gait));
    this.levels = figureGeometries().map((geometry, level) => {
      const batch = new Batch(geometry, material, DETAIL[level]?.most ?? MOST_FIGURES);
      batch.customDepthMaterial = depth;
      batch.receiveShadow = true;
      batch.layers.enable(OCCLUDER_LAYER);
      return batch;
    });
    this.add(...this.levels, this.spots);
  }

  /** Draws those in view, and returns them, the nearest first. */
  show<F extends Figure>(figures: Iterable<F>, camera: Camera, quality: Quality): F[] {
    const { frustum, scratch: matrix, reach, levels, spots } = this;
    frustum.setFromProjectionMatrix(
      matrix.multiplyMatrices(camera.projectionMatrix, camera.matrixWorldInverse),
    );
    const seen: { figure: F; distance: number }[] = [];
    for (const figure of figures) {
      reach.center.copy(figure.position);
      if (frustum.intersectsSphere(reach))
        seen.push({ figure, distance: figure.position.distanceTo(camera.position) });
    }
    seen.sort((a, b) => a.distance - b.distance);

    for (const batch of [...levels, spots]) batch.count = 0;
    const isFull = (level: number, distance: number): boolean =>
      distance > DETAIL[level].reach * quality.figureDetail ||
      levels[level].count >= DETAIL[level].most * quality.figureDetail;
    let level = 0;
    for (const { figure, distance } of seen) {
      while (level < DETAIL.length && isFull(level, distance)) level++;
      matrix
        .makeRotationY(figure.heading)
        .scale(this.stretch.setScalar(figure.size))
        .setPosition(figure.position);
      levels[level].push(figure, matrix);
      spots.push(figure, matrix);
    }
    for (const batch of [...levels, spots]) batch.upload();
    for (const batch of levels.slice(0, DETAIL.length)) batch.castShadow = quality.livingShadows;
    return seen.map(({ figure }) => figure);
  }
}
