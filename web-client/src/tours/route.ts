import { Vector3 } from 'three';

/** Whether nothing lies between two points. */
export type IsClear = (from: Vector3, to: Vector3) => boolean;

/** Narrower than any door. */
const CELL = 0.5;
/** Kept from walls: where there is room, and even in a doorway. */
const CLEARANCE = { usual: 0.22, least: 0.09 };
const MOST_CELLS = 12_000;
/** Above 1 the search hurries to the goal, at the price of a slightly longer way. */
const HASTE = 1.6;
const COST = { level: 1, upright: 1.6, eachWall: 0.5 };
const WAYS = [0, 1, 2].flatMap((axis) =>
  [1, -1].map((sign) => new Vector3().setComponent(axis, sign * CELL)),
);

interface Cell {
  at: Vector3;
  before: Cell | undefined;
  cost: number;
  promise: number;
}

function enqueue(bestLast: Cell[], cell: Cell): void {
  let [low, high] = [0, bestLast.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (bestLast[middle].promise > cell.promise) low = middle + 1;
    else high = middle;
  }
  bestLast.splice(low, 0, cell);
}

/** A* on a lattice, until the goal is in sight. It pauses after each cell; undefined if it is shut in. */
function* search(from: Vector3, to: Vector3, isClear: IsClear): Generator<void, Vector3[] | undefined> {
  const keyOf = (at: Vector3): string => at.clone().sub(from).divideScalar(CELL).round().toArray().join();
  const queue: Cell[] = [{ at: from, before: undefined, cost: 0, promise: 0 }];
  const done = new Set<string>();
  for (let cell = queue.pop(); cell; cell = queue.pop()) {
    const { at, before } = cell;
    if (done.has(keyOf(at))) continue;
    // Tried only now, as most steps that are queued are never taken. The start may be against a wall.
    if (before?.before && !isRoomy(before.at, at, isClear, CLEARANCE.least, 0)) continue;
    done.add(keyOf(at));
    if (at.distanceTo(to) < 2 * CELL ? isClear(at, to) : isRoomy(at, to, isClear)) {
      const points = [to];
      for (let step: Cell | undefined = cell; step; step = step.before) points.unshift(step.at);
      return points;
    }
    // Looking a little beyond the next cell keeps that cell from lying on a wall.
    const open = WAYS.filter((way) => isClear(at, at.clone().addScaledVector(way, 1.2)));
    for (const way of open) {
      const next = at.clone().add(way);
      if (done.has(keyOf(next))) continue;
      const walls = WAYS.length - open.length;
      const cost = cell.cost + CELL * ((way.y ? COST.upright : COST.level) + COST.eachWall * walls);
      enqueue(queue, { at: next, before: cell, cost, promise: cost + HASTE * next.distanceTo(to) });
    }
    yield;
  }
  return undefined;
}

/** Whether a way is clear with room on all four sides. The `ends`, which may be by a wall, need none. */
function isRoomy(from: Vector3, to: Vector3, isClear: IsClear, room = CLEARANCE.usual, ends = room): boolean {
  if (!isClear(from, to)) return false;
  const along = to.clone().sub(from).normalize();
  const inset = Math.min(ends, from.distanceTo(to) / 2);
  const side = new Vector3(Math.abs(along.y) > 0.99 ? 1 : 0, 1, 0).cross(along).setLength(room);
  const above = along.clone().cross(side);
  return [side, above, side.clone().negate(), above.clone().negate()].every((offset) => {
    const start = from.clone().addScaledVector(along, inset).add(offset);
    const end = to.clone().addScaledVector(along, -inset).add(offset);
    return isClear(start, end);
  });
}

function withoutDetours(points: Vector3[], isClear: IsClear): Vector3[] {
  const kept = [points[0]];
  for (let at = 0; at < points.length - 1; ) {
    let next = points.length - 1;
    while (next > at + 1 && !isRoomy(points[at], points[next], isClear)) next--;
    kept.push(points[next]);
    at = next;
  }
  return kept;
}

/**
 * The corners of a way from one point to another through doors and round walls, without the two ends. Empty
 * if the way is straight, or if there is none. It pauses often, so that the caller can spread out the work.
 */
export function* findRoute(from: Vector3, to: Vector3, isClear: IsClear): Generator<void, Vector3[]> {
  if (isClear(from, to)) return [];
  // The way out of a room is found far sooner than the way in, so both ends search.
  const searches = [search(from, to, isClear), search(to, from, isClear)];
  for (let cells = 0; cells < MOST_CELLS; cells++) {
    const { done, value: points } = searches[cells % 2].next();
    if (done)
      return points ? withoutDetours(cells % 2 ? points.reverse() : points, isClear).slice(1, -1) : [];
    yield;
  }
  return [];
}
