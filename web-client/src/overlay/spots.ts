import {
  type Color,
  DoubleSide,
  InstancedBufferAttribute,
  InstancedMesh,
  Matrix4,
  PlaneGeometry,
  Quaternion,
  ShaderMaterial,
  Vector3,
} from 'three';
import type { Stage } from '../scene/stage';
import type { Vec3 } from '../sdk';

/** A ring is a ghost and a dot a real contact, so that they differ by more than colour. */
const SHAPES = { dot: 0, ring: 1, blur: 2, ripple: 3 };

export interface Spot {
  position: Vec3;
  normal: Vec3;
  radius: number;
  colour: Color;
  opacity: number;
  shape: keyof typeof SHAPES;
}

const OUTWARDS = new Vector3(0, 0, 1);

function spotMaterial(): ShaderMaterial {
  return new ShaderMaterial({
    transparent: true,
    depthWrite: false,
    toneMapped: false,
    side: DoubleSide,
    vertexShader: /* glsl */ `
      attribute vec4 paint;
      attribute float shape;
      varying vec4 tint;
      varying vec3 spot;
      void main() {
        vec3 seen = (viewMatrix * instanceMatrix * vec4(position, 1.0)).xyz;
        gl_Position = projectionMatrix * vec4(seen * max(0.985 - 0.04 / length(seen), 0.5), 1.0);
        tint = paint;
        spot = vec3(position.xy, shape);
      }`,
    fragmentShader: /* glsl */ `
      varying vec4 tint;
      varying vec3 spot;
      void main() {
        float offCentre = length(spot.xy), edge = fwidth(offCentre);
        float cover = 1.0 - smoothstep(1.0 - 1.5 * edge, 1.0, offCentre);
        if (spot.z > 2.5) cover *= smoothstep(0.75, 1.0, offCentre);
        else if (spot.z > 1.5) cover = 1.0 - smoothstep(0.15, 1.0, offCentre);
        else if (spot.z > 0.5) cover *= max(smoothstep(0.66 - 1.5 * edge, 0.66, offCentre), 0.15);
        gl_FragColor = vec4(tint.rgb, tint.a * cover);
        #include <colorspace_fragment>
      }`,
  });
}

/** Round marks that lie on surfaces, in one draw call. Later ones cover earlier ones. */
export class Spots extends InstancedMesh {
  private readonly paint: InstancedBufferAttribute;
  private readonly shape: InstancedBufferAttribute;

  constructor(
    private readonly stage: Stage,
    private readonly capacity: number,
  ) {
    super(new PlaneGeometry(2, 2), spotMaterial(), capacity);
    this.paint = new InstancedBufferAttribute(new Float32Array(4 * capacity), 4);
    this.shape = new InstancedBufferAttribute(new Float32Array(capacity), 1);
    this.geometry.setAttribute('paint', this.paint).setAttribute('shape', this.shape);
    this.frustumCulled = false;
    this.renderOrder = 2;
    this.draw([]);
  }

  draw(spots: Spot[]): void {
    const [matrix, turn, place, normal, size] = [
      new Matrix4(),
      new Quaternion(),
      new Vector3(),
      new Vector3(),
      new Vector3(),
    ];
    const drawn = spots.slice(-this.capacity);
    drawn.forEach((spot, index) => {
      turn.setFromUnitVectors(OUTWARDS, normal.fromArray(spot.normal).normalize());
      this.setMatrixAt(
        index,
        matrix.compose(place.fromArray(spot.position), turn, size.setScalar(spot.radius)),
      );
      this.paint.setXYZW(index, spot.colour.r, spot.colour.g, spot.colour.b, spot.opacity);
      this.shape.setX(index, SHAPES[spot.shape]);
    });
    if (this.count > 0 || drawn.length > 0) this.stage.redraw();
    this.count = drawn.length;
    this.visible = drawn.length > 0;
    for (const attribute of [this.instanceMatrix, this.paint, this.shape]) attribute.needsUpdate = true;
  }
}
