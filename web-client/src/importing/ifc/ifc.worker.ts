// Turns an IFC4 file into a GLB, in metres with Y up, with one mesh for each colour.
import {
  BufferAttribute,
  BufferGeometry,
  Color,
  Group,
  Matrix4,
  Mesh,
  MeshStandardMaterial,
  SRGBColorSpace,
  Vector3,
} from 'three';
import { GLTFExporter } from 'three/addons/exporters/GLTFExporter.js';
import { mergeGeometries } from 'three/addons/utils/BufferGeometryUtils.js';
import * as Ifc from 'web-ifc';
import { messageOf } from '../../base/text';
import type { Converted } from './convert';

/** Volumes that describe a building without being part of it. */
const NOT_BUILT = new Set([
  Ifc.IFCSPACE,
  Ifc.IFCSPATIALZONE,
  Ifc.IFCEXTERNALSPATIALELEMENT,
  Ifc.IFCOPENINGELEMENT,
  Ifc.IFCOPENINGSTANDARDCASE,
  Ifc.IFCVOIDINGFEATURE,
  Ifc.IFCVIRTUALELEMENT,
  Ifc.IFCANNOTATION,
]);
/** Surveyed coordinates are too large for the 32-bit floats of a GLB. */
const FAR_METRES = 1000;

function geometryOf(api: Ifc.IfcAPI, model: number, id: number, matrix: Matrix4): BufferGeometry {
  const source = api.GetGeometry(model, id);
  const vertices = api.GetVertexArray(source.GetVertexData(), source.GetVertexDataSize());
  const order = api.GetIndexArray(source.GetIndexData(), source.GetIndexDataSize()).slice();
  source.delete();
  const triples = (offset: number): BufferAttribute =>
    new BufferAttribute(
      vertices.filter((_, i) => i % 6 >= offset && i % 6 < offset + 3),
      3,
    );
  return new BufferGeometry()
    .setAttribute('position', triples(0))
    .setAttribute('normal', triples(3))
    .setIndex(new BufferAttribute(matrix.determinant() < 0 ? order.reverse() : order, 1))
    .applyMatrix4(matrix);
}

function materialOf({ x, y, z, w }: Ifc.Color): MeshStandardMaterial {
  const color = new Color().setRGB(x, y, z, SRGBColorSpace);
  return new MeshStandardMaterial({ color, opacity: w, transparent: w < 1, roughness: w < 1 ? 0.2 : 0.9 });
}

async function convert(bytes: ArrayBuffer): Promise<Converted> {
  const api = new Ifc.IfcAPI();
  await api.Init(() => new URL('decoders/web-ifc.wasm', location.href).href, true);
  api.SetLogLevel(Ifc.LogLevel.LOG_LEVEL_OFF);
  const model = api.OpenModel(new Uint8Array(bytes));
  if (model < 0) throw new Error('its schema is not one that is known');

  const byColour = new Map<string, { colour: Ifc.Color; geometries: BufferGeometry[] }>();
  let origin: Vector3 | undefined;
  api.StreamAllMeshes(model, ({ expressID, geometries }) => {
    if (NOT_BUILT.has(api.GetLineType(model, expressID))) return;
    for (let i = 0; i < geometries.size(); i++) {
      const { color: colour, flatTransformation, geometryExpressID } = geometries.get(i);
      const matrix = new Matrix4().fromArray(flatTransformation);
      const place = new Vector3().setFromMatrixPosition(matrix);
      origin ??= place.length() > FAR_METRES ? place.clone().round() : new Vector3();
      const geometry = geometryOf(api, model, geometryExpressID, matrix.setPosition(place.sub(origin)));
      if (!geometry.index?.count) continue;
      const key = JSON.stringify(colour);
      const group = byColour.get(key) ?? { colour, geometries: [] };
      group.geometries.push(geometry);
      byColour.set(key, group);
    }
  });
  if (byColour.size === 0) throw new Error('it holds no solid geometry, or is cut short');

  const building = new Group();
  for (const { colour, geometries } of byColour.values())
    building.add(new Mesh(mergeGeometries(geometries), materialOf(colour)));
  const glb = (await new GLTFExporter().parseAsync(building, { binary: true })) as ArrayBuffer;
  const moved = Math.round(origin?.length() ?? 0);
  return {
    glb,
    warnings: moved
      ? [`The model lay ${moved.toLocaleString('en')} m from the origin, and has been recentred.`]
      : [],
  };
}

self.onmessage = ({ data }: MessageEvent<{ bytes: ArrayBuffer }>) => {
  convert(data.bytes).then(
    (converted) => self.postMessage(converted, { transfer: [converted.glb] }),
    (error) =>
      self.postMessage({ error: `This IFC4 file cannot be read: ${messageOf(error)}. Export it again.` }),
  );
};
