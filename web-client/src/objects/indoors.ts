import { type Box3, Vector3 } from 'three';
import type { Vec3 } from '../sdk';
import type { Scenery } from './scenery';

const COLUMNS = 11;
const MOST_STOREYS = 6;
const HEADROOM = 2;
const UP = new Vector3(0, 1, 0);
const AROUND = Array.from(
  { length: 8 },
  (_, i) => new Vector3(Math.cos((i * Math.PI) / 4), 0, Math.sin((i * Math.PI) / 4)),
);

/** Large enough to walk about in. */
export function isBuilding(bounds: Box3): boolean {
  const size = bounds.getSize(new Vector3());
  return size.y > 2.2 && Math.min(size.x, size.z) > 4;
}

/** The surfaces in one upright line that have room to stand on them, from the lowest up. */
function* floorsAt(
  scenery: Scenery,
  x: number,
  z: number,
  bounds: Box3,
): Generator<{ feet: Vector3; roofed: boolean }> {
  const from = new Vector3(x, bounds.min.y - 0.1, z);
  const down = UP.clone().negate();
  // A building without a floor of its own stands on whatever is under it.
  const below = scenery.cast(from.clone().setY(bounds.min.y + 0.1), down, 0.5);
  let rise = below === undefined ? scenery.cast(from, UP, bounds.max.y - from.y + 0.1) : 0.2 - below;
  for (let surfaces = 0; rise !== undefined && surfaces < 4 * MOST_STOREYS; surfaces++) {
    from.y += rise + 0.02;
    rise = scenery.cast(from, UP, Math.max(bounds.max.y - from.y, 0) + 0.1);
    if ((rise ?? Infinity) > HEADROOM) yield { feet: from.clone(), roofed: rise !== undefined };
  }
}

/** Somewhere to stand in a model, whose doors may be modelled shut: roomy, low, central and under a roof. */
export function placeIndoors(scenery: Scenery, bounds: Box3): Vec3 | undefined {
  const size = bounds.getSize(new Vector3());
  let best: { score: number; feet: Vector3 } | undefined;
  for (let cell = 0; cell < COLUMNS * COLUMNS; cell++) {
    const across = ((cell % COLUMNS) + 0.5) / COLUMNS;
    const along = (Math.floor(cell / COLUMNS) + 0.5) / COLUMNS;
    for (const { feet, roofed } of floorsAt(
      scenery,
      bounds.min.x + across * size.x,
      bounds.min.z + along * size.z,
      bounds,
    )) {
      const reaches = [0.45, 1.5].flatMap((height) =>
        AROUND.map((way) => scenery.cast(feet.clone().setY(feet.y + height), way, 2) ?? 2),
      );
      const room = Math.min(...reaches);
      if (room < 0.4) continue;
      const score =
        room +
        (roofed ? 1.5 : 0) -
        3 * Math.hypot(across - 0.5, along - 0.5) -
        (2 * Math.abs(feet.y - Math.max(bounds.min.y, 0))) / size.y;
      if (!best || score > best.score) best = { score, feet };
    }
  }
  return best?.feet.toArray();
}
