import { type BufferGeometry, InstancedMesh, type Material, Matrix4, Mesh, type Object3D } from 'three';

export type Part = Mesh<BufferGeometry, Material>;

/** A model's meshes, each placed in the model's frame. The server has baked skins and joined small meshes. */
export function partsOf(root: Object3D): Part[] {
  const parts: Part[] = [];
  root.updateMatrixWorld(true);
  root.traverse((node) => {
    if (!(node instanceof Mesh)) return;
    node.matrixAutoUpdate = false;
    node.matrix.copy(node.matrixWorld);
    parts.push(node as Part);
  });
  return parts;
}

/** Where a part is drawn in the model's frame: once, or once for each GPU instance. */
export function placements(part: Part): Matrix4[] {
  if (!(part instanceof InstancedMesh)) return [part.matrixWorld];
  return Array.from({ length: part.count }, (_, index) =>
    new Matrix4().fromArray(part.instanceMatrix.array, 16 * index).premultiply(part.matrixWorld),
  );
}
