import { BackSide, Color, Mesh, ShaderMaterial, SphereGeometry, Vector3 } from 'three';
import type { Daylight } from './daylight';

function skyMaterial(): ShaderMaterial {
  return new ShaderMaterial({
    side: BackSide,
    depthWrite: false,
    toneMapped: false,
    uniforms: {
      haze: { value: new Color() },
      zenith: { value: new Color() },
      light: { value: new Color() },
      sun: { value: new Vector3() },
      night: { value: 0 },
    },
    vertexShader: /* glsl */ `
      varying vec3 direction;
      void main() {
        direction = position;
        gl_Position = (projectionMatrix * vec4(mat3(viewMatrix) * position, 1.0)).xyww;
      }`,
    fragmentShader: /* glsl */ `
      uniform vec3 haze, zenith, light, sun;
      uniform float night;
      varying vec3 direction;
      float star(vec3 way) {
        vec3 cell = floor(way * 110.0);
        float luck = fract(sin(dot(cell, vec3(12.99, 78.23, 37.71))) * 43758.5);
        return step(0.985, luck) * (1.0 - smoothstep(0.05, 0.25, distance(way * 110.0, cell + 0.5)));
      }
      void main() {
        vec3 way = normalize(direction);
        float height = max(way.y, 0.0);
        vec3 colour = mix(haze, zenith, 1.0 - exp(-3.2 * height));
        float glare = max(dot(way, sun), 0.0);
        float disc = smoothstep(mix(0.9985, 0.9996, night), 0.9997, glare) * step(0.0, way.y);
        if (night > 0.0) disc *= night;
        float glow = 0.3 * pow(glare, 12.0) * height * (1.0 - 0.9 * night) + disc;
        if (night > 0.0) colour += night * height * star(way);
        gl_FragColor = vec4(mix(colour, mix(light, vec3(1.0), 0.5), min(glow, 1.0)), 1.0);
        #include <colorspace_fragment>
      }`,
  });
}

/** A dome that stays round the camera and behind everything. */
export class Sky extends Mesh<SphereGeometry, ShaderMaterial> {
  constructor() {
    super(new SphereGeometry(1, 16, 8), skyMaterial());
    this.frustumCulled = false;
    // After the other opaque things, so that only the pixels they leave are shaded.
    this.renderOrder = 2;
  }

  setDaylight({ haze, zenith, light, direction: sun, night }: Daylight): void {
    for (const [name, value] of Object.entries({ haze, zenith, light, sun, night }))
      this.material.uniforms[name].value = value;
  }
}
