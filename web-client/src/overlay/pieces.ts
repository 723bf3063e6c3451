import { Box3, type Matrix4, Vector3 } from 'three';
import { type CollisionMap, NODE_WORDS, NodeKind, SLAB_WORDS, TRIANGLE_WORDS } from '../sdk';
import { boxFaces, cutBoxFaces, type Face } from './polyhedra';

/** Small pieces are drawn to this distance, and large ones several times as far. */
export const REACH = 9;

export function nodeBox(nodes: Float32Array, node: number, into = new Box3()): Box3 {
  into.min.fromArray(nodes, NODE_WORDS * node);
  into.max.fromArray(nodes, NODE_WORDS * node + 3);
  return into;
}

/** Distance, shortened for large boxes. A branch is never more remote than what it holds. */
export function remoteness(worldBox: Box3, focus: Vector3): number {
  const size = worldBox.min.distanceTo(worldBox.max);
  return worldBox.distanceToPoint(focus) / Math.min(Math.max(size, 1), 30) ** 0.6;
}

/** The leaves within reach, found without visiting the rest of the tree. */
export function nearLeaves(
  map: CollisionMap,
  matrix: Matrix4,
  focus: Vector3,
): { node: number; remoteness: number }[] {
  const leaves = [];
  const box = new Box3();
  const waiting = map.nodeCount > 0 ? [0] : [];
  for (let node = waiting.pop(); node !== undefined; node = waiting.pop()) {
    const far = remoteness(nodeBox(map.nodes, node, box).applyMatrix4(matrix), focus);
    if (!(far <= REACH)) continue;
    if (map.kindOf(node) === NodeKind.branch) waiting.push(map.firstOf(node), map.firstOf(node) + 1);
    else leaves.push({ node, remoteness: far });
  }
  return leaves;
}

/** A leaf's true shape, in the asset's frame. */
export function leafFaces(map: CollisionMap, node: number): Face[] {
  const first = map.firstOf(node);
  if (map.kindOf(node) === NodeKind.triangles) {
    return Array.from({ length: map.countOf(node) }, (_, i) =>
      [0, 3, 6].map((corner) =>
        new Vector3().fromArray(map.triangles, TRIANGLE_WORDS * (first + i) + corner),
      ),
    );
  }
  if (map.kindOf(node) === NodeKind.box) return boxFaces(nodeBox(map.nodes, node));
  const [x, y, z, low, high] = map.slabs.subarray(SLAB_WORDS * first, SLAB_WORDS * (first + 1));
  return cutBoxFaces(nodeBox(map.nodes, node), new Vector3(x, y, z), low, high);
}
