// Soft objects as an outside program sees them.
import assert from 'node:assert/strict';
import { until } from '../support/wait.mjs';

export const near = (value, wanted, within, what) =>
  assert.ok(Math.abs(value - wanted) <= within, `${what} is ${value}, not ${wanted} ± ${within}`);

export const GRAVITY = 9.81;
export const everywhere = (limits) => ({
  min: [0, 1, 2].map((axis) => limits[`min${'XYZ'[axis]}`] ?? -100),
  max: [0, 1, 2].map((axis) => limits[`max${'XYZ'[axis]}`] ?? 100),
});

export const pointsOf = ({ positions }) =>
  Array.from({ length: positions.length / 3 }, (_, index) =>
    Array.from(positions.slice(3 * index, 3 * index + 3)),
  );
export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
export const least = (values) => values.reduce((a, b) => Math.min(a, b));
export const most = (values) => values.reduce((a, b) => Math.max(a, b));
export const heights = (surface) => pointsOf(surface).map((point) => point[1]);
export const apart = (a, b) =>
  most(Array.from(a.positions, (value, index) => Math.abs(value - b.positions[index])));

export function volumeOf(surface) {
  const points = pointsOf(surface);
  const from = (index) => points[surface.indices[index]].map((value, axis) => value - points[0][axis]);
  let sum = 0;
  for (let index = 0; index < surface.indices.length; index += 3) {
    const [a, b, c] = [from(index), from(index + 1), from(index + 2)];
    for (let k = 0; k < 3; k++)
      sum += a[k] * (b[(k + 1) % 3] * c[(k + 2) % 3] - b[(k + 2) % 3] * c[(k + 1) % 3]);
  }
  return sum / 6;
}

export async function addSoft(world, fields) {
  const object = await world.post('/objects', { body: 'soft', ...fields });
  const path = `/objects/${object.id}`;
  const state = () => world.get(`${path}/tissue`);
  const settled = () => until(async () => (await state()).asleep, 'the tissue to come to rest');
  return { ...object, path, state, settled, surface: () => world.get(`${path}/surface`) };
}

/** Fails unless it comes to rest within five seconds of the world's time. */
export async function stepToRest(world, soft) {
  for (let ticks = 0; ticks < 300; ticks += 20) {
    await world.post('/step', { ticks: 20 });
    if ((await soft.state()).asleep) return;
  }
  throw new Error('The tissue did not come to rest.');
}

/** The highest vertex near the upright line through x and z. */
export const topAt = (surface, x, z) =>
  pointsOf(surface)
    .filter((point) => Math.hypot(point[0] - x, point[2] - z) < 0.006)
    .sort((a, b) => b[1] - a[1])[0];

/** The mean displacement of the vertices that rest where `chosen` says. */
export function meanShift(before, after, chosen) {
  const now = pointsOf(after);
  const shifts = pointsOf(before).flatMap((point, index) =>
    chosen(point) ? [now[index].map((value, axis) => value - point[axis])] : [],
  );
  return [0, 1, 2].map((axis) => mean(shifts.map((shift) => shift[axis])));
}

/** A stylus. `pose` gives the `force` message that answers it. */
export async function joinStylus(world, radius = 0.01) {
  const avatar = await world.join({ device: { kind: 'stylus', radius } });
  let seq = 0;
  const pose = (position, buttons = 0) => {
    const sent = ++seq;
    avatar.messages.length = 0;
    avatar.send({ type: 'pose', seq, position, buttons });
    return avatar.next('force', (answer) => answer.seq === sent);
  };
  /** In a paused world: a pose and a tick at a time. Gives the last answer. */
  const glide = async (from, to, ticks, buttons = 0) => {
    for (let tick = 1; tick <= ticks; tick++) {
      await pose(
        from.map((value, axis) => value + ((to[axis] - value) * tick) / ticks),
        buttons,
      );
      await world.post('/step', { ticks: 1 });
    }
    return pose(to, buttons);
  };
  return { avatar, pose, glide };
}
