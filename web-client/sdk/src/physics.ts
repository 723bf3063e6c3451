/** The server's own avatar step and map queries, run as WebAssembly. */

import { mapNameOf } from './maps.js';

export type Vec3 = [number, number, number];

export interface AvatarState {
  position: Vec3;
  velocity: Vec3;
  support: number;
  grounded: boolean;
}

export interface Move {
  move: [number, number];
  run: boolean;
  jump: boolean;
}

/** What the physics needs to know of an object. */
export interface Solid {
  id: string;
  asset?: string;
  shape?: { box: Vec3 } | { sphere: number } | { capsule: [number, number] };
  position: Vec3;
  rotation: [number, number, number, number];
  scale: Vec3;
  collider: string;
  pose?: object;
  body: string;
  local_bounds: { min: Vec3; max: Vec3 };
}

/** See protocol/wasm/exports.c. */
interface Exports {
  memory: WebAssembly.Memory;
  numbers(): number;
  allocate(size: number): number;
  release(block: number): void;
  mapCreate(): number;
  mapDestroy(map: number): void;
  mapPatch(map: number, bytes: number, size: number): number;
  sceneBegin(count: number, ground: number, gravity: number): void;
  sceneAdd(map: number, kind: number, flags: number): void;
  sceneEnd(): void;
  step(grounded: number, x: number, z: number, run: number, jump: number): number;
  sweep(radius: number, height: number): number;
}

const LEAF = { box: 1, nothing: 3, round: 4 };
const IS_STATIC = 1;
const IS_OPENING = 2;
const IS_DYNAMIC = 4;

/** Of an avatar; and from there, beyond all that one step can touch. */
const MIDDLE_HEIGHT = 0.9;
const STEP_REACH = 2.25;
/** The scene is made this much wider than is needed, so that it serves for many steps. */
const SPARE_METRES = 1;

interface Entry {
  solid: Solid;
  mapKey: string | undefined;
  /** Around its position, whatever its rotation. */
  radius: number;
  position: Vec3;
  rotation: Solid['rotation'];
  inScene: boolean;
}

interface Box {
  min: Vec3;
  max: Vec3;
}

function radiusOf({ local_bounds: { min, max }, scale }: Solid): number {
  const reach = (axis: 0 | 1 | 2) => Math.max(Math.abs(min[axis]), Math.abs(max[axis])) * scale[axis];
  return Math.hypot(reach(0), reach(1), reach(2));
}

function boxAround(a: Vec3, b: Vec3, margin: number): Box {
  const corner = (pick: typeof Math.min, by: number): Vec3 => [
    pick(a[0], b[0]) + by,
    pick(a[1], b[1]) + by,
    pick(a[2], b[2]) + by,
  ];
  return { min: corner(Math.min, -margin), max: corner(Math.max, margin) };
}

/** With a negative radius: whether a cube of that size around the point lies within the box. */
function reaches({ min, max }: Box, point: Vec3, radius: number): boolean {
  return (
    point[0] + radius >= min[0] &&
    point[0] - radius <= max[0] &&
    point[1] + radius >= min[1] &&
    point[1] - radius <= max[1] &&
    point[2] + radius >= min[2] &&
    point[2] - radius <= max[2]
  );
}

/** An opening changes how its hosts are cut up, however far away it is. */
function belongsIn(region: Box, entry: Entry): boolean {
  return reaches(region, entry.position, entry.radius) || entry.solid.collider === 'opening';
}

function mapKeyOf(solid: Solid): string | undefined {
  const name = mapNameOf(solid);
  return name && `${name[1]}:${name[0]}`;
}

function leafOf(solid: Solid): number {
  if (solid.collider === 'opening') return LEAF.nothing;
  return solid.shape === undefined || 'box' in solid.shape || solid.collider === 'box'
    ? LEAF.box
    : LEAF.round;
}

/** Oldest first, as the server holds them: the order decides between hits at one distance. */
function byAge({ solid: a }: Entry, { solid: b }: Entry): number {
  return a.id.length - b.id.length || (a.id < b.id ? -1 : 1);
}

/** WebAssembly is given only the solids around the last query, so far ones can move at no cost. */
export class Physics {
  private readonly entries = new Map<string, Entry>();
  private readonly maps = new Map<string, number>();
  private world = { ground: true, gravity: -9.81 };
  /** What the scene covers; undefined once it is out of date. */
  private region: Box | undefined;
  private hasEveryMap: boolean | undefined;
  private ignored: string | undefined;

  private constructor(private readonly wasm: Exports) {}

  static async load(wasm: BufferSource): Promise<Physics> {
    const { instance } = await WebAssembly.instantiate(wasm);
    return new Physics(instance.exports as unknown as Exports);
  }

  setWorld(world: { ground: boolean; gravity: Vec3 }): void {
    this.world = { ground: world.ground, gravity: world.gravity[1] };
    this.region = undefined;
  }

