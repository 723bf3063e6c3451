/** Posing patients. Nothing here needs a DOM. */
import type { WorldClient } from './rest.js';
import { type Rig, readRig } from './rig.js';
import type { PatientPose, Surface, WorldObject } from './types.js';

export { limbEnds, reach } from './reaching.js';
export { type ClipMotion, poseFromClip } from './retarget.js';
export { type Bone, type PatientTissue, type Rig, readRig } from './rig.js';
export { dualQuaternions, type PlacedBone, placeBones, skinTissue, turnBone } from './skinning.js';

export class Patients {
  readonly #world: WorldClient;
  readonly #rigs = new Map<string, Promise<Rig>>();

  constructor(world: WorldClient) {
    this.#world = world;
  }

  /** Fetched once for each asset. */
  rig(asset: string): Promise<Rig> {
    const rig = this.#rigs.get(asset) ?? this.#bytes(`${this.#path('assets', asset)}/rig`).then(readRig);
    this.#rigs.set(asset, rig);
    rig.catch(() => this.#rigs.delete(asset));
    return rig;
  }

  /** The present positions of each of the rig's tissues, in the asset's axes. */
  async vertices(object: string, rig: Rig): Promise<Float32Array[]> {
    const all = new Float32Array(await this.#bytes(`${this.#path('objects', object)}/vertices`));
    let end = 0;
    return rig.tissues.map(({ positions }) => {
      end += positions.length;
      return all.subarray(end - positions.length, end);
    });
  }

  /** Replaces the whole pose. With `relax`, it resolves once the volume is restored. */
  setPose(
    object: string,
    pose: PatientPose,
    { relax = false }: { relax?: boolean } = {},
  ): Promise<WorldObject> {
    return this.#world.http.json('PATCH', this.#path('objects', object), { body: { pose, relax } });
  }

  /** In world axes. Without `tissue`, the skin. */
  surface(object: string, tissue?: string): Promise<Surface> {
    return this.#world.http.json('GET', `${this.#path('objects', object)}/surface`, { query: { tissue } });
  }

  /** Every tissue, as it is posed and placed. */
  exportGlb(object: string): Promise<Blob> {
    return this.#world.http.download(`${this.#path('objects', object)}/surface?format=glb`, {});
  }

  async #bytes(path: string): Promise<ArrayBuffer> {
    return (await this.#world.http.call('GET', path)).arrayBuffer();
  }

  #path(kind: 'assets' | 'objects', id: string): string {
    return `${this.#world.path}/${kind}/${encodeURIComponent(id)}`;
  }
}
