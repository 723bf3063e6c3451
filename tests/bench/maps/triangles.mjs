// Reads the triangles that a GLB draws, with a reader that shares nothing with the server's.
import { Logger, MathUtils, NodeIO } from '@gltf-transform/core';
import { ALL_EXTENSIONS } from '@gltf-transform/extensions';
import draco from 'draco3dgltf';
import { MeshoptDecoder } from 'meshoptimizer';

await MeshoptDecoder.ready;
const io = new NodeIO()
  .setLogger(new Logger(Logger.Verbosity.ERROR))
  .registerExtensions(ALL_EXTENSIONS)
  .registerDependencies({
    'draco3d.decoder': await draco.createDecoderModule(),
    'meshopt.decoder': MeshoptDecoder,
  });

const [TRIANGLES, STRIP, FAN] = [4, 5, 6];
const transform = (m, [x, y, z]) =>
  [0, 1, 2].map((row) => m[row] * x + m[4 + row] * y + m[8 + row] * z + m[12 + row]);

function cornersOf(primitive, vertexCount) {
  const order = Array.from(primitive.getIndices()?.getArray() ?? Array(vertexCount).keys());
  const mode = primitive.getMode();
  if (mode === TRIANGLES) return order;
  if (mode !== STRIP && mode !== FAN) return [];
  return order
    .slice(2)
    .flatMap((corner, index) => [order[mode === FAN ? 0 : index], order[index + 1], corner]);
}

function skinned(skin, primitive) {
  const joints = skin.listJoints().map((joint, index) => ({
    world: joint.getWorldMatrix(),
    bind: skin.getInverseBindMatrices()?.getElement(index, []),
  }));
  return (point, vertex) => {
    const weights = primitive.getAttribute('WEIGHTS_0').getElement(vertex, []);
    const blended = [0, 0, 0];
    for (const [slot, index] of primitive.getAttribute('JOINTS_0').getElement(vertex, []).entries()) {
      const { world, bind } = joints[index];
      const moved = transform(world, bind ? transform(bind, point) : point);
      for (const axis of [0, 1, 2]) blended[axis] += weights[slot] * moved[axis];
    }
    return blended;
  };
}

/** One function for each copy that is drawn, from a vertex to its place in the scene. */
function placements(node, primitive) {
  if (node.getSkin() && primitive.getAttribute('JOINTS_0')) return [skinned(node.getSkin(), primitive)];
  const world = node.getWorldMatrix();
  const instances = node.getExtension('EXT_mesh_gpu_instancing');
  if (!instances) return [(point) => transform(world, point)];
  return Array.from({ length: instances.listAttributes()[0].getCount() }, (_, index) => {
    const read = (name, otherwise) => instances.getAttribute(name)?.getElement(index, []) ?? otherwise;
    const local = MathUtils.compose(
      read('TRANSLATION', [0, 0, 0]),
      read('ROTATION', [0, 0, 0, 1]),
      read('SCALE', [1, 1, 1]),
      [],
    );
    return (point) => transform(world, transform(local, point));
  });
}

export async function readTriangles(glb, shift) {
  const root = (await io.readBinary(new Uint8Array(glb))).getRoot();
  const positions = [];
  const indices = [];
  (root.getDefaultScene() ?? root.listScenes()[0]).traverse((node) => {
    for (const primitive of node.getMesh()?.listPrimitives() ?? []) {
      const points = primitive.getAttribute('POSITION');
      const corners = points ? cornersOf(primitive, points.getCount()) : [];
      if (corners.length === 0) continue;
      for (const place of placements(node, primitive)) {
        for (const corner of corners) indices.push(positions.length / 3 + corner);
        for (let vertex = 0; vertex < points.getCount(); vertex++) {
          positions.push(
            ...place(points.getElement(vertex, []), vertex).map((value, axis) => value + shift[axis]),
          );
        }
      }
    }
  });
  return { positions: Float32Array.from(positions), indices: Uint32Array.from(indices) };
}
