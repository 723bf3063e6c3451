import { signal } from '@preact/signals';
import { messageOf } from '../base/text';
import { workbenchOf } from '../editing/workbench';
import { boxOf } from '../objects/transform';
import type { Asset, Unit, UpAxis, Vec3, WorldObject } from '../sdk';
import type { Visit } from '../world/visit';
import { convertIfc, newerIfc } from './ifc/convert';
import { type Bundle, withoutEnding, zipped } from './packing';
import { placeAhead, standingHeight } from './placement';

/** What the file is in, where it does not say. */
export interface Reading {
  unit?: Unit;
  up?: UpAxis;
}

/** The model stays decoded until its object, which follows at once, has taken it over. */
const KEEP_MODEL_MS = 10_000;

let lastId = 0;

/** One import, from dropped files to an object in the world. It keeps the file, so that a mend is one click. */
export class ImportJob {
  readonly id = ++lastId;
  /** Undefined when nothing is under way. */
  readonly step = signal<{ label: string; share?: number } | undefined>({ label: 'Waiting' });
  readonly error = signal<string | undefined>(undefined);
  readonly result = signal<
    { asset: Asset; object: string; reading: Reading; warnings: string[] } | undefined
  >(undefined);
  private readonly cancelled = new AbortController();
  private stored: WorldObject | undefined;
  private upload: { name: string; bytes: Blob; warnings: string[] } | undefined;

  constructor(
    private readonly visit: Visit,
    readonly bundle: Bundle,
  ) {
    visit.onLeave(() => this.cancel());
  }

  cancel(): void {
    this.cancelled.abort();
  }

  /** Run again with another reading, it replaces the model of the object that it made. */
  async run(change: Reading = {}): Promise<void> {
    const { client } = this.visit;
    const earlier = this.result.value;
    const reading = { ...earlier?.reading, ...change };
    let unused: string | undefined;
    this.error.value = undefined;
    try {
      this.upload ??= await this.prepare();
      const asset = await this.send(this.upload, reading);
      unused = asset.id;
      const position = await this.place(asset, earlier?.object);
      this.cancelled.signal.throwIfAborted();
      const object = await this.store(asset, position, earlier?.object);
      unused = earlier?.asset.id;
      this.result.value = {
        asset,
        object: object.id,
        reading,
        warnings: [...this.upload.warnings, ...asset.warnings],
      };
    } catch (error) {
      this.error.value = messageOf(error);
    }
    this.step.value = undefined;
    // The server refuses if another object has come to use it, and then it should stay.
    if (unused && unused !== this.result.value?.asset.id) await client.deleteAsset(unused).catch(() => {});
  }

  /** As any other edit, so that it can be undone and overwrites nobody's work unasked. */
  private async store(asset: Asset, position: Vec3, replaced: string | undefined): Promise<WorldObject> {
    const { editor } = workbenchOf(this.visit);
    if (!replaced || !this.stored) {
      const name = [...withoutEnding(this.bundle.name)].slice(0, 64).join('');
      this.stored = await this.visit.client.addObject({ asset: asset.id, position, name });
      editor.adopt(this.stored, `import ${name}`);
      return this.stored;
    }
    const change: Partial<WorldObject> = {
      asset: asset.id,
      position,
      rotation: [0, 0, 0, 1],
      scale: [1, 1, 1],
    };
    if (!(await editor.replace(this.stored, change))) throw new Error('The object was left as it was.');
    this.stored = editor.newest(replaced) ?? this.stored;
    return this.stored;
  }

  private show(label: string, share?: number): void {
    this.step.value = { label, share };
  }

  private async prepare(): Promise<{ name: string; bytes: Blob; warnings: string[] }> {
    const { name, files } = this.bundle;
    const { signal } = this.cancelled;
    this.show('Reading');
    if (files.length > 1) {
      const bytes = await zipped(files, (share) => this.show(`Packing ${files.length} files`, share), signal);
      return { name: `${withoutEnding(name)}.zip`, bytes, warnings: [] };
    }
    const ifc = await newerIfc(name, files[0].file);
    if (!ifc) return { name: name.replace(/\.ifczip$/i, '.zip'), bytes: files[0].file, warnings: [] };
    this.show('Converting from IFC4');
    const { glb, warnings } = await convertIfc(ifc, signal);
    return { name: `${withoutEnding(name)}.glb`, bytes: new Blob([glb]), warnings };
  }

  private send({ name, bytes }: { name: string; bytes: Blob }, reading: Reading): Promise<Asset> {
    this.show('Uploading', 0);
    const onProgress = (sent: number, total: number): void =>
      sent < total ? this.show('Uploading', sent / total) : this.show('Importing');
    return this.visit.client.upload(name, bytes, { ...reading, onProgress, signal: this.cancelled.signal });
  }

  private async place(asset: Asset, replaced: string | undefined): Promise<Vec3> {
    const { models, pilot, rig, scenery } = this.visit;
    const source = { asset: asset.id };
    this.show('Placing');
    // A model that cannot be drawn is still placed by its bounds; the scene then says what is wrong.
    const surface = await models
      .acquire(source)
      .then((model) => model.surface)
      .catch(() => undefined);
    setTimeout(() => models.release(source), KEEP_MODEL_MS);
    const bounds = boxOf(asset.bounds);
    return placeAhead(
      bounds,
      standingHeight(bounds, surface),
      { feet: pilot.position, yaw: rig.yaw },
      scenery,
      replaced,
    );
  }
}
