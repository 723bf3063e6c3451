// Drives a WebSocket avatar along a route without pause, and measures how long ghosts hold it.
import { apart } from './explore.mjs';

const TICKS_IN_FLIGHT = 9;
const GIVE_UP_TICKS = 180;

function steer(from, to, stride) {
  const [x, z] = [to[0] - from[0], to[2] - from[2]];
  const scale = 1 / Math.max(Math.hypot(x, z), stride);
  return [x * scale, z * scale];
}

const levelDistance = (a, b) => Math.hypot(a[0] - b[0], a[2] - b[2]);

/**
 * Each state is compared with where the same inputs would have led on the real triangles (`physics`). What is
 * missing, in ticks of walking, is time held; it adds up for as long as some is missing from every state.
 */
export async function follow(avatar, route, physics, { run }) {
  const stride = (run ? 5 : 2) / 60;
  const replay = (from, moves) => moves.reduce((state, move) => physics.step(state, move), from);
  const result = { longestHold: 0, holds: 0 };
  let [known, pending, next, held, lastHeadway] = [avatar.state, [], 1, 0, 0];
  while (next < route.length || pending.length > 0) {
    let state = replay(known.you, pending);
    while (pending.length < TICKS_IN_FLIGHT && next < route.length) {
      const move = { move: steer(state.position, route[next], stride), run, jump: false };
      avatar.send({ type: 'input', seq: ++avatar.seq, ticks: 1, ...move });
      pending.push(move);
      state = physics.step(state, move);
      if (levelDistance(state.position, route[next]) < 0.01) [next, lastHeadway] = [next + 1, avatar.seq];
    }
    const now = await avatar.waitFor(() => avatar.state.ack > known.ack && avatar.state, 'the next state');
    const expected = replay(known.you, pending.splice(0, now.ack - known.ack));
    const lost = levelDistance(expected.position, now.you.position) / stride;
    result.holds += held === 0 && lost >= 0.5;
    held = lost >= 0.5 ? held + lost : 0;
    result.longestHold = Math.max(result.longestHold, held);
    known = now;
    // The plan ran ahead of an avatar that was held, so it goes back to the waypoints it has not reached.
    for (
      let back = 0;
      held > 0 &&
      back < 4 &&
      next > 1 &&
      apart(route[next - 2], now.you.position) < apart(route[next - 1], now.you.position);
      back++
    )
      next--;
    if (avatar.seq - lastHeadway > GIVE_UP_TICKS || held > GIVE_UP_TICKS) break;
  }
  return { ...result, arrived: apart(avatar.position, route.at(-1)) < 0.2 };
}
