import { batch, computed, signal } from '@preact/signals';
import { type Box3, Vector3 } from 'three';
import { onceFor } from '../base/once-for';
import { preference } from '../base/storage';
import { placeAhead, standingHeight } from '../importing/placement';
import { nameOf } from '../objects/parts';
import { boxOf, worldBounds } from '../objects/transform';
import type { Asset, NewObject, Vec3, WorldObject } from '../sdk';
import type { Visit } from '../world/visit';
import { Editor, type Store } from './editor';
import { definitionOf } from './merge';
import { withPins } from './pins';

export const TOOL = 'edit';
export const PANEL = 'Objects';
/** Metres, degrees, and shares of the size. */
export const SNAP = { move: 0.1, turn: 15, scale: 0.1 };
const NAME_CHARACTERS = 56;
const KEEP_MODEL_MS = 10_000;

export type Mode = 'translate' | 'rotate' | 'scale';

/** Over the socket, so that an edit keeps its place among the drags before it. */
function storeOf({ connection, client }: Visit): Store {
  const call = async (method: string, id: string, body?: unknown, version?: number): Promise<WorldObject> => {
    if (connection.session.status !== 'live')
      throw new Error('Not saved: there is no connection. Try again soon.');
    const path = `${client.path}/objects${id && `/${id}`}`;
    return (
      await connection.session.request<WorldObject>(method, path, body, version ? `"${version}"` : undefined)
    ).body;
  };
  return {
    known(id) {
      // The session moves its objects in place.
      const object = connection.session.objects.get(id);
      return object && { ...object };
    },
    read: (id) => call('GET', id),
    create: (definition) => call('POST', '', definition),
    update: (id, change, version) => call('PATCH', id, change, version),
    remove: (id, version) => call('DELETE', id, undefined, version),
  };
}

/** What the parts of building share: the selection, the tool's settings, and the commands. */
export class Workbench {
  readonly editor: Editor;
  readonly building = computed(() => this.visit.tool.value === TOOL && this.visit.may('editor'));
  /** It outlasts a deletion by someone else, so that what was being typed is not lost. */
  readonly selected = signal<WorldObject | undefined>(undefined);
  readonly selectedIsGone = signal(false);
  readonly mode = signal<Mode>('translate');
  readonly snapping = preference('snapping', true);
  private clipboard: WorldObject | undefined;
  private lastHeard: string | undefined;

  constructor(readonly visit: Visit) {
    this.editor = new Editor(storeOf(visit));
    this.editor.onCreated = (object) => this.select(object);
    this.editor.onRemoved = ({ id }) => id === this.selected.peek()?.id && this.select(undefined);
    visit.watch(() => this.followSelection(visit.connection.objects.value));
  }

  select(object: WorldObject | undefined): void {
    batch(() => {
      this.selected.value = object;
      this.selectedIsGone.value = false;
      this.lastHeard = undefined;
      this.followSelection(this.visit.connection.objects.peek());
    });
  }

  /** Puts something on the floor ahead. `standing` is the height within `bounds` that meets the floor. */
  add(
    definition: NewObject,
    bounds: Box3,
    standing = bounds.min.y,
    original?: WorldObject,
  ): Promise<boolean> {
    const { pilot, rig, scenery } = this.visit;
    const spot = placeAhead(bounds, standing, { feet: pilot.position, yaw: rig.yaw }, scenery);
    const onGrid = (value: number): number => Number((Math.round(value / SNAP.move) * SNAP.move).toFixed(3));
    const position: Vec3 = this.snapping.peek() ? [onGrid(spot[0]), spot[1], onGrid(spot[2])] : spot;
    const name = this.freeName(definition.name ?? '');
    const place = original ? withPins(original, { position }) : { position };
    return this.editor.create({ ...definition, name, ...place }, `add ${name}`);
  }

  async addAsset(asset: Asset, name: string): Promise<void> {
    const { models } = this.visit;
    const source = { asset: asset.id };
    const surface = await models
      .acquire(source)
      .then((model) => model.surface)
      .catch(() => undefined);
    setTimeout(() => models.release(source), KEEP_MODEL_MS);
    const bounds = boxOf(asset.bounds);
    await this.add({ ...source, name }, bounds, standingHeight(bounds, surface));
  }

  copy(): void {
    const object = this.selected.peek();
    if (!object) return;
    this.clipboard = { ...object };
    this.editor.notice.value = { text: `Copied ${nameOf(object)}` };
  }

  paste(): void {
    if (!this.clipboard) return;
    const definition = definitionOf(this.clipboard);
    const rotation = definition.rotation ?? this.clipboard.rotation;
    const bounds = worldBounds({ ...this.clipboard, rotation, position: [0, 0, 0] });
    this.add(definition, bounds, bounds.min.y, this.clipboard);
  }

  /** Sets a copy beside the original, along the world axis that is most nearly to your right. */
  duplicate(): void {
    const object = this.selected.peek();
    if (!object) return;
    const { yaw } = this.visit.rig;
    const right = [Math.cos(yaw), 0, -Math.sin(yaw)];
    const axis = Math.abs(right[0]) >= Math.abs(right[2]) ? 0 : 2;
    const width = worldBounds(object).getSize(new Vector3()).getComponent(axis);
    const definition = definitionOf(object);
    const position = [...(definition.position as Vec3)] as Vec3;
    position[axis] += Math.sign(right[axis]) * SNAP.move * (Math.ceil(width / SNAP.move - 1e-6) + 1);
    this.editor.create(
      { ...definition, ...withPins(object, { position }), name: this.freeName(object.name) },
      'duplicate',
    );
  }

  async remove(): Promise<void> {
    const object = this.selected.peek();
    if (object && (await this.editor.remove({ ...object })))
      this.editor.notice.value = { text: `Deleted ${nameOf(object)}`, undoable: true };
  }

  private followSelection(objects: ReadonlyMap<string, WorldObject>): void {
    const id = this.selected.peek()?.id;
    const live = objects.get(id ?? '');
    if (live) {
      this.selected.value = live;
      this.lastHeard = id;
    }
    // One that has just been made is not in the stream yet.
    this.selectedIsGone.value = id !== undefined && !live && this.lastHeard === id;
  }

  private freeName(wanted: string): string {
    const taken = new Set([...this.visit.connection.session.objects.values()].map(({ name }) => name));
    const stem = [...wanted.replace(/ \d+$/, '')].slice(0, NAME_CHARACTERS).join('');
    let name = wanted;
    for (let number = 2; name && taken.has(name); number++) name = `${stem} ${number}`;
    return name;
  }
}

export const workbenchOf = onceFor((visit: Visit) => new Workbench(visit));
