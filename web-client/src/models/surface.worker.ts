// Builds a model's ray-casting tree away from the frames: it takes seconds for millions of triangles.
import { BufferAttribute, BufferGeometry } from 'three';
import { MeshBVH } from 'three-mesh-bvh';

self.onmessage = ({ data }: MessageEvent<{ corners: Float32Array }>) => {
  const geometry = new BufferGeometry().setAttribute('position', new BufferAttribute(data.corners, 3));
  const tree = MeshBVH.serialize(new MeshBVH(geometry), { cloneBuffers: false });
  self.postMessage({ tree, corners: data.corners }, { transfer: [...tree.roots, data.corners.buffer] });
};
