import { MathUtils, Vector3 } from 'three';
import type { Director } from '../controls/camera-rig';
import type { Intent } from '../controls/intent';
import { facing, type Shot, turnBy } from '../controls/shot';

const SPEED = { usual: 4, fast: 14 };
const METRES_A_ZOOM = 8;
const LONGEST_STEP_SECONDS = 0.5;

/** A free camera that passes through everything. */
export class Flight implements Director {
  readonly steered = true;
  private readonly shot: Shot;
  private readonly velocity = new Vector3();

  constructor({ position, yaw, pitch }: Shot) {
    this.shot = { position: position.clone(), yaw, pitch };
  }

  shoot(seconds: number, { ahead, left, jump, sink, run }: Intent): Shot {
    const { shot, velocity } = this;
    const wanted = new Vector3(-left, 0, -ahead).applyQuaternion(facing(shot));
    wanted.y += Number(jump) - Number(sink);
    wanted.clampLength(0, 1).multiplyScalar(run ? SPEED.fast : SPEED.usual);
    velocity.lerp(wanted, MathUtils.damp(0, 1, 10, seconds));
    shot.position.addScaledVector(velocity, Math.min(seconds, LONGEST_STEP_SECONDS));
    return shot;
  }

  turn(right: number, down: number): void {
    turnBy(this.shot, right, down);
  }

  zoom(outwards: number): void {
    this.shot.position.add(new Vector3(0, 0, outwards * METRES_A_ZOOM).applyQuaternion(facing(this.shot)));
  }
}
