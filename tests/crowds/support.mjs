import assert from 'node:assert/strict';

export const region = (x0, z0, x1, z1, y = 0) => ({ min: [x0, y - 0.5, z0], max: [x1, y + 2, z1] });

/** A box 3 m tall on this rectangle of floor. */
export const wall = (x0, z0, x1, z1, fields = {}) => ({
  shape: { box: [x1 - x0, 3, z1 - z0] },
  position: [(x0 + x1) / 2, 1.5, (z0 + z1) / 2],
  ...fields,
});

/** Walls round x from -8 to 0 and z from -2.5 to 2.5, with a door in the middle of the side at x = 0. */
export const roomWithDoor = (width, depth = 0.2) => [
  wall(-8.2, -2.7, 0, -2.5),
  wall(-8.2, 2.5, 0, 2.7),
  wall(-8.2, -2.5, -8, 2.5),
  wall(0, -2.7, depth, -width / 2, { name: 'Jamb' }),
  wall(0, width / 2, depth, 2.7, { name: 'Jamb' }),
];
export const leavingTheRoom = (count, fields) => ({
  count,
  from: region(-7.7, -2.2, -0.5, 2.2),
  to: region(4, -3, 6, 3),
  ...fields,
});

export const stepSeconds = (world, seconds) => world.post('/step', { ticks: Math.round(60 * seconds) });

/** Steps a paused world until all have arrived, and gives the crowd. */
export async function runOut(world, { id }, mostSeconds = 300) {
  for (;;) {
    const crowd = await world.get(`/crowds/${id}`);
    if (crowd.arrived === crowd.count) return crowd;
    assert.ok(crowd.seconds < mostSeconds, `Not all have arrived: ${JSON.stringify(crowd)}`);
    await stepSeconds(world, 20);
  }
}

export const trajectoryText = (world, { id }) => world.get(`/crowds/${id}/trajectories`);

/** Each person's rows, by their id, in the world's own axes. */
export async function trajectories(world, crowd) {
  const people = new Map();
  for (const line of (await trajectoryText(world, crowd)).split('\n').slice(2, -1)) {
    const [id, frame, x, y, z] = line.split(' ').map(Number);
    if (!people.has(id)) people.set(id, []);
    people.get(id).push({ frame, x, y: z, z: -y });
  }
  return people;
}

/** Fails if anyone's middle is ever inside one of the walls, at a frame or halfway to the next. */
export function assertKeptOutOf(people, walls) {
  for (const [id, rows] of people)
    rows.forEach((row, i) => {
      const next = rows[i + 1] ?? row;
      for (const [x, z] of [
        [row.x, row.z],
        [(row.x + next.x) / 2, (row.z + next.z) / 2],
      ])
        for (const { shape, position } of walls)
          if (Math.abs(x - position[0]) < shape.box[0] / 2 && Math.abs(z - position[2]) < shape.box[2] / 2)
            assert.fail(`${id} is in a wall at ${x}, ${z} in frame ${row.frame}`);
    });
}
