import { type BufferGeometry, type Material, Mesh, MeshStandardMaterial, Texture } from 'three';
import { MeshoptDecoder } from 'three/addons/libs/meshopt_decoder.module.js';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { KTX2Loader } from 'three/addons/loaders/KTX2Loader.js';
import type { MeshBVH } from 'three-mesh-bvh';
import { createReflections } from '../scene/lighting';
import type { Stage } from '../scene/stage';
import type { Shape } from '../sdk';
import { prepareMaterial, shadowMaterial } from './materials';
import { type Part, partsOf } from './parts';
import { SHAPE_COLOUR, shapeGeometry, shapeKey } from './shapes';
import { buildSurface } from './surface';

/** What all the objects of one asset, or of one shape, share. */
export interface Model {
  parts: Part[];
  surface: Promise<MeshBVH | undefined>;
  /** A shape with fewer triangles, for drawing many. */
  coarse?: BufferGeometry | undefined;
}

export interface ModelSource {
  asset?: string;
  shape?: Shape;
}

export function modelKey(source: ModelSource): string {
  return source.shape ? shapeKey(source.shape) : (source.asset as string);
}

/** The transcoder builds functions from text, which only a worker served under its own policy may do. */
class ServedKtx2Loader extends KTX2Loader {
  override async init(): Promise<void> {
    await super.init();
    this.workerSourceURL = 'decoders/basis.worker.js';
  }
}

/** Downloads and decodes each model once, and frees it when no object uses it. */
export class ModelLibrary {
  private readonly models = new Map<string, { model: Promise<Model>; users: number }>();
  readonly reflections: Texture | undefined;
  private readonly ktx2 = new ServedKtx2Loader().setTranscoderPath('decoders/').setWorkerLimit(2);
  private readonly loader = new GLTFLoader();

  constructor(
    { renderer, frugal }: Stage,
    private readonly download: (asset: string) => Promise<ArrayBuffer>,
  ) {
    this.reflections = frugal ? undefined : createReflections();
    this.loader.setKTX2Loader(this.ktx2.detectSupport(renderer));
    this.loader.setMeshoptDecoder(MeshoptDecoder);
  }

  /** Every call needs a later `release`, even if it fails. */
  acquire(source: ModelSource): Promise<Model> {
    const key = modelKey(source);
    const entry = this.models.get(key) ?? { model: this.load(source), users: 0 };
    entry.users++;
    this.models.set(key, entry);
    return entry.model;
  }

  release(source: ModelSource): void {
    const key = modelKey(source);
    const entry = this.models.get(key);
    if (!entry || --entry.users > 0) return;
    this.models.delete(key);
    entry.model.then(freeModel, () => {});
  }

  dispose(): void {
    this.ktx2.dispose();
  }

  private async load({ asset, shape }: ModelSource): Promise<Model> {
    const parts: Part[] = shape
      ? [new Mesh(shapeGeometry(shape), new MeshStandardMaterial({ color: SHAPE_COLOUR }))]
      : partsOf((await this.loader.parseAsync(await this.download(asset as string), '')).scene);
    const prepared = new Map<Material, Material>();
    for (const part of parts) {
      const material = prepared.get(part.material) ?? prepareMaterial(part.material, this.reflections);
      prepared.set(part.material, material);
      part.material = material;
      part.customDepthMaterial = shadowMaterial();
    }
    return { parts, surface: buildSurface(parts), coarse: shape && shapeGeometry(shape, 0.4) };
  }
}

function freeModel({ parts, coarse }: Model): void {
  coarse?.dispose();
  for (const { geometry, material, customDepthMaterial } of parts) {
    customDepthMaterial?.dispose();
    geometry.dispose();
    material.dispose();
    for (const [slot, value] of Object.entries(material)) {
      if (value instanceof Texture && slot !== 'envMap') value.dispose();
    }
  }
}
