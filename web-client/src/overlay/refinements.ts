import type { Box3 } from 'three';
import { type CollisionMap, type MapChange, NODE_WORDS, NodeKind } from '../sdk';
import { nodeBox } from './pieces';
import { FADE_MS, GLOW_MS } from './sketch';

const MOST_REMOVED = 64;

interface Refinement {
  map: CollisionMap;
  time: number;
  changed: Set<number>;
  added: { from: number; to: number };
  removed: Box3[];
}

/** What the last few seconds' patches did, so that new pieces can glow and old ones fade. */
export class Refinements {
  private recent: Refinement[] = [];
  private readonly firstBoxes = new WeakMap<CollisionMap, Box3>();

  note({ map, fresh, changed, before, firstNew }: MapChange): void {
    const time = performance.now();
    const words = new Uint32Array(before.buffer, before.byteOffset, before.length);
    const removed = changed
      .flatMap((_, i) => ((words[NODE_WORDS * i + 7] & 7) === NodeKind.box ? [nodeBox(before, i)] : []))
      .slice(0, MOST_REMOVED);
    // A map that was one box may be replaced whole; any other whole map is no news.
    const firstBox = this.firstBoxes.get(map);
    this.firstBoxes.delete(map);
    if (map.nodeCount === 1) this.firstBoxes.set(map, nodeBox(map.nodes, 0));
    if (fresh && !firstBox) return;
    if (fresh && firstBox) removed.push(firstBox);
    this.recent = this.recent.filter((old) => time - old.time < GLOW_MS);
    this.recent.push({
      map,
      time,
      changed: new Set(changed),
      added: { from: firstNew, to: map.nodeCount },
      removed,
    });
  }

  birthOf(map: CollisionMap, node: number): number | undefined {
    const made = ({ changed, added }: Refinement): boolean =>
      changed.has(node) || (node >= added.from && node < added.to);
    return this.recent.find((refinement) => refinement.map === map && made(refinement))?.time;
  }

  removedFrom(map: CollisionMap, now: number): { box: Box3; time: number }[] {
    return this.recent
      .filter((refinement) => refinement.map === map && now - refinement.time < FADE_MS)
      .flatMap(({ removed, time }) => removed.map((box) => ({ box, time })));
  }
}
