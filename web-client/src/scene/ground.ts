import { Mesh, MeshLambertMaterial, RingGeometry } from 'three';
import { editShader } from './shader-edits';

const RADIUS = 1500;
/** Just under y = 0, so that floors modelled at that height win. */
const SUNK = 0.006;

/** Rings that widen outwards: one huge quad would lose the depth precision needed underfoot. */
function discGeometry(): RingGeometry {
  const geometry = new RingGeometry(0, 1, 12, 8).rotateX(-Math.PI / 2);
  const position = geometry.getAttribute('position');
  for (let i = 0; i < position.count; i++) {
    const stretch = RADIUS * Math.hypot(position.getX(i), position.getZ(i)) ** 2;
    position.setXYZ(i, position.getX(i) * stretch, -SUNK, position.getZ(i) * stretch);
  }
  return geometry;
}

/** The endless floor, with a faint line every metre for scale. It is moved along with the camera. */
export function createGround(): Mesh {
  const material = editShader(
    new MeshLambertMaterial({
      color: '#bdbcb2',
      polygonOffset: true,
      polygonOffsetFactor: 1,
      polygonOffsetUnits: 2,
    }),
    {
      key: 'ground',
      vertex: {
        declare: 'varying vec2 metres;',
        after: { begin_vertex: 'metres = (modelMatrix * vec4(position, 1.0)).xz;' },
      },
      fragment: {
        // A section cuts what stands on the ground, and leaves the ground whole.
        without: ['clipping_planes_fragment'],
        declare: /* glsl */ `
          varying vec2 metres;
          float gridLine(vec2 cells) {
            vec2 width = fwidth(cells);
            vec2 line = 1.0 - min(abs(fract(cells - 0.5) - 0.5) / width, 1.0);
            return max(line.x, line.y) * (1.0 - smoothstep(0.02, 0.25, max(width.x, width.y)));
          }`,
        after: {
          color_fragment: 'diffuseColor.rgb *= 1.0 - 0.09 * gridLine(metres) - 0.1 * gridLine(metres / 5.0);',
        },
      },
    },
  );
  const ground = new Mesh(discGeometry(), material);
  ground.receiveShadow = true;
  ground.frustumCulled = false;
  ground.renderOrder = 1;
  return ground;
}
