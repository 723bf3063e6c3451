import { MathUtils, Vector3 } from 'three';
import { type Shot, shortestTurn } from '../controls/shot';

/** A turn up to this keeps part of the old view on the screen, so the viewer needs no help. */
const EASY_TURN = MathUtils.degToRad(60);
/** Degrees by which the view widens in the middle of a half turn. */
const MOST_WIDENING = 25;
const TURNING_SPEED = MathUtils.degToRad(70);
const SPEED = 2.8;
/** A longer way is flown faster. */
const LONGEST_TRAVEL_SECONDS = 12;
const SHORTEST_SECONDS = 0.8;
/** How far each way a corner is rounded. The position's is short, to stay clear of door frames. */
const ROUNDING = { positionMetres: 0.2, bearingSeconds: 0.45 };
const SHORTEST_LOOK = 0.8;
const TAPS = 25;

interface Key extends Shot {
  time: number;
}

/** Faces the first corner, goes through the corners looking ahead, and only then turns to the new view. */
function shotsAlong(from: Shot, corners: Vector3[], to: Shot): Shot[] {
  if (corners.length === 0) return [from, to];
  const points = [from.position, ...corners, to.position];
  const shots = [from];
  for (const [index, end] of points.slice(1).entries()) {
    const way = end.clone().sub(points[index]);
    // A short jog or a climb is no reason to look elsewhere, so the look goes to a corner beyond it.
    const ahead = points.slice(index + 1).map((point) => point.clone().sub(points[index]));
    const look = ahead.find(({ x, z }) => Math.hypot(x, z) > SHORTEST_LOOK && x * way.x + z * way.z >= 0);
    const yaw = look ? Math.atan2(-look.x, -look.z) : shots[shots.length - 1].yaw;
    const pitch = look ? MathUtils.clamp(Math.asin(look.y / look.length()), -0.35, 0.35) : 0;
    // A gentle turn is made on the move, and a sharp one on the spot, so that nobody is carried backwards.
    const sharp = index === 0 || Math.abs(shortestTurn(shots[shots.length - 1].yaw, yaw)) > EASY_TURN;
    const turned = points[index].clone().lerp(end, sharp ? 0 : Math.min(0.5, 1.5 / way.length()));
    shots.push({ position: turned, yaw, pitch }, { position: end, yaw, pitch });
  }
  return [...shots, to];
}

/**
 * The camera's move between two viewpoints, made so that the viewer keeps their bearing: it never cuts, turns
 * the shorter way round, and for a turn of more than 60° backs off in proportion, sweeps, and closes in again.
 */
export class Leg {
  readonly seconds: number;
  private readonly speed: number;
  private readonly keys: Key[];

  /** `corners` are from `findRoute`. */
  constructor(from: Shot, corners: Vector3[], to: Shot) {
    const shots = shotsAlong(from, corners, to);
    const lengths = shots.slice(1).map(({ position }, index) => position.distanceTo(shots[index].position));
    this.speed = Math.max(SPEED, lengths.reduce((sum, length) => sum + length) / LONGEST_TRAVEL_SECONDS);
    this.keys = [{ ...from, time: 0 }];
    for (const [index, { position, yaw, pitch }] of shots.slice(1).entries()) {
      const last = this.keys[index];
      const turn = shortestTurn(last.yaw, yaw);
      const angle = Math.min(Math.hypot(turn, pitch - last.pitch), Math.PI);
      const time = last.time + Math.max(Math.hypot(lengths[index] / this.speed, angle / TURNING_SPEED), 1e-3);
      const widening = angle > EASY_TURN ? (MOST_WIDENING * angle) / Math.PI : 0;
      this.keys.push({ position, yaw: last.yaw + turn, pitch, time, widening });
    }
    this.seconds = Math.max(this.span, SHORTEST_SECONDS);
  }

  at(seconds: number): Shot {
    const time = this.span * MathUtils.smoothstep(seconds, 0, this.seconds);
    const { position } = this.rounded(time, ROUNDING.positionMetres / this.speed);
    // A leg may start in the middle of another's turn.
    const inherited = (this.keys[0].widening ?? 0) * (1 - MathUtils.smoothstep(seconds, 0, SHORTEST_SECONDS));
    const { yaw, pitch, widening } = this.rounded(time, ROUNDING.bearingSeconds);
    return { position, yaw, pitch, widening: widening + inherited };
  }

  private get span(): number {
    return this.keys[this.keys.length - 1].time;
  }

  private rounded(time: number, halfWindow: number): Required<Shot> {
    const reach = Math.min(halfWindow, time, this.span - time);
    const mean = { position: new Vector3(), yaw: 0, pitch: 0, widening: 0 };
    for (let tap = 0; tap < TAPS; tap++) {
      const when = time + reach * ((2 * tap) / (TAPS - 1) - 1);
      const next = this.keys.findIndex((key, index) => index > 0 && key.time >= Math.min(when, this.span));
      const [a, b] = [this.keys[next - 1], this.keys[next]];
      const share = MathUtils.inverseLerp(a.time, b.time, when);
      mean.position.addScaledVector(a.position.clone().lerp(b.position, share), 1 / TAPS);
      mean.yaw += MathUtils.lerp(a.yaw, b.yaw, share) / TAPS;
      mean.pitch += MathUtils.lerp(a.pitch, b.pitch, share) / TAPS;
      mean.widening += ((b.widening ?? 0) * Math.sin(Math.PI * share) ** 2) / TAPS;
    }
    return mean;
  }
}
