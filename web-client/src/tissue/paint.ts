/** Carries a model's materials, textures and vertex colours over to the finer surface that is deformed. */
import {
  BufferAttribute,
  BufferGeometry,
  Color,
  DoubleSide,
  type Material,
  Mesh,
  MeshStandardMaterial,
  type Texture,
  Triangle,
  Vector3,
} from 'three';
import type { MeshBVH } from 'three-mesh-bvh';
import { isInvisible } from '../models/materials';
import { type Part, placements } from '../models/parts';

/** What a model that has no colour of its own becomes. */
export const FLESH = new Color('#96504a');
const CARRIED = ['uv', 'uv1', 'color'];

export interface Patch {
  part: Part;
  /** For each of its vertices, the surface's. Absent if they are the same. */
  vertices?: Uint32Array;
}

type Painted = Material & Partial<Pick<MeshStandardMaterial, 'color' | 'map' | 'normalMap'>>;

const isTextured = ({ map, normalMap, vertexColors }: Painted): boolean =>
  Boolean(map || normalMap || vertexColors);

function moist(source: Painted, reflections: Texture | undefined): Material {
  const { color = FLESH, map = null, normalMap = null, vertexColors, opacity, transparent } = source;
  const grey = Math.abs(color.r - color.g) + Math.abs(color.g - color.b) < 0.02 && !map && !vertexColors;
  return new MeshStandardMaterial({
    ...{ map, normalMap, vertexColors, opacity, transparent },
    color: grey ? FLESH : color,
    roughness: 0.33,
    envMap: reflections ?? null,
    side: DoubleSide,
  });
}

interface Source {
  part: Part;
  /** Its range among the corners of the model's surface. */
  first: number;
  end: number;
  vertices: number[];
  values: Map<string, number[]>;
}

function sourcesOf(parts: Part[]): Source[] {
  let end = 0;
  return parts.map((part) => {
    const { index, attributes } = part.geometry;
    const first = end;
    end += (index ?? attributes.position).count * placements(part).length;
    const values = new Map(CARRIED.filter((name) => attributes[name]).map((name) => [name, []]));
    return { part, first, end, vertices: [], values };
  });
}

/** Adds a corner of the fine surface, with what the model's triangle has at those weights. */
function carry({ part, first, values }: Source, corner: number, weights: Vector3): void {
  const { index, attributes } = part.geometry;
  const within = (corner - first) % (index ?? attributes.position).count;
  for (const [name, list] of values) {
    const attribute = attributes[name];
    for (let component = 0; component < attribute.itemSize; component++) {
      const at = (k: number): number =>
        attribute.getComponent(index ? index.getX(within + k) : within + k, component);
      list.push(weights.x * at(0) + weights.y * at(1) + weights.z * at(2));
    }
  }
}

/** `rest` and `indices` are the fine surface, in the frame of the model, whose own triangles `surface` holds. */
export function patchesOf(
  parts: Part[],
  surface: MeshBVH | undefined,
  rest: Float32Array,
  indices: Uint32Array,
  reflections: Texture | undefined,
): Patch[] {
  const seen = parts.filter(({ material }) => !isInvisible(material));
  if (!surface || seen.every(({ material }) => material === seen[0].material && !isTextured(material))) {
    const geometry = new BufferGeometry().setIndex(new BufferAttribute(indices, 1));
    return [{ part: new Mesh(geometry, moist((seen[0] ?? parts[0]).material, reflections)) }];
  }
  const sources = sourcesOf(seen);
  const { index: order, attributes } = surface.geometry;
  const [fine, coarse, point, weights] = [new Triangle(), new Triangle(), new Vector3(), new Vector3()];
  const restAttribute = new BufferAttribute(rest, 3);
  for (let i = 0; i < indices.length; i += 3) {
    fine.setFromAttributeAndIndices(restAttribute, indices[i], indices[i + 1], indices[i + 2]);
    const face = surface.closestPointToPoint(fine.getMidpoint(point))?.faceIndex ?? 0;
    const corner = order?.getX(3 * face) ?? 3 * face;
    const source = sources.find(({ end }) => corner < end) ?? sources[0];
    coarse.setFromAttributeAndIndices(attributes.position, corner, corner + 1, corner + 2);
    for (const [k, at] of [fine.a, fine.b, fine.c].entries()) {
      source.vertices.push(indices[i + k]);
      carry(source, corner, coarse.getBarycoord(at, weights) ?? weights.set(1, 0, 0));
    }
  }
  return sources.map(({ part, vertices, values }) => {
    const geometry = new BufferGeometry();
    for (const [name, list] of values)
      geometry.setAttribute(
        name,
        new BufferAttribute(Float32Array.from(list), part.geometry.attributes[name].itemSize),
      );
    return {
      part: new Mesh(geometry, moist(part.material, reflections)),
      vertices: Uint32Array.from(vertices),
    };
  });
}
