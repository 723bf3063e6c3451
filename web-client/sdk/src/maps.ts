import { Reader } from './reader.js';

export type MapKind = 'learned' | 'exact';
export const NodeKind = { branch: 0, box: 1, slab: 2, triangles: 3 } as const;

/** 32-bit words in each: min[3], max[3], first, info · normal[3], low, high · three corners. */
export const NODE_WORDS = 8;
export const SLAB_WORDS = 5;
export const TRIANGLE_WORDS = 9;

export interface MapChange {
  map: CollisionMap;
  /** The patch replaced the whole map. */
  fresh: boolean;
  /** Nodes that existed before and were rewritten: the places just refined. */
  changed: number[];
  /** Their former words, `NODE_WORDS` each, so that what was removed can be shown. */
  before: Float32Array;
  /** Nodes from here up to `map.nodeCount` are new. */
  firstNew: number;
}

/** Records of one size, in an array that doubles. */
class Records {
  readonly #bytesEach: number;
  #bytes = new Uint8Array(0);
  count = 0;
  floats = new Float32Array(0);
  words = new Uint32Array(0);

  constructor(wordsEach: number) {
    this.#bytesEach = 4 * wordsEach;
  }

  append(reader: Reader, count: number): void {
    const added = reader.bytes(count * this.#bytesEach);
    const used = this.count * this.#bytesEach;
    if (used + added.length > this.#bytes.length) {
      const larger = new Uint8Array(Math.max(used + added.length, 2 * this.#bytes.length));
      larger.set(this.#bytes.subarray(0, used));
      this.#bytes = larger;
    }
    this.#bytes.set(added, used);
    this.count += count;
    this.floats = new Float32Array(this.#bytes.buffer, 0, (used + added.length) / 4);
    this.words = new Uint32Array(this.#bytes.buffer, 0, this.floats.length);
  }

  replace(reader: Reader, index: number): void {
    if (index >= this.count) throw new RangeError(`A patch changes node ${index}, which is not held.`);
    this.#bytes.set(reader.bytes(this.#bytesEach), index * this.#bytesEach);
  }
}

/** One asset's collision tree, in the asset's frame. Take the arrays anew after each patch. */
export class CollisionMap {
  readonly asset: string;
  readonly kind: MapKind;
  version = 0;
  readonly #nodes = new Records(NODE_WORDS);
  readonly #slabs = new Records(SLAB_WORDS);
  readonly #triangles = new Records(TRIANGLE_WORDS);

  constructor(asset: string, kind: MapKind) {
    this.asset = asset;
    this.kind = kind;
  }

  get nodeCount(): number {
    return this.#nodes.count;
  }

  /** Node `i` has its min at `NODE_WORDS * i` and its max three further on. */
  get nodes(): Float32Array {
    return this.#nodes.floats;
  }

  get slabs(): Float32Array {
    return this.#slabs.floats;
  }

  get triangles(): Float32Array {
    return this.#triangles.floats;
  }

  /** A `NodeKind`. */
  kindOf(node: number): number {
    return (this.#nodes.words[NODE_WORDS * node + 7] ?? 0) & 7;
  }

  /** A branch's first child (the other follows it), a slab leaf's slab, or a leaf's first triangle. */
  firstOf(node: number): number {
    return this.#nodes.words[NODE_WORDS * node + 6] ?? 0;
  }

  /** How many triangles a triangle leaf has. */
  countOf(node: number): number {
    return (this.#nodes.words[NODE_WORDS * node + 7] ?? 0) >>> 3;
  }

  /** The leaves at or under a node. */
  leaves(root = 0): number[] {
    const leaves: number[] = [];
    const waiting = root < this.nodeCount ? [root] : [];
    for (let node = waiting.pop(); node !== undefined; node = waiting.pop()) {
      if (this.kindOf(node) === NodeKind.branch) waiting.push(this.firstOf(node) + 1, this.firstOf(node));
      else leaves.push(node);
    }
    return leaves;
  }

  apply(patch: Uint8Array): MapChange {
    const reader = new Reader(patch);
    const version = reader.u32();
    const arrays = [this.#nodes, this.#slabs, this.#triangles].map((records) => ({
      records,
      base: reader.u32(),
      count: reader.u32(),
    }));
    const fresh = arrays[0]?.base === 0;
    for (const { records, base } of arrays) {
      if (fresh) records.count = 0;
      if (base !== records.count) throw new RangeError('A patch does not follow the map that is held.');
    }
    const changedCount = reader.u32();
    if (changedCount > this.nodeCount) throw new RangeError('A patch changes more nodes than are held.');
    const changed: number[] = [];
    const before = new Float32Array(NODE_WORDS * changedCount);
    for (let i = 0; i < changedCount; i++) {
      const node = reader.u32();
      before.set(this.nodes.subarray(NODE_WORDS * node, NODE_WORDS * (node + 1)), NODE_WORDS * i);
      this.#nodes.replace(reader, node);
      changed.push(node);
    }
    const firstNew = this.nodeCount;
    for (const { records, count } of arrays) records.append(reader, count);
    this.version = version;
    return { map: this, fresh, changed, before, firstNew };
  }
}

interface Mapped {
  id: string;
  asset?: string;
  collider: string;
  pose?: object;
}

/** What an object's map is sent under, if it has one: its asset's id, or a patient's own. */
export function mapNameOf({ id, asset, collider, pose }: Mapped): [string, MapKind] | undefined {
  if (asset === undefined || collider === 'box') return undefined;
  return [pose ? id : asset, collider === 'learned' ? 'learned' : 'exact'];
}

export function mapOf(maps: MapStore, object: Mapped): CollisionMap | undefined {
  const name = mapNameOf(object);
  return name && maps.get(...name);
}

/** The maps that a session has been sent. */
export class MapStore implements Iterable<CollisionMap> {
  readonly #maps = new Map<string, CollisionMap>();

  get(asset: string, kind: MapKind = 'learned'): CollisionMap | undefined {
    return this.#maps.get(`${kind} ${asset}`);
  }

  apply(asset: string, kind: MapKind, patch: Uint8Array): MapChange {
    const map = this.get(asset, kind) ?? new CollisionMap(asset, kind);
    const change = map.apply(patch);
    this.#maps.set(`${kind} ${asset}`, map);
    return change;
  }

  /** Forgets the map of a patient that has gone. */
  forget(object: string): void {
    this.#maps.delete(`exact ${object}`);
  }

  clear(): void {
    this.#maps.clear();
  }

  [Symbol.iterator](): Iterator<CollisionMap> {
    return this.#maps.values();
  }
}
