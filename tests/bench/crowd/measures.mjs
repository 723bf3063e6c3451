// The measures of the experiments, taken from tracks as they were from people.
import { mean } from '../support/table.mjs';
import { FPS } from './engine.mjs';

/** The frames at which each first crosses x = 0, in order. */
export function crossings(tracks) {
  const frames = tracks.flatMap(({ start, x }) => {
    const at = x.findIndex((value) => value >= 0 !== x[0] >= 0);
    return at > 0 ? [start + at - x[at] / (x[at] - x[at - 1])] : [];
  });
  return frames.sort((a, b) => a - b);
}

/** From the 10th to the 90th percentile of crossings, or with a share of 0 from first to last. */
export function flowOf(tracks, share = 0.1) {
  const frames = crossings(tracks);
  const first = Math.round(share * (frames.length - 1));
  const last = frames.length - 1 - first;
  return {
    flow: (FPS * (last - first)) / (frames[last] - frames[first]),
    frames: [frames[first], frames[last]],
  };
}

function* within(tracks, { min, max }, [first, last]) {
  for (const track of tracks) {
    const { start, x, z } = track;
    for (let at = Math.max(2, Math.ceil(first - start)); at < Math.min(x.length - 2, last - start); at++)
      if (x[at] >= min[0] && x[at] < max[0] && z[at] >= min[2] && z[at] <= max[2]) yield [track, at];
  }
}

/** The mean head count in the area over its size, and the mean displacement over 0.4 s of those in it. */
export function densityAndSpeed(tracks, area, frames) {
  const speeds = Array.from(
    within(tracks, area, frames),
    ([{ x, z }, at]) => Math.hypot(x[at + 2] - x[at - 2], z[at + 2] - z[at - 2]) / 0.4,
  );
  const size = (area.max[0] - area.min[0]) * (area.max[2] - area.min[2]);
  return { density: speeds.length / (frames[1] - frames[0]) / size, speed: mean(speeds) };
}

/**
 * For each person, ((same - opposite) / (same + opposite))² over the others in the area who are within
 * 0.3 m to either side, averaged: 1 in pure lanes. `mixed` is the same with directions dealt by index.
 */
export function laneOrder(tracks, area, frames) {
  const byFrame = new Map();
  for (const [track, at] of within(tracks, area, frames)) {
    const frame = track.start + at;
    if (frame % FPS) continue;
    if (!byFrame.has(frame)) byFrame.set(frame, []);
    byFrame.get(frame).push({ z: track.z[at], real: track.crowd, dealt: track.index % 2 });
  }
  const order = (kind) =>
    mean(
      [...byFrame.values()].flatMap((people) =>
        people.flatMap((self) => {
          const lane = people.filter((other) => other !== self && Math.abs(other.z - self.z) < 0.3);
          return lane.length ? [mean(lane.map((other) => (other[kind] === self[kind] ? 1 : -1))) ** 2] : [];
        }),
      ),
    );
  return { order: order('real'), mixed: order('dealt') };
}

function cuts({ min, max }, from, to) {
  let [enter, leave] = [0, 1];
  for (let axis = 0; axis < 3; axis++) {
    const [a, b] = [min, max].map((side) => (side[axis] - from[axis]) / (to[axis] - from[axis] || 1e-12));
    [enter, leave] = [Math.max(enter, Math.min(a, b)), Math.min(leave, Math.max(a, b))];
  }
  return enter <= leave;
}

/** How many moves, at waist height, pass within `margin` of a wall. */
export function wallCrossings(tracks, walls, margin = 0.1) {
  let count = 0;
  for (const wall of walls) {
    const [min, max] = [wall.min.map((low) => low - margin), wall.max.map((high) => high + margin)];
    for (const { x, y, z } of tracks)
      for (let at = 1; at < x.length; at++) {
        if (x[at] < min[0] - 1 || x[at] > max[0] + 1 || z[at] < min[2] - 1 || z[at] > max[2] + 1) continue;
        count += cuts({ min, max }, [x[at - 1], y[at - 1] + 1, z[at - 1]], [x[at], y[at] + 1, z[at]]);
      }
  }
  return count;
}

/** The least distance between any two, looked at each second. */
export function closestApproach(tracks) {
  let least = Number.POSITIVE_INFINITY;
  const last = Math.max(...tracks.map(({ start, x }) => start + x.length));
  for (let frame = 0; frame < last; frame += FPS) {
    const places = tracks
      .filter(({ start, x }) => frame >= start && frame < start + x.length)
      .map(({ start, x, y, z }) => [x[frame - start], y[frame - start], z[frame - start]])
      .sort((a, b) => a[0] - b[0]);
    for (const [i, a] of places.entries())
      for (let j = i + 1; j < places.length && places[j][0] - a[0] < least; j++)
        least = Math.min(least, Math.hypot(...a.map((value, axis) => value - places[j][axis])));
  }
  return least;
}

/** The least-squares slope through `[x, y]` points, and the largest miss as a share of the line. */
export function straightLine(points) {
  const [x0, y0] = [0, 1].map((axis) => mean(points.map((point) => point[axis])));
  const slope = mean(points.map(([x, y]) => (x - x0) * (y - y0))) / mean(points.map(([x]) => (x - x0) ** 2));
  return { slope, worst: Math.max(...points.map(([x, y]) => Math.abs(y / (y0 + slope * (x - x0)) - 1))) };
}
