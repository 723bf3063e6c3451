import { signal } from '@preact/signals';
import { Euler, MathUtils, type PerspectiveCamera, type Quaternion, Vector3 } from 'three';
import { preference } from '../base/storage';
import type { Sight } from '../scene/sight';
import { type Intent, isWalking } from './intent';
import { facing, prefersStillness, type Shot, turnBy } from './shot';

const EYE_HEIGHT = 1.62;
const STEEPEST = 1.45;
const BOOM = { shortest: 1.2, usual: 4.2, longest: 14 };
/** Kept between the camera and any surface: more than the corners of the near plane stand out. */
const CLEARANCE = 0.18;
/** The eyes trail the feet by at most a step, which smooths stairs and keeps them within the avatar. */
const TRAIL = { below: 0.35, above: 0.06 };
const FLIGHT_SECONDS = 0.9;
/** Vertical, in degrees. An upright phone gets more, or it would see only a slit. */
const FIELD_OF_VIEW = { wide: 60, upright: 80 };
const AROUND_BOOM = [
  [0, 0],
  [1, 0],
  [-1, 0],
  [0, 1],
  [0, -1],
];

interface Orbit {
  pivot: Vector3;
  yaw: number;
  pitch: number;
  boom: number;
}

/** Has the camera for a while, as flying, a tour or a presenter does. */
export interface Director {
  /** Whether it uses the movement controls, which then leave the avatar standing. */
  steered?: boolean;
  /** Whether your own figure would stand in its way. */
  hidesAvatar?: boolean;
  shoot(seconds: number, intent: Intent): Shot;
  turn(right: number, down: number): void;
  zoom?(outwards: number): void;
}

/** Places the camera: at your eyes, behind you, at a spot that you asked to see, or where a director says. */
export class CameraRig {
  readonly firstPerson = preference('first-person', false);
  /** The spot being looked at, while the camera is away from your avatar. */
  readonly inspecting = signal<Orbit | undefined>(undefined);
  /** What has the camera, if anything does. */
  readonly director = signal<Director | undefined>(undefined);
  private readonly own: Orbit;
  private length = BOOM.usual;
  private flight: { position: Vector3; rotation: Quaternion; share: number } | undefined;

  constructor(
    private readonly camera: PerspectiveCamera,
    private readonly sight: Sight,
    yaw: number,
  ) {
    this.own = { pivot: new Vector3(), yaw, pitch: -0.19, boom: BOOM.usual };
  }

  /** Where "forward" is, in radians about +Y; 0 is -Z. */
  get yaw(): number {
    return this.own.yaw;
  }

  /** The middle of attention: your head, or the inspected spot. */
  get focus(): Vector3 {
    return this.director.peek() ? this.camera.position : this.orbit.pivot;
  }

  /** Whether the camera has left your avatar. */
  get away(): boolean {
    return this.director.value !== undefined || this.inspecting.value !== undefined;
  }

  /** What is seen now. */
  get shot(): Shot {
    const { x, y } = new Euler().setFromQuaternion(this.camera.quaternion, 'YXZ');
    return { position: this.camera.position.clone(), yaw: y, pitch: x };
  }

  /** Whether your own figure would fill the view. */
  get insideAvatar(): boolean {
    return (
      this.director.peek()?.hidesAvatar === true || this.camera.position.distanceTo(this.own.pivot) < 0.6
    );
  }

  turn(right: number, down: number): void {
    const director = this.director.peek();
    if (director) director.turn(right, down);
    else turnBy(this.orbit, right, down, STEEPEST);
  }

  zoom(outwards: number): void {
    const { orbit } = this;
    const director = this.director.peek();
    director?.zoom?.(outwards);
    if (director) return;
    orbit.boom = MathUtils.clamp(
      orbit.boom * Math.exp(outwards),
      BOOM.shortest,
      Math.max(BOOM.longest, orbit.boom),
    );
  }

  /** Flies to the clearest view of a spot, preferring the side that the camera is on now. */
  inspect(spot: Vector3, radius: number): void {
    const away = this.camera.position.clone().sub(spot);
    const boom = Math.max(3.4, 5 * radius);
    let best = { score: -Infinity, orbit: this.own };
    for (let step = 0; step < 12; step++) {
      const turn = (Math.PI / 6) * Math.ceil(step / 2) * (step % 2 ? 1 : -1);
      for (const pitch of [-0.3, -0.08, -0.9]) {
        const yaw = Math.atan2(away.x, away.z) + turn;
        // Contacts lie on a surface, so the pivot stands off it, on the camera's side.
        const back = new Vector3(0, 0, 1).applyQuaternion(facing({ yaw, pitch }));
        const orbit = { pivot: spot.clone().addScaledVector(back, 0.3), yaw, pitch, boom };
        const score =
          this.freeLength(orbit, boom) / boom - 0.04 * Math.abs(turn) - 0.2 * Math.abs(pitch + 0.3);
        if (score > best.score) best = { score, orbit };
      }
    }
    this.flyTo(best.orbit);
  }

