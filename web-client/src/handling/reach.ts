import { Ray, Vector3 } from 'three';
import type { ObjectView } from '../objects/object-view';
import type { Scenery } from '../objects/scenery';
import { boxOf } from '../objects/transform';
import type { WorldObject } from '../sdk';

/** A little inside the server's limits, since what is drawn trails what it knows. */
const REACH = { grab: 2.2, use: 3.5 };
const MOST_KILOGRAMS = 50;
const KILOGRAMS_A_CUBIC_METRE = 100;
const CHEST = 1.2;
const WIDEST_ANGLE = 0.9;
const MOST_TRIED = 4;

export interface Target {
  view: ObjectView;
  usable: boolean;
  /** Undefined if it is no loose body, or is too far to take. */
  grip: 'lift' | 'pull' | 'too heavy' | undefined;
}

/** Undefined for a model without a stated mass, whose volume only the server knows. */
export function massOf({ mass, shape, scale, local_bounds }: WorldObject): number | undefined {
  if (mass || !shape) return mass ?? undefined;
  const { x, y, z } = boxOf(local_bounds).getSize(new Vector3());
  const filled = 'box' in shape ? 1 : Math.PI / 4 - (Math.PI * x) / (12 * y);
  return KILOGRAMS_A_CUBIC_METRE * filled * Math.abs(x * y * z * scale[0] * scale[1] * scale[2]);
}

function gripOf(object: WorldObject): Target['grip'] {
  if (object.body !== 'dynamic' || object.body_error) return undefined;
  // A motor would only pull it back.
  if (object.joint) return typeof object.joint.target === 'number' ? undefined : 'pull';
  return (massOf(object) ?? 0) > MOST_KILOGRAMS ? 'too heavy' : 'lift';
}

function isUsable({ script, script_error }: WorldObject): boolean {
  return !script_error && /\bonUse\b/.test(script ?? '');
}

/** What someone at `feet` most likely means to handle: near, ahead along `yaw`, and not behind a wall. */
export function targetAhead(scenery: Scenery, feet: Vector3, yaw: number): Target | undefined {
  const chest = feet.clone().setY(feet.y + CHEST);
  const ahead = new Vector3(-Math.sin(yaw), 0, -Math.cos(yaw));
  const candidates: (Target & { way: Vector3; cost: number })[] = [];
  for (const view of scenery.views.values()) {
    const { object, bounds } = view;
    if (object.body !== 'dynamic' && !object.script) continue;
    const distance = bounds.distanceToPoint(chest);
    if (distance > REACH.use) continue;
    const usable = isUsable(object);
    const grip = distance <= REACH.grab ? gripOf(object) : undefined;
    const way = bounds.clampPoint(chest.clone().addScaledVector(ahead, distance), new Vector3()).sub(chest);
    const level = way.clone().setY(0);
    const angle = level.length() < 0.2 ? 0 : level.angleTo(ahead);
    // What you stand on can be used, as a lift is, but not picked up.
    const underfoot = bounds.max.y < feet.y + 0.05 && bounds.distanceToPoint(feet) < 0.1;
    if (angle > WIDEST_ANGLE || !(usable || (grip && !underfoot))) continue;
    const cost = distance + 2 * angle + (!usable && grip === 'too heavy' ? 1 : 0);
    candidates.push({ view, usable, grip: underfoot ? undefined : grip, way, cost });
  }
  const inSight = ({ view, way }: (typeof candidates)[number]): boolean =>
    way.length() < 0.1 ||
    !scenery.firstHit(
      new Ray(chest, way.clone().normalize()),
      way.length() - 0.05,
      (other) => other !== view,
    );
  return candidates
    .sort((a, b) => a.cost - b.cost)
    .slice(0, MOST_TRIED)
    .find(inSight);
}
