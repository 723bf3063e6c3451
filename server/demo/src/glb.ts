import { type Colour, channelsOf, type Mesh, normalOf, type Vec3 } from './mesh';

const FLOAT = 5126;
const ARRAY_BUFFER = 34962;

function linear(colour: Colour): number[] {
  return channelsOf(colour).map((value) =>
    value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4,
  );
}

function boundsOf(points: Vec3[]): { min: number[]; max: number[] } {
  const extreme = (pick: (a: number, b: number) => number): number[] =>
    [0, 1, 2].map((axis) =>
      Math.fround(points.reduce((best, point) => pick(best, point[axis]), points[0][axis])),
    );
  return { min: extreme(Math.min), max: extreme(Math.max) };
}

function chunk(type: string, bytes: Buffer, filler: number): Buffer {
  const padded = Buffer.alloc(8 + Math.ceil(bytes.length / 4) * 4, filler);
  padded.writeUInt32LE(padded.length - 8);
  padded.write(type, 4, 'latin1');
  padded.set(bytes, 8);
  return padded;
}

/** One mesh of one primitive, coloured by vertex. */
export function encodeGlb(name: string, mesh: Mesh): Buffer {
  const values = mesh.flatMap((triangle) => {
    const flat = { normal: normalOf(triangle), colour: triangle.colour };
    return triangle.corners.flatMap((corner, i) => {
      const { normal, colour } = triangle.smooth?.[i] ?? flat;
      return [...corner, ...normal, ...linear(colour)];
    });
  });
  const vertices = Buffer.from(Float32Array.from(values).buffer);
  const points = mesh.flatMap((triangle) => triangle.corners);
  const accessor = { bufferView: 0, componentType: FLOAT, type: 'VEC3', count: points.length };
  const document = {
    asset: { version: '2.0', generator: 'Footfall' },
    scene: 0,
    scenes: [{ nodes: [0] }],
    nodes: [{ name, mesh: 0 }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0, NORMAL: 1, COLOR_0: 2 }, material: 0 }] }],
    materials: [{ pbrMetallicRoughness: { metallicFactor: 0, roughnessFactor: 0.9 } }],
    accessors: [
      { ...accessor, ...boundsOf(points) },
      { ...accessor, byteOffset: 12 },
      { ...accessor, byteOffset: 24 },
    ],
    bufferViews: [{ buffer: 0, byteLength: vertices.length, byteStride: 36, target: ARRAY_BUFFER }],
    buffers: [{ byteLength: vertices.length }],
  };
  const header = Buffer.from('glTF\x02\0\0\0\0\0\0\0');
  const file = Buffer.concat([
    header,
    chunk('JSON', Buffer.from(JSON.stringify(document)), 0x20),
    chunk('BIN\0', vertices, 0),
  ]);
  file.writeUInt32LE(file.length, 8);
  return file;
}
