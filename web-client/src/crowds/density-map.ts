import { BufferGeometry, Color, DoubleSide, Float32BufferAttribute, Mesh, ShaderMaterial } from 'three';
import type { Density } from '../sdk';

/** From nobody to `DENSEST` people a square metre. The scale is fixed, so that runs can be compared. */
export const RAMP = ['#5fb3e0', '#ffe066', '#f7931e', '#d62f27', '#6d0f45'];
export const DENSEST = RAMP.length - 1;
const STOREY = 2;
const CORNERS = [
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 1],
];

interface Corner {
  index: number;
  x: number;
  z: number;
  heights: number;
  densities: number;
  cells: number;
}

function material(): ShaderMaterial {
  return new ShaderMaterial({
    transparent: true,
    depthWrite: false,
    toneMapped: false,
    side: DoubleSide,
    uniforms: { ramp: { value: RAMP.map((colour) => new Color(colour)) } },
    vertexShader: /* glsl */ `
      attribute vec2 heat;
      varying vec2 felt;
      void main() {
        vec3 seen = (modelViewMatrix * vec4(position, 1.0)).xyz;
        gl_Position = projectionMatrix * vec4(seen * 0.995, 1.0);
        felt = heat;
      }`,
    fragmentShader: /* glsl */ `
      uniform vec3 ramp[${RAMP.length}];
      varying vec2 felt;
      void main() {
        vec3 colour = ramp[0];
        for (int i = 1; i <= ${DENSEST}; i++) colour = mix(colour, ramp[i], clamp(felt.x - float(i - 1), 0.0, 1.0));
        gl_FragColor = vec4(colour, mix(0.35, 0.88, smoothstep(0.0, 0.8, felt.x)) * smoothstep(0.35, 0.75, felt.y));
        #include <colorspace_fragment>
      }`,
  });
}

/** A sheet over the floors. Each corner takes the mean of the cells around it that anyone stood in. */
export class DensityMap extends Mesh {
  constructor() {
    super(new BufferGeometry(), material());
    Object.assign(this, { name: 'density', frustumCulled: false, renderOrder: 1, visible: false });
  }

  show(density: Density | undefined, kind: 'mean' | 'peak'): void {
    const corners = new Map<string, Corner>();
    const size = density?.cell ?? 1;
    const triangles = (density?.cells ?? []).flatMap((cell) => {
      const [x, y, z] = cell.position;
      const [a, b, c, d] = CORNERS.map(([right, back]) => {
        const [column, row] = [Math.floor(x / size) + right, Math.floor(z / size) + back];
        const key = `${column} ${row} ${Math.floor((y + 0.7) / STOREY)}`;
        const corner = corners.get(key) ?? {
          index: corners.size,
          x: column * size,
          z: row * size,
          heights: 0,
          densities: 0,
          cells: 0,
        };
        corners.set(key, corner);
        corner.heights += y;
        corner.densities += cell[kind];
        corner.cells++;
        return corner.index;
      });
      return [a, b, c, a, c, d];
    });
    const all = [...corners.values()];
    this.geometry.dispose();
    this.geometry = new BufferGeometry()
      .setIndex(triangles)
      .setAttribute(
        'position',
        new Float32BufferAttribute(
          all.flatMap(({ x, z, heights, cells }) => [x, heights / cells + 0.05, z]),
          3,
        ),
      )
      .setAttribute(
        'heat',
        new Float32BufferAttribute(
          all.flatMap(({ densities, cells }) => [densities / cells, cells / CORNERS.length]),
          2,
        ),
      );
    this.visible = triangles.length > 0;
  }
}
