// Test models. A mesh is `{positions, indices}`, both flat arrays, in metres with Y up.

const BOX_INDICES = [
  [0, 4, 6, 2],
  [1, 3, 7, 5],
  [0, 1, 5, 4],
  [2, 6, 7, 3],
  [0, 2, 3, 1],
  [4, 5, 7, 6],
].flatMap(([a, b, c, d]) => [a, b, c, a, c, d]);

export function box(min, max) {
  const corner = (bits) => [0, 1, 2].map((axis) => ((bits >> axis) & 1 ? max : min)[axis]);
  return { positions: [0, 1, 2, 3, 4, 5, 6, 7].flatMap(corner), indices: BOX_INDICES };
}

export function merge(...meshes) {
  const merged = { positions: [], indices: [] };
  for (const { positions, indices } of meshes) {
    const first = merged.positions.length / 3;
    for (const index of indices) merged.indices.push(first + index);
    for (const coordinate of positions) merged.positions.push(coordinate);
  }
  return merged;
}

/** Two pillars and a lintel, centred on the origin; the way through runs along Z. */
export function arch({ opening = 2, height = 2.5, pillar = 0.5, depth = 0.6 } = {}) {
  const [inner, outer, half] = [opening / 2, opening / 2 + pillar, depth / 2];
  return merge(
    box([-outer, 0, -half], [-inner, height, half]),
    box([inner, 0, -half], [outer, height, half]),
    box([-outer, height, -half], [outer, height + pillar, half]),
  );
}

/** A flight that starts at z = 0 and rises towards -Z, to a landing. */
export function stairs({ steps = 10, rise = 0.18, tread = 0.28, width = 1.5, landing = 1.5 } = {}) {
  const step = (_, i) => {
    const back = (i + 1) * tread + (i === steps - 1 ? landing : 0);
    return box([-width / 2, 0, -back], [width / 2, (i + 1) * rise, -i * tread]);
  };
  return merge(...Array.from({ length: steps }, step));
}

/** A closed room centred on the origin, with the top of its floor at y = 0. */
export function room({ size = 6, height = 3, wall = 0.2 } = {}) {
  const [inner, outer] = [size / 2, size / 2 + wall];
  return merge(
    box([-outer, -wall, -outer], [outer, 0, outer]),
    box([-outer, height, -outer], [outer, height + wall, outer]),
    box([-outer, 0, -outer], [-inner, height, outer]),
    box([inner, 0, -outer], [outer, height, outer]),
    box([-inner, 0, -outer], [inner, height, -inner]),
    box([-inner, 0, inner], [inner, height, outer]),
  );
}

function chunk(type, bytes, filler) {
  const padded = Buffer.alloc(8 + Math.ceil(bytes.length / 4) * 4, filler);
  padded.writeUInt32LE(padded.length - 8);
  padded.write(type, 4, 'latin1');
  padded.set(bytes, 8);
  return padded;
}

/** A GLB from a glTF document and its buffer. */
export function packGlb(document, binary) {
  const chunks = [chunk('JSON', Buffer.from(JSON.stringify(document)), ' '), chunk('BIN\0', binary, 0)];
  const file = Buffer.concat([Buffer.from('glTF\x02\0\0\0\0\0\0\0'), ...chunks]);
  file.writeUInt32LE(file.length, 8);
  return file;
}

/** A GLB that holds one mesh. */
export function glb(mesh) {
  const positions = Float32Array.from(mesh.positions);
  const indices = Uint32Array.from(mesh.indices);
  const extreme = (pick) =>
    [0, 1, 2].map((axis) =>
      positions.reduce((best, v, i) => (i % 3 === axis ? pick(best, v) : best), positions[axis]),
    );
  const bounds = { min: extreme(Math.min), max: extreme(Math.max) };
  const binary = Buffer.concat([Buffer.from(positions.buffer), Buffer.from(indices.buffer)]);
  const document = {
    asset: { version: '2.0' },
    scene: 0,
    scenes: [{ nodes: [0] }],
    nodes: [{ mesh: 0 }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0 }, indices: 1, material: 0 }] }],
    materials: [{ pbrMetallicRoughness: { baseColorFactor: [0.6, 0.55, 0.5, 1], metallicFactor: 0 } }],
    accessors: [
      { bufferView: 0, componentType: 5126, type: 'VEC3', count: positions.length / 3, ...bounds },
      { bufferView: 1, componentType: 5125, type: 'SCALAR', count: indices.length },
    ],
    bufferViews: [
      { buffer: 0, byteLength: positions.byteLength, target: 34962 },
      { buffer: 0, byteOffset: positions.byteLength, byteLength: indices.byteLength, target: 34963 },
    ],
    buffers: [{ byteLength: binary.length }],
  };
  return packGlb(document, binary);
}
