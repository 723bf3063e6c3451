// Real SDK clients among the bots. Each knows exactly where it is, so each can check what the others hold of it.
import { distance } from '../../network/support.mjs';
import { fixed, mean, quantile } from '../support/table.mjs';
import { every, Wanderer } from './scene.mjs';

const BANDS = [5, 10, 20, 40, 80, Number.POSITIVE_INFINITY];
const NEAREST = 32;
const bandOf = (metres) => BANDS.findIndex((edge) => metres < edge);

/** Between the two states that straddle the tick, since clients are not all told on the same one. */
function truthAt(trail, tick) {
  const next = trail.findIndex((point) => point.tick >= tick);
  if (next < 1) return undefined;
  const [a, b] = [trail[next - 1], trail[next]];
  return a.position.map(
    (value, axis) => value + ((b.position[axis] - value) * (tick - a.tick)) / (b.tick - a.tick),
  );
}

export async function startProbes(world, count, area) {
  const probes = [];
  for (let number = 1; number <= count; number++) {
    const wanderer = new Wanderer(1000 + number, area);
    const session = await world.join({ name: `Probe ${number}`, position: wanderer.start, reconnect: false });
    probes.push({ wanderer, session, trail: [] });
  }
  const stopWalking = every(50, () => {
    for (const { wanderer, session } of probes) {
      const { position, velocity } = session.you;
      const { move, yaw } = wanderer.steer(position[0], position[2], Math.hypot(velocity[0], velocity[2]));
      session.hold({ move, yaw });
    }
  });
  const ages = [...BANDS, NEAREST].map(() => []);
  const errors = [...BANDS, NEAREST].map(() => []);
  const sightings = [];
  const held = [];
  const trails = new Map(probes.map(({ session, trail }) => [session.welcome.avatar, trail]));

  function look({ avatars, you, tick }) {
    const others = [...avatars.values()].map((avatar) => ({
      avatar,
      away: distance(avatar.position, you.position),
    }));
    held.push(others.length);
    for (const [rank, { avatar, away }] of others.sort((a, b) => a.away - b.away).entries()) {
      if (!avatar.moving) continue;
      for (const row of rank < NEAREST ? [bandOf(away), BANDS.length] : [bandOf(away)]) {
        ages[row].push((tick - avatar.tick) / 0.06);
        if (trails.has(avatar.id))
          sightings.push({ row, tick, position: avatar.position, trail: trails.get(avatar.id) });
      }
    }
  }

  return {
    record(random) {
      for (const { session, trail } of probes) {
        session.on('state', ({ tick, you }) => {
          trail.push({ tick, position: you.position });
          // At random, so as not to fall into step with the server's rounds.
          if (random() < 0.05) look(session);
        });
      }
    },
    stop() {
      stopWalking();
      for (const { session } of probes) session.close();
      for (const { row, tick, position, trail } of sightings) {
        const truth = truthAt(trail, tick);
        if (truth) errors[row].push(100 * distance(truth, position));
      }
      const label = (edge, row) =>
        Number.isFinite(edge) ? `${BANDS[row - 1] ?? 0} to ${edge} m` : `Over ${BANDS[row - 1]} m`;
      const rows = [...BANDS.map(label), `Nearest ${NEAREST}`].map((Distance, row) => ({
        Distance,
        'Mean age ms': fixed(mean(ages[row])),
        'p99 age ms': fixed(quantile(ages[row], 0.99)),
        'Oldest ms': fixed(quantile(ages[row], 1)),
        'Mean error cm': fixed(mean(errors[row]), 1),
        'p99 error cm': fixed(quantile(errors[row], 0.99), 1),
        'Errors sampled': errors[row].length,
      }));
      return { held: mean(held), rows: rows.filter((row) => row['Mean age ms']) };
    },
  };
}
