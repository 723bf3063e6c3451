// Rapier's opinion of a sweep.
import RAPIER from '@dimforge/rapier3d-compat';
import { quantile } from '../support/table.mjs';

await RAPIER.init();

export const TOLERANCE = 0.05;
/** Rapier works in single precision: an overlap shallower than this is its own noise. */
export const LEAK_DEPTH = 0.001;
/** About one Rapier contact in a thousand is wildly wrong, so each gap is the median of five, a hair apart. */
const NUDGES = [
  [0, 0, 0],
  [1e-4, 3e-5, -7e-5],
  [-1e-4, -3e-5, 7e-5],
  [6e-5, -5e-5, 1.1e-4],
  [-6e-5, 5e-5, -1.1e-4],
];
const UPRIGHT = { x: 0, y: 0, z: 0, w: 1 };

export const lengthOf = ({ from, to }) => Math.hypot(...to.map((value, axis) => value - from[axis]));

function pointAt(sweep, distance) {
  const share = distance / lengthOf(sweep);
  return sweep.from.map((value, axis) => value + (sweep.to[axis] - value) * share);
}

const capsuleOf = ({ radius, height }) => new RAPIER.Capsule(height / 2 - radius, radius);
const centreOf = ([x, y, z], { height }) => ({ x, y: y + height / 2, z });

class Scene {
  constructor(descriptions) {
    this.world = new RAPIER.World({ x: 0, y: 0, z: 0 });
    this.colliders = descriptions.map((description) => this.world.createCollider(description));
    this.world.step();
  }

  /** How far the capsule gets. */
  cast(sweep) {
    const length = lengthOf(sweep);
    const [x, y, z] = sweep.to.map((value, axis) => (value - sweep.from[axis]) / length);
    const hit = this.world.castShape(
      centreOf(sweep.from, sweep),
      UPRIGHT,
      { x, y, z },
      capsuleOf(sweep),
      0,
      length,
      true,
    );
    return hit ? hit.time_of_impact : length;
  }

  free() {
    this.world.free();
  }
}

export class Hulls extends Scene {
  constructor(hulls) {
    super(
      hulls
        .map(({ positions }) => RAPIER.ColliderDesc.convexHull(Float32Array.from(positions)))
        .filter(Boolean),
    );
  }
}

export class Judge extends Scene {
  constructor({ positions, indices }) {
    super([RAPIER.ColliderDesc.trimesh(positions, indices)]);
  }

  /** From the capsule to the nearest triangle: negative inside one, and Infinity beyond `within`. */
  gap(feet, size, within) {
    const readings = NUDGES.map((nudge) => {
      const centre = centreOf(
        feet.map((value, axis) => value + nudge[axis]),
        size,
      );
      return this.colliders[0].contactShape(capsuleOf(size), centre, UPRIGHT, within)?.distance ?? Infinity;
    });
    return quantile(readings, 0.5);
  }

  /** `truth` is this judge's own cast, and `got` the distance on trial. */
  assess(sweep, truth, got) {
    const stopped = got < lengthOf(sweep) - 1e-4;
    const gap = this.gap(pointAt(sweep, got), sweep, 2 * TOLERANCE);
    // Rapier's casts stop a little early and may catch on a graze, so only a measured overlap is a leak.
    let depth = Math.max(0, -gap);
    for (let along = truth; along < got && depth < sweep.radius / 2; along += 0.01) {
      depth = Math.max(depth, -this.gap(pointAt(sweep, along), sweep, 0));
    }
    return {
      depth,
      leak: depth > LEAK_DEPTH,
      short: truth - got > TOLERANCE,
      ghost: stopped && gap > TOLERANCE,
    };
  }
}
