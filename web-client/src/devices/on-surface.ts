import { Quaternion, Vector3 } from 'three';
import type { DevicePose } from '../sdk';
import type { Visit } from '../world/visit';
import { BUTTON, type ToolPoint } from './point';

export interface SurfaceOptions {
  radius: number;
  /** How far a mouse presses in, in metres; a pen at full pressure goes twice as far. */
  depth?: number | undefined;
  /** The point that is drawn at a pixel; by default of the scenery. */
  pick?: ((x: number, y: number) => Vector3 | undefined) | undefined;
}

const HOVER = 0.004;
/** The handle leans up and to the right as seen, like a pen, so that it does not hide the tip. */
const HANDLE = new Vector3(0.55, 0.6, 0.58).normalize();

/** A tool's `place` that hovers just in front of what is under the pointer, and presses into it along the ray. */
export function onSurface(
  visit: Visit,
  options: SurfaceOptions,
): (point: ToolPoint) => DevicePose | undefined {
  const { radius, depth = 0.02, pick = (x, y) => visit.pick(x, y) } = options;
  const { camera } = visit.stage;
  const lean = new Quaternion().setFromUnitVectors(new Vector3(0, 0, 1), HANDLE);
  let last: { x: number; y: number; at: Vector3; pressed: boolean } | undefined;
  return ({ x, y, pressed, pressure, depth: wheel, buttons, source }) => {
    // A resting hand stays put, and does not follow a surface that gives way under it.
    const at = last?.pressed && pressed && last.x === x && last.y === y ? last.at : pick(x, y);
    // A finger comes down with no hover, so its first pose sets the tip down in front of the surface.
    const presses = pressed && last !== undefined && (last.pressed || Math.hypot(last.x - x, last.y - y) < 2);
    last = at && { x, y, at, pressed };
    if (!at) return undefined;
    const ray = at.clone().sub(camera.position).normalize();
    const effort = source === 'phone' ? pressure : pressure * 2 * wheel;
    const reach = presses ? 2 * depth * effort - radius : -radius - HOVER;
    return {
      position: at.clone().addScaledVector(ray, reach).toArray(),
      rotation: camera.quaternion.clone().multiply(lean).toArray(),
      // Pressing is not grasping.
      buttons: buttons & BUTTON.mark,
      lift: !presses,
    };
  };
}
