import type { ShaderEdit } from '../scene/shader-edits';
import { FRAMES } from './built-in';
import { type Gait, PACES, ROWS } from './gait';

/**
 * Moves each bone on the GPU, so that a crowd costs one draw call for each level of detail. `gait` is the
 * phase (0 to 1), the pace, and how far the figure is off the ground (0 to 1).
 */
export const walking = ({ texture }: Gait): ShaderEdit => ({
  key: 'walk',
  uniforms: { strides: { value: texture } },
  vertex: {
    declare: /* glsl */ `
      uniform sampler2D strides;
      attribute float bone;
      attribute vec3 gait;
      vec4 baked(float part) {
        float row = (2.0 * bone + part) * ${PACES}.0 + 0.5, column = gait.x + 0.5 / ${FRAMES}.0;
        vec4 texel = textureLod(strides, vec2(column, (row + gait.y) / ${ROWS}.0), 0.0);
        if (gait.z < 0.01) return texel;
        return mix(texel, textureLod(strides, vec2(column, (row + ${PACES - 1}.0) / ${ROWS}.0), 0.0), gait.z);
      }
      vec3 turned(vec3 point) {
        vec4 turn = normalize(baked(0.0));
        return point + 2.0 * cross(turn.xyz, cross(turn.xyz, point) + turn.w * point);
      }`,
    after: {
      beginnormal_vertex: 'objectNormal = turned(objectNormal);',
      begin_vertex: 'transformed = turned(transformed) + baked(1.0).xyz;',
    },
  },
});

/** Only the shirt takes the instance's colour. */
export const CLOTHES: ShaderEdit = {
  key: 'clothes',
  vertex: {
    declare: 'attribute vec4 paint;',
    after: { color_vertex: 'vColor.rgb = mix(paint.rgb, vColor.rgb, paint.a);' },
  },
};
