import { DataTexture, FloatType, RGBAFormat } from 'three';
import type { ShaderEdit } from '../scene/shader-edits';

/** A row for each bone: its real part, then its dual part. 255 bones would not fit in uniforms. */
export function boneTexture(bones: number): DataTexture {
  return new DataTexture(new Float32Array(8 * bones), 2, bones, RGBAFormat, FloatType);
}

const DECLARATIONS = /* glsl */ `
  uniform highp sampler2D boneDuals;
  attribute vec4 boneIndex, boneWeight;
  vec4 boneReal, boneDual;
  void blendBones() {
    vec4 heaviest = texelFetch(boneDuals, ivec2(0, int(boneIndex.x)), 0);
    boneReal = boneDual = vec4(0.0);
    for (int i = 0; i < 4; i++) {
      vec4 real = texelFetch(boneDuals, ivec2(0, int(boneIndex[i])), 0);
      // A rotation has two quaternions, and only the nearer one blends the short way round.
      float weight = dot(real, heaviest) < 0.0 ? -boneWeight[i] : boneWeight[i];
      boneReal += weight * real;
      boneDual += weight * texelFetch(boneDuals, ivec2(1, int(boneIndex[i])), 0);
    }
    boneDual /= length(boneReal);
    boneReal = normalize(boneReal);
  }
  vec3 turnedByBones(vec3 v) {
    return v + 2.0 * cross(boneReal.xyz, cross(boneReal.xyz, v) + boneReal.w * v);
  }`;

/** Dual quaternion skinning, as the server does it. */
export function skinningEdit(duals: DataTexture): ShaderEdit {
  return {
    key: 'dual-quaternions',
    uniforms: { boneDuals: { value: duals } },
    vertex: {
      declare: DECLARATIONS,
      after: {
        uv_vertex: 'blendBones();',
        beginnormal_vertex: 'objectNormal = turnedByBones(objectNormal);',
        begin_vertex: /* glsl */ `
          transformed = turnedByBones(transformed) +
            2.0 * (boneReal.w * boneDual.xyz - boneDual.w * boneReal.xyz + cross(boneReal.xyz, boneDual.xyz));`,
      },
    },
    fragment: {
      after: {
        // See-through skin keeps its outline, as glass does.
        emissivemap_fragment: /* glsl */ `
          #ifndef OPAQUE
            diffuseColor.a = mix(diffuseColor.a, 1.0, pow(1.0 - abs(dot(normal, normalize(vViewPosition))), 2.5));
          #endif`,
      },
    },
  };
}
