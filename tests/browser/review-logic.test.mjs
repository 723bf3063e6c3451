// The tour's path, the tremor filter and the sun, which need no browser.
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { assertNear } from '../support/asserts.mjs';
import { importFromClient } from './bundle.mjs';

const { Box3, Ray, Vector2, Vector3, Leg, TremorFilter, daylightAt, findRoute } = await importFromClient(`
  export { Box3, Ray, Vector2, Vector3 } from 'three';
  export * from './src/laser/tremor-filter';
  export * from './src/scene/daylight';
  export * from './src/tours/leg';
  export * from './src/tours/route';`);

const DEGREE = Math.PI / 180;
const FRAME = 1 / 60;
const shot = (position, degrees) => ({ position: new Vector3(...position), yaw: degrees * DEGREE, pitch: 0 });
const film = (leg) => Array.from({ length: Math.ceil(leg.seconds / FRAME) + 1 }, (_, n) => leg.at(n * FRAME));
const box = (min, max) => new Box3(new Vector3(...min), new Vector3(...max));

/** A room of 6 by 6 m on a wide floor, with a door 0.8 m wide in its south wall. */
function room(doorAt, shut = false) {
  return [
    box([-50, -1, -50], [50, 0, 50]),
    box([-3, 2.6, -3], [3, 2.8, 3]),
    box([-3.1, 0, -3], [-3, 2.6, 3]),
    box([3, 0, -3], [3.1, 2.6, 3]),
    box([-3, 0, -3.1], [3, 2.6, -3]),
    box([-3, 0, 3], [doorAt - 0.4, 2.6, 3.1]),
    box([doorAt + 0.4, 0, 3], [3, 2.6, 3.1]),
    box([doorAt - 0.4, shut ? 0 : 2.1, 3], [doorAt + 0.4, 2.6, 3.1]),
  ];
}

function routeAmong(walls, from, to) {
  const isClear = (start, end) => {
    const ray = new Ray(start, end.clone().sub(start).normalize());
    const reaches = (wall) =>
      ray.intersectBox(wall, new Vector3())?.distanceTo(start) <= start.distanceTo(end);
    return !walls.some(reaches);
  };
  const search = findRoute(from.position, to.position, isClear);
  for (let pauses = 0; ; pauses++) {
    const { done, value } = search.next();
    if (done) return { corners: value, pauses, isClear };
  }
}

describe('A leg of a tour', () => {
  it('turns the shorter way, however the bearings are written', () => {
    for (const [from, to, turn] of [
      [350, 10, 20],
      [10, 350, -20],
      [-170, 170, -20],
      [720, 90, 90],
    ]) {
      const yaws = film(new Leg(shot([0, 2, 0], from), [], shot([3, 2, 0], to))).map(
        ({ yaw }) => yaw / DEGREE,
      );
      assertNear(yaws.at(-1) - yaws[0], turn);
      assert.ok(
        yaws.slice(1).every((yaw, n) => (yaw - yaws[n]) * turn > -1e-9),
        'and never swings back',
      );
    }
  });

  it('backs off only past 60°, in proportion to the turn, and closes in again', () => {
    const widest = (degrees) => {
      const frames = film(new Leg(shot([0, 2, 0], 0), [], shot([0, 2, 0], degrees)));
      assertNear([frames[0].widening, frames.at(-1).widening], [0, 0]);
      return Math.max(...frames.map(({ widening }) => widening));
    };
    assert.equal(widest(59), 0);
    assert.ok(widest(61) > 4);
    assert.ok(widest(90) < widest(135) && widest(135) < widest(180));
    assert.ok(widest(180) > 20 && widest(180) <= 25);
  });

  it('stays put between two equal viewpoints', () => {
    for (const { position, yaw } of film(new Leg(shot([1, 2, 3], 30), [], shot([1, 2, 3], 30))))
      assertNear([...position.toArray(), yaw], [1, 2, 3, 30 * DEGREE]);
  });

  it('goes through the door facing it, without a jerk or a touch of a wall', () => {
    let seed = 7;
    const between = (least, most) => {
      seed = (seed * 48271) % 2147483647;
      return least + ((most - least) * seed) / 2147483647;
    };
    for (let round = 0; round < 30; round++) {
      const inside = shot([between(-2.5, 2.5), between(1.2, 2), between(-2.5, 1)], between(-180, 180));
      const outside = shot([between(-9, 9), between(1.2, 5), between(-9, -4)], between(-180, 180));
      const [from, to] = round % 2 ? [inside, outside] : [outside, inside];
      const { corners, isClear } = routeAmong(room(between(-2, 2)), from, to);
      const frames = film(new Leg(from, corners, to));
      assertNear(frames[0].position.toArray(), from.position.toArray());
      assertNear(frames.at(-1).position.toArray(), to.position.toArray());
      assertNear(Math.cos(frames.at(-1).yaw - to.yaw), 1);
      for (const [n, { position, yaw }] of frames.slice(1).entries()) {
        const last = frames[n];
        const where = `round ${round}, at ${position.toArray()}`;
        assert.ok(isClear(last.position, position), `through a wall in ${where}`);
        assert.ok(position.distanceTo(last.position) < 5 * FRAME, `too fast in ${where}`);
        assert.ok(Math.abs(yaw - last.yaw) < 110 * DEGREE * FRAME, `a jerk in ${where}`);
        const inDoor = Math.abs(position.x) < 3 && position.y < 2.6 && Math.abs(position.z - 3.05) < 0.05;
        const way = position.clone().sub(last.position).setY(0).normalize();
        if (inDoor) assert.ok(-Math.sin(yaw) * way.x - Math.cos(yaw) * way.z > 0, `backwards in ${where}`);
      }
    }
  });

  it('soon sees that a room is shut, and then goes straight', () => {
    const { corners, pauses } = routeAmong(room(0, true), shot([0, 1.6, 9], 0), shot([0, 1.6, 0], 0));
    assert.deepEqual(corners, []);
    assert.ok(pauses < 2000, `${pauses} cells`);
  });
});

