// Rapier's opinion of a sweep.
import RAPIER from '@dimforge/rapier3d-compat';
import { overlaps } from './depth.mjs';

await RAPIER.init();

export const TOLERANCE = 0.05;
/** Vertices are rounded to single precision on both sides: a shallower overlap is noise. */
export const LEAK_DEPTH = 0.001;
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
  constructor(mesh) {
    super([RAPIER.ColliderDesc.trimesh(mesh.positions, mesh.indices)]);
    this.mesh = mesh;
  }

  /** Whether a triangle is within `margin` of the capsule. */
  touches(feet, { radius, height }, margin) {
    const capsule = new RAPIER.Capsule(height / 2 - radius, radius + margin);
    return this.colliders[0].intersectsShape(capsule, centreOf(feet, { height }), UPRIGHT);
  }

  /** `truth` is this judge's own cast, and `got` the distance on trial. */
  assess(sweep, truth, got) {
    const penetrates = (along) => {
      const feet = pointAt(sweep, along);
      return this.touches(feet, sweep, 0) && overlaps(this.mesh, feet, sweep, LEAK_DEPTH);
    };
    // Rapier's casts stop a little early and may catch on a graze, so only a measured overlap is a leak.
    let leak = got > truth + 1e-4 && penetrates(got);
    for (let along = truth + 0.005; along < got && !leak; along += 0.01) leak = penetrates(along);
    const early = got < lengthOf(sweep) - 1e-4 && Math.abs(truth - got) > 1e-3;
    const ghost = early && !this.touches(pointAt(sweep, got), sweep, TOLERANCE);
    return { leak, short: truth - got > TOLERANCE, ghost };
  }
}
