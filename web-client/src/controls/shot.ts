import { Euler, MathUtils, Quaternion, type Vector3 } from 'three';

const STEEPEST = 1.55;

export interface Bearing {
  /** Radians about +Y; 0 is -Z. */
  yaw: number;
  /** Up is positive. */
  pitch: number;
}

/** Where the camera is, and where it looks. */
export interface Shot extends Bearing {
  position: Vector3;
  /** Degrees added to the field of view. */
  widening?: number;
}

export function facing({ yaw, pitch }: Bearing): Quaternion {
  return new Quaternion().setFromEuler(new Euler(pitch, yaw, 0, 'YXZ'));
}

export function turnBy(bearing: Bearing, right: number, down: number, steepest = STEEPEST): void {
  bearing.yaw -= right;
  bearing.pitch = MathUtils.clamp(bearing.pitch - down, -steepest, steepest);
}

export function shortestTurn(from: number, to: number): number {
  return MathUtils.euclideanModulo(to - from + Math.PI, 2 * Math.PI) - Math.PI;
}

export function prefersStillness(): boolean {
  return matchMedia('(prefers-reduced-motion: reduce)').matches;
}
