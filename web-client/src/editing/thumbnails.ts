import {
  AmbientLight,
  DirectionalLight,
  OrthographicCamera,
  Scene,
  Sphere,
  SRGBColorSpace,
  Vector3,
  WebGLRenderTarget,
} from 'three';
import { onceFor } from '../base/once-for';
import type { Model } from '../models/library';
import { boxOf } from '../objects/transform';
import type { Asset } from '../sdk';
import type { Visit } from '../world/visit';

const PIXELS = 128;
/** A heavier model is not downloaded for its picture alone. */
const MOST_TRIANGLES = 200_000;
const FROM = new Vector3(0.7, 0.55, 1).normalize();

/** Small pictures of a world's models, each drawn once, and one at a time. */
class Thumbnails {
  private readonly pictures = new Map<string, Promise<ImageData | undefined>>();
  private queue: Promise<unknown> = Promise.resolve();

  constructor(private readonly visit: Visit) {}

  /** Undefined if there is no picture to be had. */
  of(asset: Asset): Promise<ImageData | undefined> {
    const picture =
      this.pictures.get(asset.id) ?? this.queue.then(() => this.make(asset)).catch(() => undefined);
    this.pictures.set(asset.id, picture);
    this.queue = picture;
    return picture;
  }

  private async make(asset: Asset): Promise<ImageData | undefined> {
    const { models, connection, signal } = this.visit;
    const inUse = [...connection.session.objects.values()].some((object) => object.asset === asset.id);
    if (signal.aborted || (!inUse && asset.triangles > MOST_TRIANGLES)) return undefined;
    const source = { asset: asset.id };
    try {
      const model = await models.acquire(source);
      await new Promise(requestAnimationFrame);
      return signal.aborted ? undefined : this.draw(model, asset);
    } finally {
      models.release(source);
    }
  }

  private draw({ parts }: Model, asset: Asset): ImageData {
    const { renderer } = this.visit.stage;
    const { center, radius } = boxOf(asset.bounds).getBoundingSphere(new Sphere());
    const half = 0.9 * radius;
    const camera = new OrthographicCamera(-half, half, half, -half, 0, 4 * radius);
    camera.position.copy(center).addScaledVector(FROM, 2 * radius);
    camera.lookAt(center);
    const sun = new DirectionalLight('#ffffff', 1.6);
    sun.position.set(-0.3, 1, 0.8);
    const scene = new Scene().add(sun, new AmbientLight('#ffffff', 1.5));
    for (const part of parts) scene.add(part.clone(false));

    const target = new WebGLRenderTarget(PIXELS, PIXELS, { colorSpace: SRGBColorSpace });
    const rows = new Uint8Array(4 * PIXELS * PIXELS);
    const [alpha, planes] = [renderer.getClearAlpha(), renderer.clippingPlanes];
    renderer.clippingPlanes = [];
    renderer.setRenderTarget(target);
    renderer.setClearAlpha(0);
    renderer.clear();
    renderer.render(scene, camera);
    renderer.readRenderTargetPixels(target, 0, 0, PIXELS, PIXELS, rows);
    renderer.setRenderTarget(null);
    renderer.setClearAlpha(alpha);
    renderer.clippingPlanes = planes;
    target.dispose();

    // WebGL's rows run from the bottom up.
    const picture = new ImageData(PIXELS, PIXELS);
    for (let row = 0; row < PIXELS; row++)
      picture.data.set(
        rows.subarray(4 * PIXELS * row, 4 * PIXELS * (row + 1)),
        4 * PIXELS * (PIXELS - 1 - row),
      );
    return picture;
  }
}

export const thumbnailsOf = onceFor((visit: Visit) => new Thumbnails(visit));
