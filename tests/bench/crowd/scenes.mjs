// Set-ups of the experiments and standard tests. People walk along x, and are measured at x = 0.
export const area = (x0, x1, z0, z1, y = 0) => ({ min: [x0, y, z0], max: [x1, y, z1] });
export const wall = (x0, x1, z0, z1, top = 2, bottom = 0) => ({ min: [x0, bottom, z0], max: [x1, top, z1] });
const across = (x0, x1, width) => area(x0, x1, -width / 2, width / 2);
const THICK = 0.2;

/** Blocks from `gap / 2` out to `width / 2` on both sides. */
const flanks = (x0, x1, gap, width = gap + 2 * THICK) =>
  width > gap ? [wall(x0, x1, gap / 2, width / 2), wall(x0, x1, -width / 2, -gap / 2)] : [];
const end = (x, width) => wall(x - THICK / 2, x + THICK / 2, -width / 2 - THICK, width / 2 + THICK);

/** A closed room whose door, `depth` long, begins at x = 0. */
export function room({ count, door, width, length, depth = THICK, speed, standing = length }) {
  return {
    walls: [
      ...flanks(-length, 0, width),
      end(-length - 0.1, width),
      ...flanks(0, depth, door, width + 2 * THICK),
    ],
    crowds: [{ count, from: across(-standing, -0.1, width), to: across(depth + 3, depth + 6, 3), speed }],
    seconds: 60 + (2 * count) / door,
  };
}

/** The gap is 1.1 m long, and its first 0.15 m are bevelled. */
export function bottleneck(door = 0.5, count = 75) {
  const scene = room({ count, door: door + 0.3, width: 5.6, length: 6.7, depth: 1.1, standing: 5.9 });
  const bevel = [1, 2, 3, 4, 5].flatMap((i) => flanks(0.03 * i, 1.1, door + 0.3 - 0.06 * i, door + 0.4));
  return { ...scene, walls: [...scene.walls, ...bevel] };
}

/** A waiting room, an entrance, a forecourt of 4 m, the corridor of 8 m, and its exit. */
export function corridor({ count, entrance, width = 1.8, exit = width }) {
  const hall = width + 6;
  const length = count / 3 / hall + 1;
  return {
    walls: [
      ...flanks(-8 - length, -4, hall),
      end(-8.1 - length, hall),
      ...flanks(-8 - THICK, -8, entrance, hall),
      ...flanks(-4, 4, width, hall + 2 * THICK),
      ...flanks(4 - THICK, 4, exit, width),
    ],
    crowds: [{ count, from: across(-8 - length, -8.4, hall), to: across(7, 10, 3) }],
    seconds: 240,
    measured: across(0, 2, width),
  };
}

/** A long corridor, fed at a rate from one end or from both. */
export function street({ count, rate, width, ways = 1, half = 12, group_size }) {
  const [west, east] = [across(-half, 3 - half, width), across(half - 3, half, width)];
  const crowd = (from, to) => ({
    count: Math.round(count / ways),
    rate: rate && rate / ways,
    from,
    to,
    group_size,
  });
  return {
    walls: [...flanks(-half - 1, half + 1, width), end(-half - 1, width), end(half + 1, width)],
    crowds: [crowd(west, east), crowd(east, west)].slice(0, ways),
    seconds: (rate ? count / rate : count) + 120,
    measured: across(-1, 1, width),
  };
}

/** A corridor filled evenly, and so long that its middle does not feel the ends within the run. */
export function filled({ density, width, speed }) {
  return {
    walls: [...flanks(-51, 41, width), end(-51, width)],
    crowds: [
      {
        count: Math.round(density * 80 * width),
        from: across(-50, 30, width),
        to: across(39, 40, width),
        speed,
      },
    ],
    seconds: 20,
    measured: across(-10, 5, width),
  };
}

/** Two rooms whose crowds change places through one passage. */
export function exchange({ count, door, depth = THICK }) {
  const [west, east] = [across(-8, -3, 5), across(3 + depth, 8 + depth, 5)];
  return {
    walls: [...flanks(-10, 10 + depth, 6), end(-10, 6), end(10 + depth, 6), ...flanks(0, depth, door, 6)],
    crowds: [
      { count, from: west, to: across(8 + depth, 9 + depth, 5) },
      { count, from: east, to: across(-9, -8, 5) },
    ],
    seconds: 120 + 8 * count,
  };
}

export const RIMEA_1 = {
  walls: flanks(-1, 42, 2),
  crowds: [{ count: 1, from: across(0, 0, 0), to: across(40, 41, 2), speed: { mean: 1.33, sd: 0 } }],
  seconds: 60,
};

