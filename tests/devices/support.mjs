export const RADIUS = 0.005;
export const STIFFNESS = 500;

export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const minus = (a, b) => a.map((value, axis) => value - b[axis]);

/** A JSON device. Its `pose(position, fields)` gives the answer. */
export async function joinDevice(t, world, device = {}, fields = {}) {
  const avatar = await world.join({ device: { kind: 'stylus', radius: RADIUS, ...device }, ...fields });
  t.after(() => avatar.close());
  avatar.pose = (position, more = {}) => {
    const seq = ++avatar.seq;
    avatar.send({ type: 'pose', seq, position, ...more });
    return avatar.next('force', (force) => force.seq === seq);
  };
  return avatar;
}

/** A box whose face at x = 4 looks towards the spawn. */
export const WALL = { name: 'Wall', shape: { box: [1, 2, 2] }, position: [4.5, 1, 0] };

/** Two triangles of no thickness in the plane x = 0. */
export const SHEET = { positions: [0, -1, -1, 0, 1, -1, 0, 1, 1, 0, -1, 1], indices: [0, 1, 2, 0, 2, 3] };
