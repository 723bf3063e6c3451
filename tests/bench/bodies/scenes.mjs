// Every engine gets the same list of boxes and balls.
import { seeded } from '../../network/support.mjs';

const body = (fields) => ({
  ball: false,
  fixed: false,
  half: [0.5, 0.5, 0.5],
  rotation: [0, 0, 0, 1],
  velocity: [0, 0, 0],
  friction: 0.5,
  restitution: 0,
  ...fields,
});

const floor = (half, material) =>
  body({ fixed: true, half: [half, 1, half], position: [0, -1, 0], ...material });

/** Places `count` bodies in layers of `side` × `side`, and calls `make` with each one's column and layer. */
function layers(count, side, spacing, make) {
  const across = (index) => ((index % side) - (side - 1) / 2) * spacing;
  return Array.from({ length: count }, (_, index) =>
    make(across(index), Math.floor(index / side ** 2), across(Math.floor(index / side))),
  );
}

/** Columns of 20 unit boxes. `ragged` sets each box up to 2 cm and 5° askew. */
export function columns(count, ragged = false) {
  const random = seeded(1);
  const askew = (most) => (ragged ? (2 * random() - 1) * most : 0);
  const side = Math.ceil(Math.sqrt(count / 20));
  const feet = layers(count / 20, side, 2, (x, _, z) => [x, z]);
  const boxes = feet.flatMap(([x, z]) =>
    Array.from({ length: 20 }, (_, level) => {
      const half = askew(Math.PI / 72);
      const position = [x + askew(0.02), level + 0.5, z + askew(0.02)];
      return body({ position, rotation: [0, Math.sin(half), 0, Math.cos(half)] });
    }),
  );
  return [floor(side + 60), ...boxes];
}

/** Unit boxes, turned at random and dropped in 20 layers. */
export function heap(count) {
  const random = seeded(2);
  const side = Math.ceil(Math.sqrt(count / 20));
  const boxes = layers(count, side, 1.8, (x, layer, z) => {
    const turn = Array.from({ length: 4 }, () => random() - 0.5);
    return body({
      position: [x, 1 + 1.8 * layer, z],
      rotation: turn.map((part) => part / Math.hypot(...turn)),
    });
  });
  return [floor(side + 100), ...boxes];
}

export const BALL_RADIUS = 0.25;
export const COURT = 30;

/** Lively balls in a walled court, dropped from 1 to 5 m with up to 2 m/s along each level axis. */
export function balls(count) {
  const random = seeded(3);
  const material = { friction: 0.2, restitution: 0.9 };
  const side = Math.ceil(Math.sqrt(count));
  const walls = [-1, 1].flatMap((sign) => [
    body({ fixed: true, half: [1, 20, COURT], position: [sign * (COURT + 1), 20, 0], ...material }),
    body({ fixed: true, half: [COURT, 20, 1], position: [0, 20, sign * (COURT + 1)], ...material }),
  ]);
  const lively = layers(count, side, (2 * COURT) / side, (x, _, z) =>
    body({
      ball: true,
      half: Array(3).fill(BALL_RADIUS),
      position: [x, 1 + 4 * random(), z],
      velocity: [4 * random() - 2, 0, 4 * random() - 2],
      ...material,
    }),
  );
  return [floor(COURT + 2, material), ...walls, ...lively];
}

/** As scene.h reads it. */
export function packed(scene) {
  const numbers = scene.flatMap((b) =>
    [b.ball, b.fixed, b.half, b.position, b.rotation, b.velocity, b.friction, b.restitution].flat(),
  );
  return new Uint8Array(Float64Array.from([scene.length].concat(numbers)).buffer);
}
