/** The server's own avatar step and map queries, run as WebAssembly. */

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

function mapKeyOf(solid: Solid): string | undefined {
  if (solid.asset === undefined || solid.collider === 'box') return undefined;
  return `${solid.collider === 'learned' ? 'learned' : 'exact'}:${solid.asset}`;
}

function leafOf(solid: Solid): number {
  if (solid.collider === 'opening') return LEAF.nothing;
  return solid.shape === undefined || 'box' in solid.shape || solid.collider === 'box'
    ? LEAF.box
    : LEAF.round;
}

/** Oldest first, as the server holds them: the order decides between hits at one distance. */
function byAge(a: Solid, b: Solid): number {
  return a.id.length - b.id.length || (a.id < b.id ? -1 : 1);
}

export class Physics {
  private readonly solids = new Map<string, Solid>();
  private readonly maps = new Map<string, number>();
  private world = { ground: true, gravity: -9.81 };
  private stale = true;
  private missingMaps = false;

  private constructor(private readonly wasm: Exports) {}

  static async load(wasm: BufferSource): Promise<Physics> {
    const { instance } = await WebAssembly.instantiate(wasm);
    return new Physics(instance.exports as unknown as Exports);
  }

  setWorld(world: { ground: boolean; gravity: Vec3 }): void {
    this.world = { ground: world.ground, gravity: world.gravity[1] };
    this.stale = true;
  }

  setObject(object: Solid): void {
    if (object.collider === 'none') this.solids.delete(object.id);
    else this.solids.set(object.id, object);
    this.stale = true;
  }

  removeObject(id: string): void {
    this.solids.delete(id);
    this.stale = true;
  }

  /** Forgets every object and map. */
  clear(): void {
    for (const map of this.maps.values()) this.wasm.mapDestroy(map);
    this.maps.clear();
    this.solids.clear();
    this.stale = true;
  }

  applyPatch(asset: string, kind: 'learned' | 'exact', patch: Uint8Array): void {
    const key = `${kind}:${asset}`;
    let map = this.maps.get(key);
    if (map === undefined) {
      map = this.wasm.mapCreate();
      this.maps.set(key, map);
      this.stale = true;
    }
    const block = this.wasm.allocate(patch.length) >>> 0;
    new Uint8Array(this.wasm.memory.buffer).set(patch, block);
    const applied = this.wasm.mapPatch(map, block, patch.length);
    this.wasm.release(block);
    if (!applied) throw new Error(`A patch does not fit the ${kind} map of asset ${asset}.`);
  }

  /** False while some object's map has not arrived. */
  get complete(): boolean {
    this.placeSolids();
    return !this.missingMaps;
  }

  /** One tick of 1/60 s. */
  step(state: AvatarState, { move, run, jump }: Move): AvatarState {
    this.placeSolids();
    const numbers = this.write([...state.position, ...state.velocity, state.support]);
    const grounded = this.wasm.step(+state.grounded, move[0], move[1], +run, +jump) !== 0;
    const [x = 0, y = 0, z = 0, vx = 0, vy = 0, vz = 0, support = 0] = numbers;
    return { position: [x, y, z], velocity: [vx, vy, vz], support, grounded };
  }

  /** How far an upright capsule, placed by its lowest point, gets from `from` towards `to`. */
  sweep(from: Vec3, to: Vec3, radius: number, height: number): number {
    this.placeSolids();
    this.write([...from, ...to]);
    return this.wasm.sweep(radius, Math.max(height, 2 * radius));
  }

  private write(values: number[]): Float64Array {
    const numbers = new Float64Array(this.wasm.memory.buffer, this.wasm.numbers(), values.length);
    numbers.set(values);
    return numbers;
  }

  private placeSolids(): void {
    if (!this.stale) return;
    this.stale = this.missingMaps = false;
    this.wasm.sceneBegin(this.solids.size, +this.world.ground, this.world.gravity);
    for (const solid of [...this.solids.values()].sort(byAge)) {
      const key = mapKeyOf(solid);
      const map = key === undefined ? 0 : this.maps.get(key);
      this.missingMaps ||= map === undefined;
      const { min, max } = solid.local_bounds;
      this.write([...solid.position, ...solid.rotation, ...solid.scale, ...min, ...max]);
      const flags =
        (solid.body === 'static' ? IS_STATIC : 0) | (solid.collider === 'opening' ? IS_OPENING : 0);
      this.wasm.sceneAdd(map ?? 0, map === undefined ? LEAF.nothing : leafOf(solid), flags);
    }
    this.wasm.sceneEnd();
  }
}
