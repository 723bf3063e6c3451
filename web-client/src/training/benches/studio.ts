import {
  type BufferGeometry,
  Color,
  DirectionalLight,
  HemisphereLight,
  MathUtils,
  Mesh,
  MeshPhongMaterial,
  type MeshPhongMaterialParameters,
  PerspectiveCamera,
  type Ray,
  Raycaster,
  Scene,
  Vector2,
  type Vector3,
  WebGLRenderer,
} from 'three';
import type { Pen, Size } from './bench';
import type { Pixel } from './flat';

/** Narrower canvases get a taller view, and lose nothing at the sides. */
const WIDEST_CROP = 1.5;

/** Browsers allow a page few WebGL contexts, so a whole class of benches shares one. */
let shared: WebGLRenderer | undefined;

function rendererOfAtLeast(width: number, height: number, frugal: boolean): WebGLRenderer {
  if (!shared) {
    shared = new WebGLRenderer({ antialias: !frugal });
    shared.shadowMap.enabled = true;
    shared.setScissorTest(true);
  }
  const canvas = shared.domElement;
  if (canvas.width < width || canvas.height < height)
    shared.setSize(Math.max(canvas.width, width), Math.max(canvas.height, height), false);
  return shared;
}

export function solid(geometry: BufferGeometry, look: MeshPhongMaterialParameters): Mesh {
  const mesh = new Mesh(geometry, new MeshPhongMaterial(look));
  mesh.castShadow = true;
  mesh.receiveShadow = true;
  return mesh;
}

/** A small lit scene, apart from the world, that is drawn onto any canvas. */
export class Studio {
  readonly scene = new Scene();
  readonly camera = new PerspectiveCamera();
  private readonly lamp = new DirectionalLight('#fff', 1.7);
  private size: Size | undefined;

  /** `frugal` is for drawing in software. */
  constructor(
    background: string,
    private readonly fov: number,
    private readonly frugal: boolean,
  ) {
    this.scene.background = new Color(background);
    this.lamp.castShadow = true;
    this.lamp.shadow.radius = 2;
    this.scene.add(new HemisphereLight('#fff', '#59646b', 1.5), this.lamp, this.lamp.target);
  }

  /** The lamp hangs nearly overhead, so that a shadow tells where its tool is. */
  light(centre: Vector3, radius: number): void {
    const { lamp, camera } = this;
    lamp.target.position.copy(centre);
    lamp.position.set(0.25, 3, 0.45).multiplyScalar(radius).add(centre);
    lamp.shadow.normalBias = radius / 120;
    Object.assign(lamp.shadow.camera, { left: -radius, right: radius, top: radius, bottom: -radius });
    Object.assign(lamp.shadow.camera, { near: radius, far: 5 * radius });
    lamp.shadow.camera.updateProjectionMatrix();
    Object.assign(camera, { near: radius / 20, far: radius * 40 });
  }

  rayThrough(x: number, y: number): Ray | undefined {
    if (!this.size) return undefined;
    const caster = new Raycaster();
    const point = new Vector2((2 * x) / this.size.width - 1, 1 - (2 * y) / this.size.height);
    caster.setFromCamera(point, this.camera);
    return caster.ray;
  }

  pixelOf(point: Vector3): Pixel {
    const { x, y } = point.clone().project(this.camera);
    return [((1 + x) * (this.size?.width ?? 0)) / 2, ((1 - y) * (this.size?.height ?? 0)) / 2];
  }

  paint(pen: Pen, size: Size): void {
    const { camera } = this;
    const { width, height } = pen.canvas;
    const renderer = rendererOfAtLeast(width, height, this.frugal);
    this.size = size;
    camera.aspect = width / height;
    const slope = Math.tan(MathUtils.degToRad(this.fov / 2)) * Math.max(WIDEST_CROP / camera.aspect, 1);
    camera.fov = 2 * MathUtils.radToDeg(Math.atan(slope));
    camera.updateProjectionMatrix();
    renderer.setViewport(0, 0, width, height);
    renderer.setScissor(0, 0, width, height);
    renderer.render(this.scene, camera);
    const source = renderer.domElement;
    pen.drawImage(source, 0, source.height - height, width, height, 0, 0, size.width, size.height);
  }

  dispose(): void {
    this.lamp.dispose();
    this.scene.traverse((part) => {
      if (!(part instanceof Mesh)) return;
      part.geometry.dispose();
      part.material.dispose();
    });
  }
}
