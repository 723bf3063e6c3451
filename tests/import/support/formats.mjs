// A mesh from tests/support/models.mjs, written in each format.
import { zip } from './zip.mjs';

const threes = (flat) => Array.from({ length: flat.length / 3 }, (_, i) => flat.slice(3 * i, 3 * i + 3));

export const mapPoints = (mesh, move) => ({ ...mesh, positions: threes(mesh.positions).flatMap(move) });
export const scaled = (mesh, factor) => mapPoints(mesh, (point) => point.map((value) => value * factor));
export const moved = (mesh, by) => mapPoints(mesh, (point) => point.map((value, axis) => value + by[axis]));
export const zUp = (mesh) => mapPoints(mesh, ([x, y, z]) => [x, -z, y]);

/** `meshes` maps names to meshes. */
export function objOf(meshes) {
  let first = 1;
  const objects = Object.entries(meshes).flatMap(([name, { positions, indices }]) => {
    const faces = threes(indices).map((face) => `f ${face.map((index) => index + first).join(' ')}`);
    first += positions.length / 3;
    return [`o ${name}`, ...threes(positions).map((point) => `v ${point.join(' ')}`), ...faces];
  });
  return `${objects.join('\n')}\n`;
}

export const obj = (mesh) => objOf({ Küche: mesh });

export function textStl({ positions, indices }) {
  const points = threes(positions);
  const corners = (face) => face.map((index) => `vertex ${points[index].join(' ')}\n`).join('');
  const facet = (face) => `facet normal 0 0 0\nouter loop\n${corners(face)}endloop\nendfacet\n`;
  return `solid Küche\n${threes(indices).map(facet).join('')}endsolid\n`;
}

export function binaryStl({ positions, indices }) {
  const file = Buffer.alloc(84 + (indices.length / 3) * 50);
  file.write('solid, as some binary files begin');
  file.writeUInt32LE(indices.length / 3, 80);
  for (const [i, index] of indices.entries()) {
    const at = 96 + Math.floor(i / 3) * 50 + (i % 3) * 12;
    for (const axis of [0, 1, 2]) file.writeFloatLE(positions[3 * index + axis], at + 4 * axis);
  }
  return file;
}

const plyHeader = (format, { positions, indices }) => `ply
format ${format} 1.0
comment Küche
element vertex ${positions.length / 3}
property double x
property double y
property double z
element face ${indices.length / 3}
property list uchar uchar vertex_indices
end_header
`;
const plyFaces = (mesh) => threes(mesh.indices).map((face) => [3, ...face]);

export function textPly(mesh) {
  const rows = [...threes(mesh.positions), ...plyFaces(mesh)];
  return plyHeader('ascii', mesh) + rows.map((row) => `${row.join(' ')}\n`).join('');
}

export function binaryPly(mesh) {
  const points = Buffer.from(Float64Array.from(mesh.positions).buffer).swap64();
  const header = Buffer.from(plyHeader('binary_big_endian', mesh));
  return Buffer.concat([header, points, Buffer.from(plyFaces(mesh).flat())]);
}

const SHOW_MESH = '<node name="Küche"><instance_geometry url="#mesh"/></node>';

export function dae(
  { positions, indices },
  { meter = 1, up = 'Y_UP', library = '', nodes = SHOW_MESH } = {},
) {
  return `<?xml version="1.0" encoding="utf-8"?>
<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1">
<asset><unit meter="${meter}"/><up_axis>${up}</up_axis></asset>
<library_geometries><geometry id="mesh"><mesh>
<source id="points"><float_array id="numbers" count="${positions.length}">${positions.join(' ')}</float_array>
<technique_common><accessor source="#numbers" count="${positions.length / 3}" stride="3">
<param name="X" type="float"/><param name="Y" type="float"/><param name="Z" type="float"/>
</accessor></technique_common></source>
<vertices id="vertices"><input semantic="POSITION" source="#points"/></vertices>
<triangles count="${indices.length / 3}"><input semantic="VERTEX" source="#vertices" offset="0"/>
<p>${indices.join(' ')}</p></triangles>
</mesh></geometry></library_geometries>
<library_nodes>${library}</library_nodes>
<library_visual_scenes><visual_scene id="scene">${nodes}</visual_scene></library_visual_scenes>
<scene><instance_visual_scene url="#scene"/></scene>
</COLLADA>
`;
}

