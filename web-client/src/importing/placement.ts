import { type Box3, DoubleSide, Ray, Triangle, Vector3 } from 'three';
import type { MeshBVH } from 'three-mesh-bvh';
import { isBuilding } from '../objects/indoors';
import type { Scenery } from '../objects/scenery';
import type { Vec3 } from '../sdk';

/** Between you and the nearest side of the new object. */
const GAP = { least: 1.5, most: 12 };
const STEP = 0.35;
const LEVEL_METRES = 0.1;
/** A level is a floor if it covers this share of the footprint, or this many square metres indoors. */
const FLOOR_SHARE = 0.06;
const ROOM_AREA = 15;
const HEADROOM = 2;
const DOWN = new Vector3(0, -1, 0);

interface Level {
  area: number;
  /** The part of it that has a ceiling, and room to stand under that. */
  roofed: number;
  /** The sum of area times height. */
  moment: number;
}

/** The upward-facing surfaces up to a height, gathered by height. */
function levelsOf(surface: MeshBVH, highest: number): Level[] {
  const corners = surface.geometry.getAttribute('position');
  const levels = new Map<number, Level>();
  const triangle = new Triangle();
  const ray = new Ray(new Vector3(), new Vector3(0, 1, 0));
  const normal = new Vector3();
  for (let i = 0; i < corners.count; i += 3) {
    const height = triangle.setFromAttributeAndIndices(corners, i, i + 1, i + 2).getMidpoint(ray.origin).y;
    if (height > highest || triangle.getNormal(normal).y < 0.95) continue;
    const key = Math.round(height / LEVEL_METRES);
    const level = levels.get(key) ?? { area: 0, roofed: 0, moment: 0 };
    const area = triangle.getArea();
    level.area += area;
    level.moment += area * height;
    if (area > 0.05 && (surface.raycastFirst(ray, DoubleSide, 0.02)?.distance ?? 0) > HEADROOM)
      level.roofed += area;
    levels.set(key, level);
  }
  return [...levels.values()];
}

/**
 * The height, in the model, that should meet the floor. For most things that is their lowest point.
 * A building that reaches below y = 0 may have foundations or a slab of terrain there, so it stands
 * on its lowest broad floor instead: you can walk in, and the ground hides no storey.
 */
export function standingHeight(bounds: Box3, surface: MeshBVH | undefined): number {
  if (!surface || bounds.min.y > -0.05 || !isBuilding(bounds)) return bounds.min.y;
  const size = bounds.getSize(new Vector3());
  const floors = levelsOf(surface, Math.min(STEP, bounds.max.y - HEADROOM))
    .filter(({ area, roofed }) => area > FLOOR_SHARE * size.x * size.z || roofed > ROOM_AREA)
    .map(({ area, moment }) => moment / area);
  // A centimetre proud, so that the building's floor and not the ground is what is seen and walked on.
  return floors.length > 0 ? Math.max(Math.min(...floors) - 0.01, bounds.min.y) : bounds.min.y;
}

export interface Standpoint {
  feet: Vector3;
  yaw: number;
}

/** Where to put a model so that it stands on the floor ahead, clear of you and, if it can be, of other objects. */
export function placeAhead(
  bounds: Box3,
  standing: number,
  { feet, yaw }: Standpoint,
  scenery: Scenery,
  ignored?: string,
): Vec3 {
  const half = bounds.getSize(new Vector3()).multiplyScalar(0.5);
  const anchor = bounds.getCenter(new Vector3()).setY(standing);
  const large = isBuilding(bounds);
  const gap = Math.min(Math.max(GAP.least, 1.6 * half.y), GAP.most);
  const chest = feet.clone().setY(feet.y + 1);
  // What you are in or on, such as a room or a terrain, is no obstacle.
  const obstacles = [...scenery.views.values()]
    .filter((view) => view.object.id !== ignored && view.bounds.max.y > feet.y + STEP)
    .map((view) => view.bounds)
    .filter((other) => other.distanceToPoint(chest) > 0);

  // Straight ahead, a narrow thing would be hidden behind your own avatar.
  const turns = Math.max(half.x, half.z) < 0.5 ? [-0.45, 0.45, 0] : [0, 0.45, -0.45];
  const candidates: Vector3[] = [];
  for (const further of [0, 1, 2, 4, 6, 9, 13, 18, 25, 35, 50].slice(0, large ? undefined : 4)) {
    for (const turn of turns) {
      const way = new Vector3(-Math.sin(yaw + turn), 0, -Math.cos(yaw + turn));
      const depth = Math.abs(way.x) * half.x + Math.abs(way.z) * half.z;
      // Indoors, a small thing comes closer rather than land behind a wall.
      const wall = large ? undefined : scenery.cast(chest, way, gap + further + 2 * depth);
      const distance = wall === undefined ? gap + further + depth : wall - depth - 0.05;
      if (distance - depth > 0.4) candidates.push(feet.clone().addScaledVector(way, distance));
    }
  }
  const ahead = new Vector3(-Math.sin(yaw), 0, -Math.cos(yaw));
  const fallback = feet
    .clone()
    .addScaledVector(ahead, gap + Math.abs(ahead.x) * half.x + Math.abs(ahead.z) * half.z);
  const isFree = (spot: Vector3): boolean => {
    const placed = bounds.clone().translate(spot.clone().sub(anchor));
    return !obstacles.some((other) => other.intersectsBox(placed));
  };
  const spot = candidates.find(isFree) ?? fallback;
  // Starting a little above the feet finds a step up; if there is no floor at all, it stays at your level.
  const drop = scenery.cast(spot.clone().setY(feet.y + STEP), DOWN, 50);
  spot.y = drop === undefined ? feet.y : feet.y + STEP - drop;
  return spot
    .sub(anchor)
    .toArray()
    .map((value) => Math.round(value * 1000) / 1000 + 0) as Vec3;
}
