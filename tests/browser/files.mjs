// Model files for the browser's tests.
import { packGlb } from '../support/models.mjs';

export function obj({ positions, indices }, toFile = (point) => point) {
  const triples = (flat) => Array.from({ length: flat.length / 3 }, (_, i) => flat.slice(3 * i, 3 * i + 3));
  const vertices = triples(positions).map((point) => `v ${toFile(point).join(' ')}\n`);
  const faces = triples(indices).map((corners) => `f ${corners.map((index) => index + 1).join(' ')}\n`);
  return [...vertices, ...faces].join('');
}

/** An upright rectangle that faces +Z, with its foot on the origin, as a GLB. `more` goes into the document. */
export function quadGlb({ width = 2, height = 2, material, more = {} }) {
  const half = width / 2;
  const corners = [
    [-half, 0],
    [half, 0],
    [half, height],
    [-half, 0],
    [half, height],
    [-half, height],
  ];
  const values = Float32Array.from([
    ...corners.flatMap(([x, y]) => [x, y, 0]),
    ...corners.flatMap(() => [0.5, 0.5]),
  ]);
  const document = {
    asset: { version: '2.0' },
    scenes: [{ nodes: [0] }],
    nodes: [{ mesh: 0 }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0, TEXCOORD_0: 1 }, material: 0 }] }],
    materials: [material],
    accessors: [
      {
        bufferView: 0,
        componentType: 5126,
        type: 'VEC3',
        count: 6,
        min: [-half, 0, 0],
        max: [half, height, 0],
      },
      { bufferView: 0, byteOffset: 72, componentType: 5126, type: 'VEC2', count: 6 },
    ],
    bufferViews: [{ buffer: 0, byteLength: values.byteLength }],
    buffers: [{ byteLength: values.byteLength }],
    ...more,
  };
  return packGlb(document, Buffer.from(values.buffer));
}

export const paint = (colour) => ({
  pbrMetallicRoughness: { baseColorFactor: colour, metallicFactor: 0 },
  alphaMode: colour[3] < 1 ? 'BLEND' : 'OPAQUE',
});

/** A 4 by 4 KTX2 texture of one colour: a single UASTC block in its solid mode. */
export function solidKtx2([red, green, blue]) {
  const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
  const identifier = Buffer.from('\xabKTX 20\xbb\r\n\x1a\n', 'latin1');
  const header = words(0, 1, 4, 4, 0, 0, 1, 1, 0, 104, 44, 0, 0, 0, 0, 0, 0);
  const level = words(160, 0, 16, 0, 16, 0);
  const format = words(44, 0, 0x00280002, 0x000201a6, 0x0303, 16, 0, 0x007f0000, 0, 0, 0xffffffff);
  const block = Buffer.alloc(16);
  block.writeBigUInt64LE(0x17n | (BigInt(Buffer.from([red, green, blue, 255]).readUInt32LE()) << 5n));
  return Buffer.concat([identifier, header, level, format, Buffer.alloc(12), block]);
}

/** An IFC4 wall in millimetres, 4 m long and 3 m high, with a doorway cut in it and a far larger space round it. */
export const IFC4_WALL = `ISO-10303-21;
HEADER;
FILE_DESCRIPTION((''),'2;1');
FILE_NAME('wall.ifc','2024-01-01T00:00:00',(''),(''),'','','');
FILE_SCHEMA(('IFC4'));
ENDSEC;
DATA;
#1=IFCCARTESIANPOINT((0.,0.,0.));
#2=IFCAXIS2PLACEMENT3D(#1,$,$);
#3=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-05,#2,$);
#4=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);
#5=IFCUNITASSIGNMENT((#4));
#6=IFCPROJECT('0000000000000000000001',$,'Project',$,$,$,$,(#3),#5);
#7=IFCLOCALPLACEMENT($,#2);
#8=IFCDIRECTION((0.,0.,1.));
${[
  [10, 4000, 200, 3000],
  [20, 1200, 600, 2200],
  [30, 9000, 9000, 5000],
]
  .map(
    ([id, length, width, height]) => `#${id}=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,${length}.,${width}.);
#${id + 1}=IFCEXTRUDEDAREASOLID(#${id},#2,#8,${height}.);
#${id + 2}=IFCSHAPEREPRESENTATION(#3,'Body','SweptSolid',(#${id + 1}));
#${id + 3}=IFCPRODUCTDEFINITIONSHAPE($,$,(#${id + 2}));`,
  )
  .join('\n')}
#40=IFCWALL('0000000000000000000002',$,'Wall',$,$,#7,#13,$,$);
#41=IFCOPENINGELEMENT('0000000000000000000003',$,'Doorway',$,$,#7,#23,$,.OPENING.);
#42=IFCRELVOIDSELEMENT('0000000000000000000004',$,$,$,#40,#41);
#43=IFCSPACE('0000000000000000000005',$,'Room',$,$,#7,#33,$,.ELEMENT.,.SPACE.,$);
ENDSEC;
END-ISO-10303-21;
`;
