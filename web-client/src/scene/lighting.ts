import {
  Color,
  DataTexture,
  DataUtils,
  DirectionalLight,
  EquirectangularReflectionMapping,
  Group,
  HalfFloatType,
  LightProbe,
  LinearFilter,
  Quaternion,
  SphericalHarmonics3,
  Vector3,
} from 'three';
import type { Daylight } from './daylight';
import type { Quality } from './quality';

const SHADOW_REACH = 36;
const SHADOW_DEPTH = 150;
/** How far the camera strays before the shadowed area is centred on it again. */
const SHADOW_SLACK = 6;

const ABOVE = new Color(0.62, 0.7, 0.82);
const AROUND = new Color(0.71, 0.71, 0.71);
const BELOW = new Color(0.76, 0.74, 0.71);
const BRIGHT_SIDE = new Vector3(-0.7, 0, 0.7);

/**
 * The light that arrives from a direction, other than the sun's. It differs on all four sides, so
 * that walls, treads and risers still differ in tone out of the sun.
 */
function ambientFrom(way: Vector3): Color {
  const colour = AROUND.clone().lerp(way.y > 0 ? ABOVE : BELOW, Math.sqrt(Math.abs(way.y)));
  const along = way.dot(BRIGHT_SIDE);
  return colour.multiplyScalar(0.48 + 0.08 * along + 0.9 * way.x ** 2 + Math.max(0.67 * way.y, -0.2 * way.y));
}

function* directions(width: number, height: number): Generator<{ way: Vector3; solidAngle: number }> {
  for (let row = 0; row < height; row++) {
    const latitude = ((row + 0.5) / height - 0.5) * Math.PI;
    for (let column = 0; column < width; column++) {
      const longitude = ((column + 0.5) / width - 0.5) * 2 * Math.PI;
      const ring = Math.cos(latitude);
      const way = new Vector3(ring * Math.cos(longitude), Math.sin(latitude), ring * Math.sin(longitude));
      yield { way, solidAngle: (ring * 2 * Math.PI ** 2) / (width * height) };
    }
  }
}

/** The ambient light as a picture, for metals and glossy surfaces to reflect. */
export function createReflections(): DataTexture {
  const texels = [...directions(64, 32)].flatMap(({ way }) => [...ambientFrom(way).toArray(), 1]);
  const texture = new DataTexture(Uint16Array.from(texels, DataUtils.toHalfFloat), 64, 32);
  texture.type = HalfFloatType;
  texture.mapping = EquirectangularReflectionMapping;
  texture.magFilter = LinearFilter;
  texture.needsUpdate = true;
  return texture;
}

/** The same light as nine coefficients, which cost matte surfaces next to nothing. */
function createAmbient(): LightProbe {
  const probe = new LightProbe();
  const basis = new Array<number>(9);
  for (const { way, solidAngle } of directions(32, 16)) {
    const light = new Vector3().setFromColor(ambientFrom(way));
    SphericalHarmonics3.getBasisAt(way, basis);
    for (let i = 0; i < 9; i++) probe.sh.coefficients[i].addScaledVector(light, basis[i] * solidAngle);
  }
  return probe;
}

export class Lighting extends Group {
  private readonly sun = new DirectionalLight();
  private readonly direction = new Vector3(0, 1, 0);
  private readonly whiteAmbient = createAmbient();
  private readonly ambient = new LightProbe();
  private readonly centre = new Vector3(Infinity, 0, 0);

  constructor() {
    super();
    const { shadow } = this.sun;
    this.sun.castShadow = true;
    const reach = SHADOW_REACH;
    Object.assign(shadow.camera, {
      left: -reach,
      right: reach,
      top: reach,
      bottom: -reach,
      far: 2 * SHADOW_DEPTH,
    });
    this.add(this.sun, this.sun.target, this.ambient);
  }

  setDaylight({ direction, light, power, ambient }: Daylight): void {
    this.direction.copy(direction);
    this.sun.color.copy(light);
    this.sun.intensity = power;
    this.ambient.sh.copy(this.whiteAmbient.sh);
    for (const term of this.ambient.sh.coefficients) term.multiply(new Vector3().setFromColor(ambient));
    this.centre.x = Infinity;
  }

  showShadows(shown: boolean): void {
    this.sun.shadow.intensity = shown ? 1 : 0;
  }

  setQuality({ shadowSize, livingShadows }: Quality): void {
    const { shadow } = this.sun;
    if (shadow.mapSize.x !== shadowSize) {
      shadow.map?.dispose();
      shadow.map = null;
      shadow.mapSize.setScalar(shadowSize);
    }
    shadow.radius = shadowSize > 2048 ? 2.2 : 1.3;
    shadow.normalBias = 0.4 * this.texel;
    shadow.bias = -0.00006;
    shadow.autoUpdate = livingShadows;
    this.centre.x = Infinity;
  }

  redrawShadows(): void {
    this.sun.shadow.needsUpdate = true;
  }

  follow(viewer: Vector3): void {
    if (viewer.distanceTo(this.centre) < SHADOW_SLACK) return;
    // Moving by whole texels keeps the edges of shadows where they were.
    const { camera } = this.sun.shadow;
    camera.position.copy(this.direction);
    camera.lookAt(0, 0, 0);
    const toSun = new Quaternion().copy(camera.quaternion).invert();
    this.centre.copy(viewer).applyQuaternion(toSun).divideScalar(this.texel).round();
    this.centre.multiplyScalar(this.texel).applyQuaternion(camera.quaternion);
    this.sun.target.position.copy(this.centre);
    this.sun.position.copy(this.centre).addScaledVector(this.direction, SHADOW_DEPTH);
    this.redrawShadows();
  }

  private get texel(): number {
    return (2 * SHADOW_REACH) / this.sun.shadow.mapSize.x;
  }
}
