import {
  type Camera,
  CustomBlending,
  DepthTexture,
  Matrix4,
  type PerspectiveCamera,
  RedFormat,
  type Scene,
  ShaderMaterial,
  SrcColorFactor,
  Vector2,
  type WebGLRenderer,
  WebGLRenderTarget,
  ZeroFactor,
} from 'three';
import { FullScreenQuad } from 'three/addons/postprocessing/Pass.js';

const MOST_ROWS = 720;

const VERTEX = /* glsl */ `
  varying vec2 at;
  void main() { at = uv; gl_Position = vec4(position.xy, 0.0, 1.0); }`;

const READ_DEPTH = /* glsl */ `
  uniform highp sampler2D depth;
  uniform mat4 unproject;
  uniform vec2 texel;
  varying vec2 at;
  vec3 pointAt(vec2 place) {
    place = (floor(place / texel) + 0.5) * texel;
    vec4 point = unproject * vec4(vec3(place, texture2D(depth, place).r) * 2.0 - 1.0, 1.0);
    return point.xyz / point.w;
  }`;

const GATHER = /* glsl */ `
  ${READ_DEPTH}
  const int SAMPLES = 12;
  const float REACH = 0.7;
  // The slope towards the nearer neighbour, which is on the same surface even at a silhouette.
  vec3 slope(vec3 here, vec2 step) {
    vec3 ahead = pointAt(at + step) - here, behind = here - pointAt(at - step);
    return abs(ahead.z) < abs(behind.z) ? ahead : behind;
  }
  void main() {
    vec3 here = pointAt(at);
    vec3 normal = normalize(cross(slope(here, vec2(texel.x, 0.0)), slope(here, vec2(0.0, texel.y))));
    vec2 spread = min(REACH / -here.z, 0.3) * 0.5 / vec2(unproject[0][0], unproject[1][1]);
    // Sixteen turns in a 4 by 4 tile, which the blur averages away exactly.
    vec2 tile = mod(floor(gl_FragCoord.xy), 4.0);
    float turn = (tile.x * 4.0 + tile.y + 0.5) / 16.0, hidden = 0.0;
    for (int i = 0; i < SAMPLES; i++) {
      float angle = 2.39996 * float(i) + 6.28319 * turn;
      float distance = (float(i) + fract(turn * 7.0)) / float(SAMPLES);
      vec3 other = pointAt(at + vec2(cos(angle), sin(angle)) * spread * distance) - here;
      float apart = length(other) + 0.01;
      hidden += max(dot(other, normal) / apart - 0.12, 0.0) * (1.0 - smoothstep(0.5 * REACH, 1.6 * REACH, apart));
    }
    float fade = 1.0 - smoothstep(30.0, 70.0, -here.z);
    gl_FragColor = vec4(1.0 - min(1.15 * hidden / float(SAMPLES), 0.45) * fade);
  }`;

const BLUR = /* glsl */ `
  ${READ_DEPTH}
  uniform sampler2D openness;
  void main() {
    float here = pointAt(at).z, sum = 0.0, weights = 0.0;
    for (int y = -2; y < 2; y++) for (int x = -2; x < 2; x++) {
      vec2 place = (floor(at / texel) + 0.5 + vec2(x, y)) * texel;
      float weight = max(1.0 - abs(pointAt(place).z / here - 1.0) * 12.0, 0.001);
      sum += weight * texture2D(openness, place).r;
      weights += weight;
    }
    gl_FragColor = vec4(vec3(sum / weights), 1.0);
  }`;

/** Opaque things join this layer to darken the corners between them. */
export const OCCLUDER_LAYER = 1;

/** Screen-space ambient occlusion, multiplied onto the finished picture. It gives rooms their depth. */
export class AmbientOcclusion {
  private readonly depth = new WebGLRenderTarget(1, 1, { depthTexture: new DepthTexture(1, 1) });
  private readonly openness = new WebGLRenderTarget(1, 1, { format: RedFormat, depthBuffer: false });
  private readonly shared = {
    depth: { value: this.depth.depthTexture },
    unproject: { value: new Matrix4() },
    texel: { value: new Vector2() },
  };
  private readonly gather = new FullScreenQuad(
    new ShaderMaterial({ uniforms: this.shared, vertexShader: VERTEX, fragmentShader: GATHER }),
  );
  private readonly darken = new FullScreenQuad(
    new ShaderMaterial({
      uniforms: { ...this.shared, openness: { value: this.openness.texture } },
      vertexShader: VERTEX,
      fragmentShader: BLUR,
      depthTest: false,
      depthWrite: false,
      blending: CustomBlending,
      blendSrc: ZeroFactor,
      blendDst: SrcColorFactor,
    }),
  );

  apply(renderer: WebGLRenderer, scene: Scene, camera: PerspectiveCamera): void {
    const height = Math.min(renderer.domElement.height, MOST_ROWS);
    const width = Math.round(height * camera.aspect);
    this.depth.setSize(width, height);
    this.openness.setSize(width, height);
    this.shared.texel.value.set(1 / width, 1 / height);
    this.shared.unproject.value.copy(camera.projectionMatrixInverse);
    this.drawDepth(renderer, scene, camera);
    renderer.setRenderTarget(this.openness);
    this.gather.render(renderer);
    renderer.setRenderTarget(null);
    this.darken.render(renderer);
  }

  /** Each mesh keeps its own material, so that cut openings and swinging limbs are right here too. */
  private drawDepth(renderer: WebGLRenderer, scene: Scene, camera: Camera): void {
    const { mask } = camera.layers;
    camera.layers.set(OCCLUDER_LAYER);
    renderer.setRenderTarget(this.depth);
    renderer.clear();
    renderer.render(scene, camera);
    camera.layers.mask = mask;
  }

  dispose(): void {
    this.depth.dispose();
    this.openness.dispose();
  }
}
