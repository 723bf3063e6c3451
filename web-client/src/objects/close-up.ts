import { type Box3, MathUtils, Sphere, Vector3 } from 'three';
import type { Director } from '../controls/camera-rig';
import { facing, type Shot, turnBy } from '../controls/shot';
import type { Visit } from '../world/visit';

type Angles = Pick<Shot, 'yaw' | 'pitch'>;

const NEAREST = 0.16;
/** Things smaller than this are seen from above, as on a table. */
const SMALL_RADIUS = 0.35;

/** The ball that spans a box's longest side, which frames a long thing better than one around it. */
export const spanOf = (box: Box3): Sphere =>
  new Sphere(box.getCenter(new Vector3()), Math.max(...box.getSize(new Vector3())) / 2);

/** A camera that circles something too small to be seen well from where one stands. Walking ends it. */
export class CloseUp implements Director {
  readonly hidesAvatar = true;

  private constructor(
    private readonly subject: Sphere,
    private readonly angles: Angles,
    private distance: number,
  ) {}

  static of({ stage: { camera }, rig }: Visit, subject: Sphere, angles?: Angles): void {
    const { x, z } = camera.position.clone().sub(subject.center);
    const small = subject.radius < SMALL_RADIUS;
    const narrowest = Math.tan(MathUtils.degToRad(camera.fov / 2)) * Math.min(camera.aspect, 1);
    const distance = Math.max(((small ? 1.25 : 1.55) * subject.radius) / narrowest, NEAREST);
    rig.direct(
      new CloseUp(subject, angles ?? { yaw: Math.atan2(x, z), pitch: small ? -0.7 : -0.12 }, distance),
      true,
    );
  }

  shoot(): Shot {
    const position = new Vector3(0, 0, this.distance).applyQuaternion(facing(this.angles));
    return { position: position.add(this.subject.center), ...this.angles };
  }

  turn(right: number, down: number): void {
    turnBy(this.angles, right, down);
  }

  zoom(outwards: number): void {
    this.distance = MathUtils.clamp(
      this.distance * Math.exp(outwards),
      NEAREST,
      20 * this.subject.radius + 1,
    );
  }
}