  setObject(solid: Solid): void {
    this.unlist(solid.id);
    if (solid.collider === 'none') return;
    const { position, rotation } = solid;
    const mapKey = mapKeyOf(solid);
    const entry = { solid, mapKey, radius: radiusOf(solid), position, rotation, inScene: false };
    this.entries.set(solid.id, entry);
    this.touch(entry);
  }

  moveObject(id: string, position: Vec3, rotation: Solid['rotation']): void {
    const entry = this.entries.get(id);
    if (!entry) return;
    entry.position = position;
    entry.rotation = rotation;
    if (id !== this.ignored) this.touch(entry);
  }

  removeObject(id: string): void {
    this.unlist(id);
    const posedSkin = this.maps.get(`exact:${id}`);
    if (posedSkin !== undefined) this.wasm.mapDestroy(posedSkin);
    this.maps.delete(`exact:${id}`);
  }

  private unlist(id: string): void {
    if (this.entries.get(id)?.inScene) this.region = undefined;
    this.entries.delete(id);
    this.hasEveryMap = undefined;
  }

  /** Leaves one object out, as the server does with what an avatar carries. */
  ignore(id: string | undefined): void {
    this.ignored = id;
    this.region = undefined;
  }

  /** Forgets every object and map. */
  clear(): void {
    for (const map of this.maps.values()) this.wasm.mapDestroy(map);
    this.maps.clear();
    this.entries.clear();
    this.region = this.hasEveryMap = this.ignored = undefined;
  }

  applyPatch(asset: string, kind: 'learned' | 'exact', patch: Uint8Array): void {
    const key = `${kind}:${asset}`;
    let map = this.maps.get(key);
    if (map === undefined) {
      map = this.wasm.mapCreate();
      this.maps.set(key, map);
      this.region = this.hasEveryMap = undefined;
    }
    const block = this.wasm.allocate(patch.length) >>> 0;
    new Uint8Array(this.wasm.memory.buffer).set(patch, block);
    const applied = this.wasm.mapPatch(map, block, patch.length);
    this.wasm.release(block);
    if (!applied) throw new Error(`A patch does not fit the ${kind} map of asset ${asset}.`);
  }

  /** False while some object's map has not arrived. */
  get complete(): boolean {
    this.hasEveryMap ??= [...this.entries.values()].every(({ mapKey }) => !mapKey || this.maps.has(mapKey));
    return this.hasEveryMap;
  }

  /** One tick of 1/60 s. */
  step(state: AvatarState, { move, run, jump }: Move): AvatarState {
    const fall = (Math.abs(state.velocity[1]) + Math.abs(this.world.gravity)) / 60;
    const middle: Vec3 = [state.position[0], state.position[1] + MIDDLE_HEIGHT, state.position[2]];
    this.cover(middle, middle, STEP_REACH + fall);
    const numbers = this.write([...state.position, ...state.velocity, state.support]);
    const grounded = this.wasm.step(+state.grounded, move[0], move[1], +run, +jump) !== 0;
    const [x = 0, y = 0, z = 0, vx = 0, vy = 0, vz = 0, support = 0] = numbers;
    return { position: [x, y, z], velocity: [vx, vy, vz], support, grounded };
  }

  /** How far an upright capsule, placed by its lowest point, gets from `from` towards `to`. */
  sweep(from: Vec3, to: Vec3, radius: number, height: number): number {
    this.cover(from, to, 2 * radius + height);
    this.write([...from, ...to]);
    return this.wasm.sweep(radius, Math.max(height, 2 * radius));
  }

  private write(values: number[]): Float64Array {
    const numbers = new Float64Array(this.wasm.memory.buffer, this.wasm.numbers(), values.length);
    numbers.set(values);
    return numbers;
  }

  private touch(entry: Entry): void {
    if (this.region && (entry.inScene || belongsIn(this.region, entry))) this.region = undefined;
  }

  /** Makes sure that the scene holds all that lies within `reach` of the way from one point to another. */
  private cover(from: Vec3, to: Vec3, reach: number): void {
    if (this.region && reaches(this.region, from, -reach) && reaches(this.region, to, -reach)) return;
    this.region = boxAround(from, to, reach + SPARE_METRES);
    const near: Entry[] = [];
    for (const entry of this.entries.values()) {
      entry.inScene = belongsIn(this.region, entry) && entry.solid.id !== this.ignored;
      if (entry.inScene) near.push(entry);
    }
    this.wasm.sceneBegin(near.length, +this.world.ground, this.world.gravity);
    for (const { solid, mapKey, position, rotation } of near.sort(byAge)) {
      const map = mapKey === undefined ? 0 : this.maps.get(mapKey);
      const { min, max } = solid.local_bounds;
      this.write([...position, ...rotation, ...solid.scale, ...min, ...max]);
      const flags =
        (solid.body === 'static' ? IS_STATIC : 0) |
        (solid.body === 'dynamic' ? IS_DYNAMIC : 0) |
        (solid.collider === 'opening' ? IS_OPENING : 0);
      this.wasm.sceneAdd(map ?? 0, map === undefined ? LEAF.nothing : leafOf(solid), flags);
    }
    this.wasm.sceneEnd();
  }
}
