import { Fog, NeutralToneMapping, PerspectiveCamera, Scene, WebGLRenderer } from 'three';
import { createGround } from './ground';
import { Lighting } from './lighting';
import { AmbientOcclusion, OCCLUDER_LAYER } from './occlusion';
import { type Quality, type QualityChoice, QualityGovernor } from './quality';
import { createSky, HAZE } from './sky';

export interface Frame {
  /** On the clock of `performance.now()`. */
  now: number;
  /** Since the last frame. */
  seconds: number;
}

/** Marks drawn over the scenery, such as the overlay, join this layer alone: no shading dims them. */
export const MARKS_LAYER = 2;

export type Graphics = 'hardware' | 'software' | 'none';

export function probeGraphics(): Graphics {
  const gl = document.createElement('canvas').getContext('webgl2');
  if (!gl) return 'none';
  const info = gl.getExtension('WEBGL_debug_renderer_info');
  const name = String(gl.getParameter(info?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER));
  gl.getExtension('WEBGL_lose_context')?.loseContext();
  return /swiftshader|llvmpipe|software|basic render/i.test(name) ? 'software' : 'hardware';
}

/** The canvas, the camera and the outdoors. It knows nothing of the network. */
export class Stage {
  readonly renderer: WebGLRenderer;
  readonly scene = new Scene();
  readonly camera = new PerspectiveCamera(60, 1, 0.08, 2000);
  readonly lighting = new Lighting();
  readonly ground = createGround();
  readonly governor: QualityGovernor;
  /** Of the canvas, in CSS pixels. */
  readonly size = { width: 1, height: 1 };
  private readonly occlusion = new AmbientOcclusion();
  private readonly resizes = new ResizeObserver(() => {
    this.applied = undefined;
  });
  private applied: Quality | undefined;

  constructor(
    readonly canvas: HTMLCanvasElement,
    graphics: Graphics,
    choice: QualityChoice,
  ) {
    this.governor = new QualityGovernor(graphics === 'software');
    this.governor.choose(choice);
    // Multisampling cannot be turned off later, and doubles the cost of drawing in software.
    const antialias = graphics === 'hardware' || choice === 'high';
    this.renderer = new WebGLRenderer({ canvas, antialias, powerPreference: 'high-performance' });
    this.renderer.toneMapping = NeutralToneMapping;
    this.renderer.shadowMap.enabled = true;
    this.renderer.autoClear = false;
    this.scene.fog = new Fog(HAZE, 20, 320);
    this.ground.layers.enable(OCCLUDER_LAYER);
    this.scene.add(this.lighting, this.ground, createSky());
    this.resizes.observe(canvas);
    canvas.addEventListener('webglcontextrestored', () => this.lighting.redrawShadows());
  }

  get quality(): Quality {
    return this.governor.quality;
  }

  /** Calls `update` before each picture. Browsers pause this in a hidden tab, so nothing vital may hang on it. */
  start(update: (frame: Frame) => void): void {
    let last = performance.now();
    this.renderer.setAnimationLoop(() => {
      const now = performance.now();
      const seconds = (now - last) / 1000;
      last = now;
      this.governor.record(Math.min(seconds, 1));
      if (this.applied !== this.quality) this.fit();
      update({ now, seconds });
      this.draw();
    });
  }

  draw(): void {
    const { renderer, scene, camera } = this;
    this.lighting.follow(camera.position);
    this.ground.position.set(Math.round(camera.position.x), 0, Math.round(camera.position.z));
    renderer.clear();
    renderer.render(scene, camera);
    if (this.quality.ambientOcclusion) this.occlusion.apply(renderer, scene, camera);
    camera.layers.set(MARKS_LAYER);
    renderer.render(scene, camera);
    camera.layers.set(0);
  }

  dispose(): void {
    this.resizes.disconnect();
    this.renderer.setAnimationLoop(null);
    this.occlusion.dispose();
    this.renderer.dispose();
    this.renderer.forceContextLoss();
  }

  private fit(): void {
    const { quality, size } = this;
    this.applied = quality;
    size.width = Math.max(this.canvas.clientWidth, 1);
    size.height = Math.max(this.canvas.clientHeight, 1);
    this.renderer.setDrawingBufferSize(
      size.width,
      size.height,
      Math.min(devicePixelRatio, quality.pixelRatio),
    );
    this.camera.aspect = size.width / size.height;
    this.camera.updateProjectionMatrix();
    this.lighting.setQuality(quality);
  }
}
