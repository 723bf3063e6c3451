import { Matrix4, Vector3 } from 'three';
import type { ShaderEdit } from '../scene/shader-edits';
import type { WorldObject } from '../sdk';
import { boxOf, matrixOf } from './transform';

/** What fits in the uniforms that WebGL 2 guarantees, beside a material's own. */
export const MOST_CUTS = 40;
/** As for collisions: the box grows by this, so faces flush with it go, but its underside rises, so the floor stays. */
const MARGIN = 0.002;

/** Takes the world to a frame in which an opening's box runs from -1 to 1. */
export function cutOf(opening: WorldObject): Matrix4 {
  const matrix = matrixOf(opening);
  const bounds = boxOf(opening.local_bounds);
  for (const axis of [0, 1, 2]) {
    const way = new Vector3().setFromMatrixColumn(matrix, axis);
    const margin = MARGIN / way.length();
    const rise = way.normalize().y;
    bounds.min.setComponent(axis, bounds.min.getComponent(axis) + (rise > Math.SQRT1_2 ? margin : -margin));
    bounds.max.setComponent(axis, bounds.max.getComponent(axis) + (rise < -Math.SQRT1_2 ? -margin : margin));
  }
  const half = bounds
    .getSize(new Vector3())
    .multiplyScalar(0.5)
    .max(new Vector3(1e-6, 1e-6, 1e-6));
  const unitToLocal = new Matrix4()
    .makeScale(half.x, half.y, half.z)
    .setPosition(bounds.getCenter(new Vector3()));
  return matrix.multiply(unitToLocal).invert();
}

export function isCutAway(point: Vector3, cuts: Matrix4[]): boolean {
  return cuts.some((cut) => {
    const { x, y, z } = point.clone().applyMatrix4(cut);
    return Math.max(Math.abs(x), Math.abs(y), Math.abs(z)) < 1;
  });
}

/**
 * Discards what lies inside the openings. Walls are hollow, so a look through a cut would show their
 * insides: those are shaded as the side of the opening that the look passed through, like a reveal.
 */
export function cutEdit(cuts: Matrix4[]): ShaderEdit {
  return {
    key: `cut-${cuts.length}`,
    uniforms: { cuts: { value: cuts } },
    vertex: {
      declare: 'varying vec3 cutPlace;',
      after: { project_vertex: 'cutPlace = (mvPosition.xyz - viewMatrix[3].xyz) * mat3(viewMatrix);' },
    },
    fragment: {
      declare: `varying vec3 cutPlace; uniform mat4 cuts[${cuts.length}];`,
      after: {
        clipping_planes_fragment: /* glsl */ `
          for (int i = 0; i < ${cuts.length}; i++)
            if (all(lessThan(abs((cuts[i] * vec4(cutPlace, 1.0)).xyz), vec3(1.0)))) discard;`,
        normal_fragment_maps: /* glsl */ `
          for (int i = 0; i < ${cuts.length} && !gl_FrontFacing; i++) {
            vec3 eye = (cuts[i] * vec4(cameraPosition, 1.0)).xyz, look = (cuts[i] * vec4(cutPlace, 1.0)).xyz - eye;
            vec3 enters = (-sign(look) - eye) / look, leaves = (sign(look) - eye) / look;
            float entered = max(enters.x, max(enters.y, enters.z)), left = min(leaves.x, min(leaves.y, leaves.z));
            if (left < max(entered, 0.0) || left > 1.0) continue;
            vec3 side = -sign(look) * vec3(equal(leaves, vec3(left)));
            normal = normalize(mat3(viewMatrix) * (side * mat3(cuts[i])));
          }`,
      },
    },
  };
}