describe('The tremor filter', () => {
  function trace(hand, strength, seconds, rate = 60) {
    const filter = new TremorFilter(new Vector2(hand(0), 0));
    return Array.from({ length: seconds * rate }, (_, n) => {
      const time = (n + 1) / rate;
      return { time, x: filter.next(new Vector2(hand(time), 0), 1 / rate, strength).x };
    });
  }
  /** The share of a tremor that is left once the filter has settled. */
  function left(strength, hertz, pixels, rate) {
    const shaking = (time) => pixels * Math.sin(2 * Math.PI * hertz * time);
    const settled = trace(shaking, strength, 5, rate).filter(({ time }) => time > 3);
    return Math.max(...settled.map(({ x }) => Math.abs(x))) / pixels;
  }
  const sweep = (time) => 600 * Math.min(time / 0.5, 1);

  it('passes everything when it is off', () => {
    for (const { time, x } of trace(sweep, 0, 1)) assertNear(x, sweep(time));
  });

  it('takes away more of a tremor as it is turned up, whether the tremor is slight or severe', () => {
    for (const hertz of [4, 6, 12]) {
      for (const pixels of [4, 60]) {
        const [weak, usual, strong] = [0.1, 0.4, 1].map((strength) => left(strength, hertz, pixels));
        assert.ok(weak > usual && usual > strong && strong < 0.05, `${[hertz, pixels, weak, usual, strong]}`);
      }
    }
    assert.ok(left(0.4, 6, 12) < 0.25);
  });

  it('keeps up with a deliberate sweep even at full strength, and ends on the target', (t) => {
    for (const strength of [0.1, 0.4, 1]) {
      const lagMs = (600 - trace(sweep, strength, 0.5).at(-1).x) / 1.2;
      const percent = 100 * left(strength, 6, 12);
      t.diagnostic(`At ${strength}: ${percent.toFixed(0)}% of a tremor left, ${lagMs.toFixed(0)} ms of lag`);
      assert.ok(lagMs < 60);
    }
    const path = trace(sweep, 1, 3);
    assert.ok(
      path.every(({ x }) => x <= 600 + 1e-6),
      'no overshoot',
    );
    assert.ok(600 - path.at(-1).x < 0.1);
  });

  it('behaves alike at 30 and 144 frames a second, and survives no time or a long gap', () => {
    assert.ok(Math.abs(left(0.4, 6, 12, 30) - left(0.4, 6, 12, 144)) < 0.04);
    const filter = new TremorFilter(new Vector2());
    assert.ok(Number.isFinite(filter.next(new Vector2(5, 5), 0, 0.5).x));
    assert.ok(filter.next(new Vector2(90, 0), 3600, 0.5).distanceTo(new Vector2(90, 0)) < 15);
  });
});

it('the sun goes from east to west, and the light changes without a jump', () => {
  const [morning, noon, evening] = [7, 12, 17].map((hour) => daylightAt(hour).direction);
  assert.ok(morning.x > 0.9 && evening.x < -0.9 && noon.y > 0.8 && noon.z > 0);
  assertNear(daylightAt(0).exposure, daylightAt(24).exposure);
  for (let hour = 0; hour < 24; hour += 0.02) {
    const [now, next] = [daylightAt(hour), daylightAt(hour + 0.02)];
    const [a, b] = [now, next].map(({ direction, power }) => direction.clone().multiplyScalar(power));
    assert.ok(a.distanceTo(b) < 0.12 && Math.abs(now.exposure - next.exposure) < 0.02, `at ${hour}`);
  }
});
