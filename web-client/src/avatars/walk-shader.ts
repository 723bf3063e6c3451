import type { ShaderEdit } from '../scene/shader-edits';
import { JOINTS } from './figure-geometry';

/**
 * Swings each limb about its joints on the GPU, so that a crowd costs one draw call for each level
 * of detail. `gait` is the phase in radians, the effort (0 standing, 1 walking, 2 running) and how
 * far the figure is off the ground (0 to 1).
 */
export const WALK: ShaderEdit = {
  key: 'walk',
  vertex: {
    declare: /* glsl */ `
      attribute vec2 limb;
      attribute vec3 gait;
      vec3 swung(vec3 point, float joint, float angle) {
        float c = cos(angle), s = sin(angle), y = point.y - joint;
        return vec3(point.x, joint + c * y - s * point.z, s * y + c * point.z);
      }
      // isPoint is 0 for a normal, which turns but does not move.
      vec3 posed(vec3 point, float isPoint) {
        float walking = min(gait.y, 1.0) * (1.0 - gait.z), running = max(gait.y - 1.0, 0.0);
        float swing = sin(gait.x) * limb.y * walking, lift = max(cos(gait.x) * limb.y, 0.0) * walking;
        if (limb.x > 2.5) {
          float bend = 0.12 + 0.25 * walking + 0.9 * running + 0.5 * gait.z;
          if (limb.x > 3.5) point = swung(point, ${JOINTS.elbow} * isPoint, bend);
          point = swung(point, ${JOINTS.shoulder} * isPoint, -swing * (0.45 + 0.3 * running) - 0.2 * running);
        } else if (limb.x > 0.5) {
          float bend = 0.1 * walking + lift * (0.85 + 0.7 * running) + 0.8 * gait.z;
          float tuck = gait.z * (0.4 + 0.3 * limb.y);
          if (limb.x > 1.5) point = swung(point, ${JOINTS.knee} * isPoint, -bend);
          point = swung(point, ${JOINTS.hip} * isPoint, swing * (0.48 + 0.25 * running) + 0.2 * lift + tuck);
        }
        point = swung(point, 0.0, -0.03 * walking - 0.1 * running);
        point.y -= isPoint * 0.045 * walking * sin(gait.x) * sin(gait.x);
        return point;
      }`,
    after: {
      beginnormal_vertex: 'objectNormal = posed(objectNormal, 0.0);',
      begin_vertex: 'transformed = posed(transformed, 1.0);',
    },
  },
};

/** Only the shirt takes the instance's colour. */
export const CLOTHES: ShaderEdit = {
  key: 'clothes',
  vertex: {
    declare: 'attribute vec4 paint;',
    after: { color_vertex: 'vColor.rgb = mix(paint.rgb, vColor.rgb, paint.a);' },
  },
};
