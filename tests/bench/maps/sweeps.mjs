// Seeded sweeps that start where someone could stand: on the model, or on the ground under and around it.
const LEVEL_ENOUGH = Math.cos((50 * Math.PI) / 180);
const GROUND_MARGIN = 1.5;
const CLEARANCE = 0.005;

function floorsOf({ positions, indices }) {
  const floors = [];
  let area = 0;
  for (let at = 0; at < indices.length; at += 3) {
    const [a, b, c] = [0, 1, 2].map((corner) => positions.subarray(3 * indices[at + corner]).slice(0, 3));
    const [u, v] = [b, c].map((corner) => corner.map((value, axis) => value - a[axis]));
    const normal = [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]];
    const level = Math.abs(normal[1]) / Math.hypot(...normal);
    if (!(level >= LEVEL_ENOUGH)) continue;
    area += Math.abs(normal[1]) / 2;
    floors.push({ a, u, v, level, areaSoFar: area });
  }
  return { floors, area };
}

function floorAt(floors, area) {
  let [low, high] = [0, floors.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (floors[middle].areaSoFar < area) low = middle + 1;
    else high = middle;
  }
  return floors[low];
}

/** The model must rest on y = 0. No sweep reaches the ground, so only the model is on trial. */
export function makeSweeps({ mesh, bounds, judge, random, count, radius, height, lift }) {
  const between = (low, high) => low + (high - low) * random();
  const { floors, area } = floorsOf(mesh);
  const around = (axis) => [bounds.min[axis] - GROUND_MARGIN, bounds.max[axis] + GROUND_MARGIN];
  const groundArea = (around(0)[1] - around(0)[0]) * (around(2)[1] - around(2)[0]);
  // Open ground says little about a map, so it gets at most a fifth where the model has floors of its own.
  const groundShare =
    area > 50 ? Math.min(0.2, groundArea / (groundArea + area)) : groundArea / (groundArea + area);

  const standingPlace = () => {
    if (random() < groundShare) return [between(...around(0)), 0, between(...around(2))];
    const { a, u, v, level } = floorAt(floors, random() * area);
    const [reach, turn] = [Math.sqrt(random()), random()];
    const point = [0, 1, 2].map((axis) => a[axis] + reach * (u[axis] * (1 - turn) + v[axis] * turn));
    point[1] += radius * (1 / level - 1);
    return point;
  };

  const sweeps = [];
  for (let tries = 0; sweeps.length < count && tries < 100 * count; tries++) {
    const from = standingPlace();
    from[1] += between(...lift);
    if (judge.touches(from, { radius, height }, CLEARANCE)) continue;
    const kind = ['slanted', 'rising', 'falling'][sweeps.length % 10] ?? 'horizontal';
    const pitch = {
      horizontal: 0,
      slanted: between(-0.8, 0.8),
      rising: between(1.2, 1.57),
      falling: -between(1.2, 1.57),
    }[kind];
    if (pitch < 0) {
      from[1] += between(0.2, 1);
      if (judge.touches(from, { radius, height }, CLEARANCE)) continue;
    }
    const heading = between(0, 2 * Math.PI);
    const direction = [
      Math.cos(pitch) * Math.cos(heading),
      Math.sin(pitch),
      Math.cos(pitch) * Math.sin(heading),
    ];
    const length = Math.min(between(0.5, 5), pitch < 0 ? (CLEARANCE - from[1]) / direction[1] : Infinity);
    const to = from.map((value, axis) => value + direction[axis] * length);
    sweeps.push({ kind, sweep: { from, to, radius, height } });
  }
  return sweeps;
}
