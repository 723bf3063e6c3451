import { type Ray, Raycaster, Vector2, type Vector3 } from 'three';
import type { Stage } from './stage';

const FARTHEST_PICK = 500;
/** A point on a surface is not hidden by that surface. */
const SURFACE_SLACK = 0.06;

interface Surfaces {
  cast(origin: Vector3, direction: Vector3, far: number): number | undefined;
}

/** Rays against what is in the picture: the drawn surfaces, less what the section plane takes away. */
export class Sight {
  private readonly raycaster = new Raycaster();

  constructor(
    private readonly stage: Stage,
    private readonly surfaces: Surfaces,
  ) {}

  /** The distance to the first surface. `direction` has length 1. */
  cast(origin: Vector3, direction: Vector3, far: number): number | undefined {
    const { section, ground } = this.stage;
    if (!section) return this.surfaces.cast(origin, direction, far);
    const toGround = ground.visible && origin.y > 0 && direction.y < 0 ? -origin.y / direction.y : Infinity;
    const depth = section.distanceToPoint(origin);
    const rate = section.normal.dot(direction);
    const crossing = depth * rate < 0 ? -depth / rate : Infinity;
    const start = depth < 0 ? crossing : 0;
    const end = Math.min(depth < 0 ? Infinity : crossing, far, toGround);
    const hit =
      start < end
        ? this.surfaces.cast(origin.clone().addScaledVector(direction, start), direction, end - start)
        : undefined;
    if (hit !== undefined) return start + hit;
    return toGround <= far ? toGround : undefined;
  }

  isClear(from: Vector3, to: Vector3, slack = 0): boolean {
    const way = to.clone().sub(from);
    const far = way.length() - slack;
    return far <= 0 || this.cast(from, way.normalize(), far) === undefined;
  }

  sees(point: Vector3): boolean {
    return this.isClear(this.stage.camera.position, point, SURFACE_SLACK);
  }

  /** From the camera through a pixel. */
  rayAt(x: number, y: number): Ray {
    const { camera, size } = this.stage;
    this.raycaster.setFromCamera(new Vector2((2 * x) / size.width - 1, 1 - (2 * y) / size.height), camera);
    return this.raycaster.ray.clone();
  }

  /** The point of the world that is drawn at a pixel; undefined for the sky. */
  pick(x: number, y: number): Vector3 | undefined {
    const { origin, direction } = this.rayAt(x, y);
    const distance = this.cast(origin, direction, FARTHEST_PICK);
    return distance === undefined ? undefined : origin.clone().addScaledVector(direction, distance);
  }

  /** Meaningful only for a point in front of the camera. */
  pixelOf(point: Vector3): Vector2 {
    const { camera, size } = this.stage;
    const { x, y } = point.clone().project(camera);
    return new Vector2(((1 + x) * size.width) / 2, ((1 - y) * size.height) / 2);
  }
}
