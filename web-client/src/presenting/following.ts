import { MathUtils, Plane, Vector3 } from 'three';
import type { Director } from '../controls/camera-rig';
import { type Bearing, type Shot, shortestTurn, turnBy } from '../controls/shot';
import type { View } from '../sdk';

/** How quickly the camera closes on the presenter's, which comes only 20 times a second. */
const CLOSING = 9;
const GLANCE_SECONDS = 1.5;

export function viewOf({ position, yaw, pitch }: Shot, section: Plane | undefined): View {
  const rounded = (value: number): number => Math.round(value * 1e4) / 1e4;
  return {
    position: [rounded(position.x), rounded(position.y), rounded(position.z)],
    yaw: rounded(yaw),
    pitch: rounded(pitch),
    section: section ? [...section.normal.toArray(), section.constant] : null,
  };
}

export function sectionOf({ section }: View): Plane | undefined {
  const plane = section && new Plane(new Vector3().fromArray(section), section[3]);
  return plane && plane.normal.length() > 0.5 ? plane.normalize() : undefined;
}

/** Sees what the presenter sees. A drag glances aside, and the view then swings back. */
export class Following implements Director {
  private readonly shot: Shot;
  private readonly glance: Bearing = { yaw: 0, pitch: 0 };
  private glancing = 0;

  constructor(
    start: Shot,
    private readonly latest: () => View | undefined,
  ) {
    this.shot = start;
  }

  shoot(seconds: number): Shot {
    const { shot, glance } = this;
    const view = this.latest();
    const share = MathUtils.damp(0, 1, CLOSING, seconds);
    if (view) {
      shot.position.lerp(new Vector3(...view.position), share);
      shot.yaw += shortestTurn(shot.yaw, view.yaw) * share;
      shot.pitch += (view.pitch - shot.pitch) * share;
    }
    this.glancing -= seconds;
    if (this.glancing < 0) {
      glance.yaw = MathUtils.damp(shortestTurn(0, glance.yaw), 0, 4, seconds);
      glance.pitch = MathUtils.damp(glance.pitch, 0, 4, seconds);
    }
    const pitch = MathUtils.clamp(shot.pitch + glance.pitch, -Math.PI / 2, Math.PI / 2);
    return { position: shot.position, yaw: shot.yaw + glance.yaw, pitch };
  }

  turn(right: number, down: number): void {
    turnBy(this.glance, right, down);
    this.glancing = GLANCE_SECONDS;
  }
}
