import { type Box3, MathUtils, Sphere, Vector3 } from 'three';
import type { Director } from '../controls/camera-rig';
import { facing, type Shot, turnBy } from '../controls/shot';
import type { Visit } from '../world/visit';

type Angles = Pick<Shot, 'yaw' | 'pitch'>;

const NEAREST = 0.16;
/** How far the subject moves from the middle, clear of an open panel: left in pixels, or on a phone up by a share. */
const ASIDE = { pixels: 140, fromWidth: 700, share: 0.18, phoneWidth: 520 };
/** Things smaller than this are seen from above, as on a table. */
const SMALL_RADIUS = 0.35;

/** The ball that spans a box's longest side, which frames a long thing better than one around it. */
export const spanOf = (box: Box3): Sphere =>
  new Sphere(box.getCenter(new Vector3()), Math.max(...box.getSize(new Vector3())) / 2);

/** A camera that circles something too small to be seen well from where one stands. Walking ends it. */
export class CloseUp implements Director {
  readonly hidesAvatar = true;

  private readonly aside: Vector3;

  private constructor(
    private readonly visit: Visit,
    private readonly subject: Sphere,
    private readonly angles: Angles,
    private distance: number,
  ) {
    this.aside = this.wantedAside;
  }

  static of(visit: Visit, subject: Sphere, angles?: Angles): void {
    const { camera } = visit.stage;
    const { x, z } = camera.position.clone().sub(subject.center);
    const small = subject.radius < SMALL_RADIUS;
    const narrowest = Math.tan(MathUtils.degToRad(camera.fov / 2)) * Math.min(camera.aspect, 1);
    const distance = Math.max(((small ? 1.35 : 1.55) * subject.radius) / narrowest, NEAREST);
    visit.rig.direct(
      new CloseUp(visit, subject, angles ?? { yaw: Math.atan2(x, z), pitch: small ? -0.7 : -0.12 }, distance),
      true,
    );
  }

  shoot(seconds: number): Shot {
    this.aside.lerp(this.wantedAside, MathUtils.damp(0, 1, 8, seconds));
    const position = this.aside.clone().multiplyScalar(this.distance).applyQuaternion(facing(this.angles));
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

  /** Where the camera should be, in its own axes, at a distance of 1. */
  private get wantedAside(): Vector3 {
    const { camera, size } = this.visit.stage;
    const span = this.visit.panel.peek() ? 2 / camera.projectionMatrix.elements[5] : 0;
    const right = size.width > ASIDE.fromWidth ? ASIDE.pixels / size.height : 0;
    return new Vector3(span * right, size.width <= ASIDE.phoneWidth ? -span * ASIDE.share : 0, 1);
  }
}
