/** Scripted hands. Each gives rows of [t, x, y, z, buttons, hand, roll, force]. */
export const GRIP = 1;
export const MARK = 2;

export const plus = (a, b) => a.map((value, axis) => value + b[axis]);
export const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
export const lengthOf = (path) => path.slice(1).reduce((sum, point, i) => sum + distance(path[i], point), 0);
const between = (a, b, share) => a.map((value, axis) => value + (b[axis] - value) * share);

/** `count` + 1 points evenly along a path, between two shares of its length. */
export function along(path, count, from = 0, to = 1) {
  const ends = [0];
  for (let i = 1; i < path.length; i++) ends.push(ends[i - 1] + distance(path[i - 1], path[i]));
  return Array.from({ length: count + 1 }, (_, step) => {
    const wanted = ends.at(-1) * (from + ((to - from) * step) / count);
    const found = ends.findIndex((end, i) => i > 0 && end >= wanted && end > ends[i - 1]);
    const i = found < 0 ? path.length - 1 : found;
    return between(path[i - 1], path[i], (wanted - ends[i - 1]) / (ends[i] - ends[i - 1]));
  });
}

export const timed = (points, rate = 100) => points.map((point, i) => [i / rate, ...point]);

/** Moves in straight lines at a steady speed. */
export class Script {
  rows = [];
  time = 0;
  length = 0;
  #hands = [];

  constructor(starts, { speed = 0.1, rate = 50 } = {}) {
    Object.assign(this, { speed, rate });
    this.#hands = starts.map((position) => ({ position, buttons: 0, roll: 0 }));
    for (const hand of starts.keys()) this.#note(hand);
  }

  #note(hand) {
    const { position, buttons, roll } = this.#hands[hand];
    this.rows.push([this.time, ...position, buttons, hand, roll]);
  }

  #step(hand, change) {
    this.time += 1 / this.rate;
    Object.assign(this.#hands[hand], change);
    for (const each of this.#hands.keys()) this.#note(each);
    return this;
  }

  to(goal, hand = 0) {
    const from = this.#hands[hand].position;
    const steps = Math.max(1, Math.round((distance(from, goal) / this.speed) * this.rate));
    for (let i = 1; i <= steps; i++) this.#step(hand, { position: between(from, goal, i / steps) });
    this.length += distance(from, goal);
    return this;
  }

  by(offset, hand = 0) {
    return this.to(plus(this.#hands[hand].position, offset), hand);
  }

  press(buttons, hand = 0) {
    return this.#step(hand, { buttons }).wait(0.06);
  }

  roll(roll, hand = 0) {
    return this.#step(hand, { roll });
  }

  mark() {
    return this.press(MARK).press(0);
  }

  wait(seconds) {
    for (let i = 0; i < Math.round(seconds * this.rate); i++) this.#step(0, {});
    return this;
  }
}

/** Lifts a ring clear of its peg. */
export const lift = (script, board, ring) =>
  script
    .to(plus(board.starts[ring], [0, 0.04, 0]))
    .by([0, -0.04, 0])
    .press(GRIP)
    .by([0, 0.04, 0]);

/** Lowers the ring in hand onto a goal peg, lets go and backs away. */
export function place(script, board, goal, hand = 0) {
  const peg = board.pegs.filter((each) => each.goal)[goal].position;
  return script
    .to(plus(peg, [0, 0.044, 0]), hand)
    .by([0, -0.034, 0], hand)
    .press(0, hand)
    .wait(0.3);
}

export function transferAll(board, options) {
  const script = new Script(board.tips, options);
  for (const ring of board.starts.keys()) {
    if (ring > 0) script.by([0, 0.034, 0]);
    place(lift(script, board, ring), board, ring);
  }
  return script;
}

/** Back and forth along x, over strips as wide as the head, for the first `share` of the lane's depth. */
export function sweepLane({ origin, size, head }, { height = 0.04, share = 1, ...options } = {}) {
  const corner = plus(origin, [-size[0] / 2, height, -size[1] / 2 + head]);
  const script = new Script([corner], { speed: 0.5, ...options });
  for (let strip = 0; strip < Math.round((share * size[1]) / (2 * head)); strip++) {
    if (strip > 0) script.by([0, 0, 2 * head]);
    script.by([strip % 2 ? -size[0] : size[0], 0, 0]);
  }
  return script;
}
