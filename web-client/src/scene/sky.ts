import { BackSide, Color, Mesh, ShaderMaterial, SphereGeometry, Vector3 } from 'three';

export const SUN_DIRECTION = new Vector3(-0.6, 0.68, 0.42).normalize();
export const HAZE = new Color('#e3ebee');
const ZENITH = new Color('#5f9bd6');

/** A dome that stays round the camera and behind everything. */
export function createSky(): Mesh {
  const material = new ShaderMaterial({
    side: BackSide,
    depthWrite: false,
    toneMapped: false,
    uniforms: { haze: { value: HAZE }, zenith: { value: ZENITH }, sun: { value: SUN_DIRECTION } },
    vertexShader: /* glsl */ `
      varying vec3 direction;
      void main() {
        direction = position;
        gl_Position = (projectionMatrix * vec4(mat3(viewMatrix) * position, 1.0)).xyww;
      }`,
    fragmentShader: /* glsl */ `
      uniform vec3 haze, zenith, sun;
      varying vec3 direction;
      void main() {
        vec3 way = normalize(direction);
        float height = max(way.y, 0.0);
        vec3 colour = mix(haze, zenith, 1.0 - exp(-3.2 * height));
        float glare = max(dot(way, sun), 0.0);
        float glow = 0.3 * pow(glare, 12.0) * height + smoothstep(0.9985, 0.9997, glare);
        gl_FragColor = vec4(mix(colour, vec3(1.0, 0.97, 0.9), min(glow, 1.0)), 1.0);
        #include <colorspace_fragment>
      }`,
  });
  const sky = new Mesh(new SphereGeometry(1, 16, 8), material);
  sky.frustumCulled = false;
  // After the other opaque things, so that only the pixels they leave are shaded.
  sky.renderOrder = 2;
  return sky;
}
