import { BufferAttribute, BufferGeometry, Vector3 } from 'three';
import { MeshBVH, type SerializedBVH } from 'three-mesh-bvh';
import { runWorker } from '../base/run-worker';
import { isInvisible } from './materials';
import { type Part, placements } from './parts';

/** Below this, starting a worker takes longer than the work. */
const FEW_TRIANGLES = 20_000;

function cornersOf(parts: Part[]): Float32Array {
  const copies = parts.flatMap((part) => {
    const { index, attributes } = part.geometry;
    const count = 3 * Math.floor((index ?? attributes.position).count / 3);
    return placements(part).map((matrix) => ({ index, position: attributes.position, count, matrix }));
  });
  const corners = new Float32Array(3 * copies.reduce((sum, copy) => sum + copy.count, 0));
  const point = new Vector3();
  let written = 0;
  for (const { index, position, count, matrix } of copies) {
    for (let i = 0; i < count; i++, written += 3) {
      point.fromBufferAttribute(position, index ? index.getX(i) : i);
      point.applyMatrix4(matrix).toArray(corners, written);
    }
  }
  return corners;
}

function geometryOf(corners: Float32Array): BufferGeometry {
  return new BufferGeometry().setAttribute('position', new BufferAttribute(corners, 3));
}

/** The triangles that can be seen, in the model's frame, ready for rays. */
export async function buildSurface(parts: Part[]): Promise<MeshBVH | undefined> {
  const corners = cornersOf(parts.filter((part) => !isInvisible(part.material)));
  if (corners.length === 0) return undefined;
  if (corners.length < 9 * FEW_TRIANGLES) return new MeshBVH(geometryOf(corners));
  type Built = { tree: SerializedBVH; corners: Float32Array };
  const built = await runWorker<Built>('surface.worker.js', { corners }, [corners.buffer]);
  return MeshBVH.deserialize(built.tree, geometryOf(built.corners));
}
