import { type Box3, Ray, Vector3 } from 'three';
import type { Vec3 } from '../sdk';
import type { ObjectView } from './object-view';
import type { Scenery } from './scenery';

const COLUMNS = 11;
const HEADROOM = 2;
const DOWN = new Vector3(0, -1, 0);
const AROUND = Array.from(
  { length: 8 },
  (_, i) => new Vector3(Math.cos((i * Math.PI) / 4), 0, Math.sin((i * Math.PI) / 4)),
);

interface Floor {
  feet: Vector3;
  roofed: boolean;
  /** An upward face of the model, and not the ground or the back of a ceiling. */
  own: boolean;
}

/** Large enough to walk about in. */
export function isBuilding(bounds: Box3): boolean {
  const size = bounds.getSize(new Vector3());
  return size.y > 2.2 && Math.min(size.x, size.z) > 4;
}

/** The surfaces under a point that have room to stand on them. */
function floorsBelow(top: Vector3, view: ObjectView, scenery: Scenery): Floor[] {
  const depth = top.y - view.bounds.min.y + 0.5;
  const surfaces = view
    .hits(new Ray(top, DOWN), depth)
    .map(({ distance, front }) => ({ y: top.y - distance, own: front }));
  if (scenery.hasGround && top.y > 0 && top.y < depth) surfaces.push({ y: 0, own: false });
  return surfaces
    .filter(({ y }) => !scenery.hasGround || y > -0.001)
    .flatMap(({ y, own }) => {
      const ceiling = Math.min(...surfaces.map((other) => (other.y > y + 0.001 ? other.y : Infinity)));
      return ceiling - y > HEADROOM
        ? [{ feet: top.clone().setY(y + 0.02), roofed: ceiling < Infinity, own }]
        : [];
    });
}

/** Higher for a floor that is roomy, roofed and part of the building. */
function appeal({ feet, roofed, own }: Floor, scenery: Scenery): number {
  const reaches = (height: number): number[] =>
    AROUND.map((way) => scenery.cast(feet.clone().setY(feet.y + height), way, 15) ?? Infinity);
  const atHead = reaches(1.5);
  const room = Math.min(2, ...reaches(0.45), ...atHead);
  if (room < 0.4) return -Infinity;
  // A building without a floor of its own stands on the ground, but so does the void under a terrain.
  const walled = atHead.filter(Number.isFinite).length >= AROUND.length - 1;
  return room + (roofed ? 1.5 : 0) - (own ? 0 : walled ? 1.6 : 6);
}

/** Somewhere to stand in a model, whose doors may be modelled shut. Low and central places come first. */
export function placeIndoors(view: ObjectView, scenery: Scenery): Vec3 | undefined {
  const { min, max } = view.bounds;
  const size = view.bounds.getSize(new Vector3());
  let best: { score: number; feet?: Vector3 } = { score: -Infinity };
  for (let cell = 0; cell < COLUMNS * COLUMNS; cell++) {
    const across = ((cell % COLUMNS) + 0.5) / COLUMNS;
    const along = (Math.floor(cell / COLUMNS) + 0.5) / COLUMNS;
    const top = new Vector3(min.x + across * size.x, max.y + 0.1, min.z + along * size.z);
    for (const floor of floorsBelow(top, view, scenery)) {
      const remote = 3 * Math.hypot(across - 0.5, along - 0.5) + (2 * (floor.feet.y - min.y)) / size.y;
      const score = appeal(floor, scenery) - remote;
      if (score > best.score) best = { score, feet: floor.feet };
    }
  }
  return best.feet?.toArray();
}