  comeBack(): void {
    if (this.inspecting.peek() || this.director.peek()) this.flyTo(undefined);
  }

  /** Hands the camera over. With `glide` it eases across, for a director that starts somewhere else. */
  direct(director: Director, glide = false): void {
    this.inspecting.value = undefined;
    this.director.value = director;
    this.flight = undefined;
    if (glide) this.startFlight();
  }

  /** Whether the movement controls are the camera's. If they are not, using them brings it back. */
  takes(intent: Intent): boolean {
    if (this.director.peek()?.steered) return true;
    if (isWalking(intent)) this.comeBack();
    return false;
  }

  update(feet: Vector3, seconds: number, intent: Intent): void {
    const { camera, own } = this;
    const eyes = feet.y + EYE_HEIGHT;
    const height = MathUtils.clamp(
      MathUtils.damp(own.pivot.y, eyes, 14, seconds),
      eyes - TRAIL.below,
      eyes + TRAIL.above,
    );
    own.pivot.copy(feet).setY(height);

    const shot = this.director.peek()?.shoot(seconds, intent);
    if (shot) {
      camera.position.copy(shot.position);
      camera.quaternion.copy(facing(shot));
    } else {
      this.placeOnBoom(seconds);
    }
    this.widen(shot?.widening ?? 0);
    this.continueFlight(seconds);
    camera.updateMatrixWorld();
  }

  private widen(degrees: number): void {
    const { camera } = this;
    const fov = degrees + (camera.aspect < 0.8 ? FIELD_OF_VIEW.upright : FIELD_OF_VIEW.wide);
    if (fov === camera.fov) return;
    camera.fov = fov;
    camera.updateProjectionMatrix();
  }

  private placeOnBoom(seconds: number): void {
    const { camera, own, orbit } = this;
    const wanted = orbit === own && this.firstPerson.peek() ? 0 : orbit.boom;
    // It eases in and out, but a wall cuts it short at once.
    this.length = this.freeLength(
      orbit,
      MathUtils.damp(this.length, wanted, wanted < this.length ? 14 : 5, seconds),
    );
    camera.quaternion.copy(facing(orbit));
    camera.position.set(0, 0, this.length).applyQuaternion(camera.quaternion).add(orbit.pivot);
  }

  private get orbit(): Orbit {
    return this.inspecting.peek() ?? this.own;
  }

  private flyTo(orbit: Orbit | undefined): void {
    this.director.value = undefined;
    this.inspecting.value = orbit;
    this.length = orbit || !this.firstPerson.peek() ? this.orbit.boom : 0;
    this.startFlight();
  }

  private startFlight(): void {
    if (prefersStillness()) return;
    this.flight = {
      position: this.camera.position.clone(),
      rotation: this.camera.quaternion.clone(),
      share: 0,
    };
  }

  private continueFlight(seconds: number): void {
    const { flight, camera } = this;
    if (!flight) return;
    flight.share += seconds / FLIGHT_SECONDS;
    const left = 1 - MathUtils.smootherstep(flight.share, 0, 1);
    camera.position.lerp(flight.position, left);
    camera.quaternion.slerp(flight.rotation, left);
    if (flight.share >= 1) this.flight = undefined;
  }

  /** How far behind the pivot the camera can go. It asks the drawn triangles, so no ghost pushes it about. */
  private freeLength(orbit: Orbit, wanted: number): number {
    if (wanted < 0.01) return wanted;
    const rotation = facing(orbit);
    const back = new Vector3(0, 0, 1).applyQuaternion(rotation);
    let free = wanted;
    for (const [right, up] of AROUND_BOOM) {
      const start = new Vector3(right, up, 0)
        .multiplyScalar(0.7 * CLEARANCE)
        .applyQuaternion(rotation)
        .add(orbit.pivot);
      const hit = this.sight.cast(start, back, free + CLEARANCE);
      if (hit !== undefined) free = Math.max(hit - CLEARANCE, 0);
    }
    return free;
  }
}
