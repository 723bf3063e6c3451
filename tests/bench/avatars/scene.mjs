// What Footfall and the peer are both given.
import { seeded } from '../../network/support.mjs';

/** 200 boxes standing on 100 × 100 m of ground, each turned about Y. */
export function boxes() {
  const random = seeded(7);
  const between = (low, high) => low + (high - low) * random();
  return Array.from({ length: 200 }, () => {
    const size = [between(0.5, 3), between(0.2, 3), between(0.5, 3)];
    const half = between(0, Math.PI / 2);
    const position = [between(-50, 50), size[1] / 2, between(-50, 50)];
    return { shape: { box: size }, position, rotation: [0, Math.sin(half), 0, Math.cos(half)] };
  });
}

/** Walks as server/bots/wander.c does. */
export class Wanderer {
  move = [0, 0];
  yaw = 0;
  #made = 0;
  #planned = 0;

  constructor(seed, area) {
    this.random = seeded(seed);
    this.area = area;
    this.start = [(this.random() - 0.5) * area, 0, (this.random() - 0.5) * area];
  }

  /** Call once for each input. */
  steer(x, z, speed) {
    const outside = Math.max(Math.abs(x), Math.abs(z)) > this.area / 2;
    const leaving = outside && x * this.move[0] + z * this.move[1] > 0;
    const judged = ++this.#made > 6;
    if (this.#made < this.#planned && !(judged && (leaving || speed < 1))) return this;
    const spread = 2 * this.random() - 1;
    this.yaw = outside ? Math.atan2(x, z) + spread : Math.PI * spread;
    this.move = [-Math.sin(this.yaw), -Math.cos(this.yaw)];
    this.#made = 0;
    this.#planned = 40 + 80 * this.random();
    return this;
  }
}

/** Calls `work` at a steady rate, which `setInterval` drifts from. A late call is not made up for. */
export function every(milliseconds, work) {
  let due = performance.now();
  let timer;
  const run = () => {
    work();
    due = Math.max(due + milliseconds, performance.now() - milliseconds);
    timer = setTimeout(run, due - performance.now());
  };
  run();
  return () => clearTimeout(timer);
}