/** `centimetres` is the size of the file's unit. */
export function fbx({ positions, indices }, { centimetres = 100, up = 'y' } = {}) {
  const corners = indices.map((index, i) => (i % 3 === 2 ? ~index : index));
  const axes = up === 'z' ? { UpAxis: 2, FrontAxis: 1, FrontAxisSign: -1 } : { UpAxis: 1, FrontAxis: 2 };
  const settings = Object.entries(axes).map(([key, value]) => `P: "${key}", "int", "Integer", "",${value}`);
  return `; FBX 7.4.0 project file
FBXHeaderExtension: {
FBXVersion: 7400
}
GlobalSettings: {
Properties70: {
${settings.join('\n')}
P: "UnitScaleFactor", "double", "Number", "",${centimetres}
}
}
Objects: {
Geometry: 1, "Geometry::", "Mesh" {
Vertices: *${positions.length} {
a: ${positions}
}
PolygonVertexIndex: *${corners.length} {
a: ${corners}
}
}
Model: 2, "Model::Küche", "Mesh" {
Version: 232
}
}
Connections: {
C: "OO",2,0
C: "OO",1,2
}
`;
}

/** As slicers write it: the mesh in a part of its own, under an id that the root uses too. */
export function threeMf(
  { positions, indices },
  { unit = 'millimeter', transform = '1 0 0 0 1 0 0 0 1 0 0 0' } = {},
) {
  const vertices = threes(positions).map(([x, y, z]) => `<vertex x="${x}" y="${y}" z="${z}"/>`);
  const triangles = threes(indices).map(([a, b, c]) => `<triangle v1="${a}" v2="${b}" v3="${c}"/>`);
  const model = (object, build) =>
    `<model unit="${unit}"><resources><object id="1">${object}</object></resources><build>${build}</build></model>`;
  const mesh = `<mesh><vertices>${vertices.join('')}</vertices><triangles>${triangles.join('')}</triangles></mesh>`;
  const component = '<components><component p:path="/3D/Objects/part.model" objectid="1"/></components>';
  return zip([
    ['3D/3dmodel.model', model(component, `<item objectid="1" transform="${transform}"/>`)],
    ['3D/Objects/part.model', model(mesh, '')],
  ]);
}

/** A wall 4 m long, 2.5 high and 0.2 thick with a doorway, in a space 10 m square; in millimetres. */
export function ifc({ schema = 'IFC2X3', site = '0.,0.,0.' } = {}) {
  const id = (number) => `'${String(number).padStart(22, '0')}',$`;
  const solid = (first, width, depth, height) => `#${first}=IFCPRODUCTDEFINITIONSHAPE($,$,(#${first + 1}));
#${first + 1}=IFCSHAPEREPRESENTATION(#4,'Body','SweptSolid',(#${first + 2}));
#${first + 2}=IFCEXTRUDEDAREASOLID(#${first + 3},#5,#18,${height}.);
#${first + 3}=IFCRECTANGLEPROFILEDEF(.AREA.,$,#16,${width}.,${depth}.);`;
  return `ISO-10303-21;
HEADER;
FILE_DESCRIPTION((''),'2;1');
FILE_SCHEMA(('${schema}'));
ENDSEC;
DATA; /* a comment; with 'marks' */
#1=IFCPROJECT(${id(1)},'Zoë''s; (house)',$,$,$,$,(#4),#2);
#2=IFCUNITASSIGNMENT((#3)); #3=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);
#4=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-05,#5,$);
#5=IFCAXIS2PLACEMENT3D(#6,$,$);
#6=IFCCARTESIANPOINT((0.,0.,0.));
#7=IFCSITE(${id(2)},'Site',$,$,#20,$,$,.ELEMENT.,$,$,$,$,$);
#8=IFCLOCALPLACEMENT(#20,#5);
#9=IFCRELAGGREGATES(${id(3)},$,$,#1,(#7));
#10=IFCRELCONTAINEDINSPATIALSTRUCTURE(${id(4)},$,$,(#11),#7);
#11=IFCWALL(${id(5)},'Wall',$,$,
  #8,#30,$);
#12=IFCOPENINGELEMENT(${id(6)},'Doorway',$,$,#8,#40,$);
#13=IFCRELVOIDSELEMENT(${id(7)},$,$,#11,#12);
#14=IFCSPACE(${id(8)},'Küche',$,$,#8,#50,$,.ELEMENT.,.INTERNAL.,$);
#15=IFCRELAGGREGATES(${id(9)},$,$,#7,(#14));
#16=IFCAXIS2PLACEMENT2D(#17,$);
#17=IFCCARTESIANPOINT((0.,0.));
#18=IFCDIRECTION((0.,0.,1.));
#20=IFCLOCALPLACEMENT($,#21);
#21=IFCAXIS2PLACEMENT3D(#22,$,$);
#22=IFCCARTESIANPOINT((${site}));
${solid(30, 4000, 200, 2500)}
${solid(40, 1000, 400, 2100)}
${solid(50, 10000, 10000, 3000)}
ENDSEC;
END-ISO-10303-21;
`;
}

/** An uncompressed TGA of one row of `[r, g, b, a]` pixels. */
export function tga(pixels) {
  const header = [0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, pixels.length, 0, 1, 0, 32, 8];
  return Buffer.from([...header, ...pixels.flatMap(([r, g, b, a]) => [b, g, r, a])]);
}
