import { signal } from '@preact/signals';
import {
  Fog,
  Matrix4,
  NeutralToneMapping,
  PerspectiveCamera,
  type Plane,
  Scene,
  type Vector3,
  WebGLRenderer,
} from 'three';
import { daylightAt, USUAL_HOUR } from './daylight';
import { createGround } from './ground';
import { Lighting } from './lighting';
import { AmbientOcclusion, OCCLUDER_LAYER } from './occlusion';
import { type Quality, type QualityChoice, QualityGovernor } from './quality';
import { Sky } from './sky';

export interface Frame {
  /** On the clock of `performance.now()`. */
  now: number;
  /** Since the last frame. */
  seconds: number;
}

/** A picture that has been still for this long is drawn once more, at full resolution. */
const SHARPEN_MS = 600;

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
  /** What is drawn over the scenery, such as the overlay: walls hide it, but no shading dims it. */
  readonly marks = new Scene();
  readonly camera = new PerspectiveCamera(60, 1, 0.08, 2000);
  readonly lighting = new Lighting();
  readonly ground = createGround();
  readonly governor: QualityGovernor;
  /** Drawing is in software, so it goes without what cannot be given up later: multisampling and gloss. */
  readonly frugal: boolean;
  /** True while the browser has taken the graphics away, as when a driver resets or memory runs out. */
  readonly contextLost = signal(false);
  /** Of the canvas, in CSS pixels. */
  readonly size = { width: 1, height: 1 };
  private readonly sky = new Sky();
  private readonly fog = new Fog(0, 20, 320);
  private readonly occlusion = new AmbientOcclusion();
  private readonly resizes = new ResizeObserver(() => {
    this.applied = undefined;
  });
  private applied: Quality | undefined;
  private readonly drawnFrom = new Matrix4();
  private stale = true;
  private animatedUntil = 0;

  constructor(
    readonly canvas: HTMLCanvasElement,
    graphics: Graphics,
    choice: QualityChoice,
  ) {
    this.governor = new QualityGovernor(graphics === 'software');
    this.governor.choose(choice);
    this.frugal = graphics === 'software' && choice !== 'high';
    this.renderer = new WebGLRenderer({
      canvas,
      antialias: !this.frugal,
      powerPreference: 'high-performance',
    });
    this.renderer.toneMapping = NeutralToneMapping;
    this.renderer.shadowMap.enabled = true;
    this.renderer.localClippingEnabled = true;
    this.renderer.autoClear = false;
    this.scene.fog = this.fog;
    this.ground.layers.enable(OCCLUDER_LAYER);
    this.scene.add(this.lighting, this.ground, this.sky);
    this.setTimeOfDay(USUAL_HOUR);
    this.resizes.observe(canvas);
    canvas.addEventListener('webglcontextlost', () => {
      this.contextLost.value = true;
    });
    canvas.addEventListener('webglcontextrestored', () => {
      this.contextLost.value = false;
      this.redrawScenery();
    });
  }

  get quality(): Quality {
    return this.governor.quality;
  }

  /** What lies behind this plane is left out of the picture. */
  get section(): Plane | undefined {
    return this.renderer.clippingPlanes[0];
  }

  set section(plane: Plane | undefined) {
    this.renderer.clippingPlanes = plane ? [plane] : [];
    // What has been cut away would still cast its shadow.
    this.lighting.showShadows(!plane);
    this.redraw();
  }

  cutsAway(point: Vector3): boolean {
    return (this.section?.distanceToPoint(point) ?? 0) < -0.01;
  }

  setTimeOfDay(hour: number): void {
    const daylight = daylightAt(hour);
    this.lighting.setDaylight(daylight);
    this.sky.setDaylight(daylight);
    this.fog.color.copy(daylight.haze);
    this.renderer.toneMappingExposure = daylight.exposure;
    this.redraw();
  }

  /** A still scene is not drawn again, so call this after changing it; with a time, for an animation. */
  redraw(forMs = 0): void {
    this.stale = true;
    this.animatedUntil = Math.max(this.animatedUntil, performance.now() + forMs);
  }

  /** As `redraw`, for something that casts a shadow. */
  redrawScenery(): void {
    this.lighting.redrawShadows();
    this.redraw();
  }

  /** Calls `update` before each picture. Browsers pause this in a hidden tab, so nothing vital may hang on it. */
  start(update: (frame: Frame) => void): void {
    let last = performance.now();
    let lastChange = last;
    this.renderer.setAnimationLoop(() => {
      const now = performance.now();
      const seconds = (now - last) / 1000;
      if (lastChange === last) this.governor.record(Math.min(seconds, 1));
      last = now;
      if (this.applied !== this.quality) this.fit();
      update({ now, seconds });
      if (this.cameraMoved() || this.stale || now < this.animatedUntil) {
        lastChange = now;
        this.stale = now < this.animatedUntil;
        this.setPixelRatio(this.quality.pixelRatio);
        this.draw();
      } else if (now - lastChange > SHARPEN_MS && this.setPixelRatio(this.governor.stillPixelRatio)) {
        this.draw();
      }
    });
  }

  draw(): void {
    const { renderer, scene, camera } = this;
    this.lighting.follow(camera.position);
    this.ground.position.set(Math.round(camera.position.x), 0, Math.round(camera.position.z));
    this.drawnFrom.copy(camera.matrixWorld);
    renderer.clear();
    renderer.render(scene, camera);
    if (this.quality.ambientOcclusion) this.occlusion.apply(renderer, scene, camera);
    renderer.render(this.marks, camera);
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
    this.redraw();
  }

  private cameraMoved(): boolean {
    const before = this.drawnFrom.elements;
    return this.camera.matrixWorld.elements.some((value, i) => Math.abs(value - before[i]) > 2e-4);
  }

  /** Returns whether that was a change, which leaves the canvas blank. */
  private setPixelRatio(most: number): boolean {
    const ratio = Math.min(devicePixelRatio, most);
    if (ratio === this.renderer.getPixelRatio()) return false;
    this.renderer.setDrawingBufferSize(this.size.width, this.size.height, ratio);
    return true;
  }
}