export const RIMEA_6 = {
  walls: [
    wall(0, 12.2, 2, 2.2),
    wall(0, 10, -0.2, 0),
    wall(-0.2, 0, -0.2, 2.2),
    wall(12, 12.2, -10, 2),
    wall(9.8, 10, -10, 0),
  ],
  crowds: [{ count: 20, from: area(0, 6, 0, 2), to: area(10, 12, -10, -9.5) }],
  seconds: 90,
};

export const imo4 = (speed) => room({ count: 100, door: 1, width: 5, length: 8, speed });

/** A room 3.06 m up, with a door to a straight flight of 17 steps. */
export function staircase({ count, width = 1.2, upwards = false }) {
  const steps = Array.from({ length: 16 }, (_, step) =>
    wall(0.28 * step, 0.28 * (step + 1), -width / 2, width / 2, 0.18 * (16 - step)),
  );
  const rails = flanks(0, 4.48, width).map(({ min, max }) => ({ min, max: [max[0], 5, max[2]] }));
  const [above, below] = [area(-6, -1, -2.5, 2.5, 3.06), across(7, 12, 5)];
  return {
    walls: [wall(-7, 0, -3, 3, 3.06, 2.86), ...steps, ...rails],
    crowds: [upwards ? { count, from: below, to: above } : { count, from: above, to: below }],
    seconds: 60 + 2 * count,
  };
}

/** Upper storeys of 8 by 8 m, whose people merge into one stairwell of doubled-back flights 1.2 m wide. */
export function tower({ count, storeys }) {
  const [rise, tread, steps] = [0.17, 0.28, 9];
  const [height, turn] = [2 * steps * rise, 1.5 + (steps - 1) * tread];
  const top = (storeys + 1) * height;
  const slab = (x0, x1, z0, z1, y) => wall(x0, x1, z0, z1, y, y - 0.15);
  const flight = (z, y, way) =>
    Array.from({ length: steps - 1 }, (_, step) =>
      slab(1.5 + tread * step, 1.5 + tread * (step + 1), z, z + 1.2, y + way * rise * (step + 1)),
    );
  const floors = Array.from({ length: storeys }, (_, storey) => (storey + 1) * height).flatMap((y) => [
    slab(-8, 1.5, -4, 4, y),
    ...flight(0.1, y, -1),
    slab(turn, turn + 1.3, -1.3, 1.3, y - height / 2),
    ...flight(-1.3, y - height, 1),
  ]);
  const shaft = [
    wall(0, turn + 1.5, 1.3, 1.5, top),
    wall(0, turn + 1.5, -1.5, -1.3, top),
    wall(turn + 1.3, turn + 1.5, -1.3, 1.3, top),
    wall(1.5, turn, -0.1, 0.1, top),
    wall(0, THICK, 0.5, 4, top),
    wall(0, THICK, -4, -0.5, top),
  ];
  const from = { min: [-7.5, height, -3.5], max: [-0.5, storeys * height + 1, 3.5] };
  return {
    walls: [...floors, ...shaft],
    crowds: [{ count, from, to: across(-12, -10, 4) }],
    seconds: 90 + 2 * count,
  };
}

/** Two crowds of one person a square metre, who walk through each other among pillars 8 m apart. */
export function concourse(count, seconds) {
  const side = Math.sqrt(count / 2);
  const far = side + 1.5 * seconds;
  const walls = flanks(-far - 2, far + 2, side);
  for (let x = 4 - 8 * Math.floor(far / 8); x < far - 2; x += 8)
    for (let z = 4 - side / 2; z < side / 2 - 2; z += 8) walls.push(wall(x - 0.4, x + 0.4, z - 0.4, z + 0.4));
  const crowd = (from, to) => ({ count: count / 2, from, to, speed: { mean: 1.4, sd: 0 } });
  const crowds = [
    crowd(across(-side, -0.3, side), across(far, far + 1, side - 1)),
    crowd(across(0.3, side, side), across(-far - 1, -far, side - 1)),
  ];
  return { walls, crowds, seconds };
}

/** Two blocks of two people a square metre, who meet head on in a corridor 4 m wide. */
export function clash(count) {
  const far = 3 + count / 16;
  const crowd = (from, to) => ({ count: count / 2, from, to });
  return {
    walls: flanks(-far - 3, far + 3, 4),
    crowds: [
      crowd(across(-far, -3, 4), across(far + 1, far + 2, 4)),
      crowd(across(3, far, 4), across(-far - 2, -far - 1, 4)),
    ],
    seconds: 60 + count,
  };
}
