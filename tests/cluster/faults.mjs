// A cluster of three nodes on three NATS servers, with editors and a walker at work while something fails.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { Avatar } from '../support/avatar.mjs';
import { ownersOf, startNats, startNode, through } from '../support/nats.mjs';
import { until } from '../support/wait.mjs';

const EDIT_EVERY_MS = 40;
const MOST_EDITS = 5000;

export async function startCluster() {
  const nats = await startNats(3);
  const nodes = await Promise.all(nats.map(() => startNode(nats)));
  const stop = () =>
    Promise.all(nodes.map((node) => node.stop())).finally(() =>
      Promise.all(nats.map((server) => server.kill())),
    );
  return { nats, nodes, stop };
}

/** Makes objects through one node, and notes those that were answered. */
async function edit(world, label, work) {
  for (let i = 0; !work.over && i < MOST_EDITS; i++) {
    const name = `${label}-${i}`;
    const answer = await world
      .request('POST', '/objects', { name, shape: { sphere: 0.1 }, position: [i, 9, 0] })
      .catch(() => ({}));
    if (answer.status === 201) work.answered.push({ id: answer.body.id, name, at: performance.now() });
    else if (answer.status) assert.equal(answer.status, 503, answer.body.detail);
    await sleep(EDIT_EVERY_MS);
  }
}

/** Walks to and fro, comes back as a browser would, and notes each time that it has moved. */
async function walk(world, work) {
  let resume;
  while (!work.over) {
    try {
      const avatar = await Avatar.connect(world.streamUrl);
      await avatar.join({ token: world.token, name: 'Walker', resume });
      ({ resume } = avatar.welcome);
      work.avatars.add(avatar.id);
      for (let turn = 1; !work.over; turn = -turn) {
        await avatar.move([turn, 0], 6);
        work.walked.push(performance.now());
      }
      await avatar.close();
    } catch {
      await sleep(250);
    }
  }
}

const longestGap = (times) => Math.max(...times.slice(1).map((time, i) => time - times[i])) / 1000;

/**
 * Calls `fault({owner, world, nats, recovered})` on a busy world, and checks that nothing answered was lost or given twice.
 * Gives the longest spells, in seconds, with no step walked and no edit answered.
 */
export async function trial({ nats, nodes }, name, fault) {
  const [owner, other] = nodes;
  const world = await owner.world({ name });
  const work = { over: false, answered: [], walked: [], avatars: new Set() };
  const workers = [
    walk(through(other, world), work),
    ...nodes.map((node, i) => edit(through(node, world), i, work)),
  ];
  const recovered = () => {
    const since = performance.now() + 1500;
    return until(() => work.walked.at(-1) > since && work.answered.at(-1)?.at > since, 'walking and editing');
  };
  try {
    await until(() => work.walked.length, 'the first step');
    await recovered();
    await fault({ owner, world, nats, recovered });
    await recovered();
  } finally {
    work.over = true;
    await Promise.all(workers);
  }

  await until(async () => (await ownersOf(nodes, world)).length === 1, 'one owner');
  // What the owner holds in memory proves nothing, so the world is read from JetStream by another.
  const [last] = await ownersOf(nodes, world);
  await last.api.patch('/node', { draining: true });
  const stored = new Map((await through(last, world).list('/objects')).map(({ id, name }) => [id, name]));
  await last.api.patch('/node', { draining: false });
  assert.equal(
    new Set(work.answered.map(({ id }) => id)).size,
    work.answered.length,
    'two writers gave one id',
  );
  for (const { id, name } of work.answered)
    assert.equal(stored.get(id), name, `the answered edit ${id} was lost`);
  assert.equal(work.avatars.size, 1, 'the walker came back as another avatar');
  return {
    edits: work.answered.length,
    walking: longestGap(work.walked),
    editing: longestGap(work.answered.map(({ at }) => at)),
  };
}

export const FAULTS = {
  'the owner is killed': async ({ owner, recovered }) => {
    await owner.kill();
    await recovered();
    await owner.start();
  },

  'the owner is paused past its lease': async ({ owner, world, recovered }) => {
    // An edit that waits in the paused node's socket, past the check of its lease: only the fence can stop it.
    const inside = await world.join();
    owner.child.kill('SIGSTOP');
    const stale = inside
      .request('POST', `${world.base}/objects`, { shape: { sphere: 1 } })
      .catch(() => ({ status: 503 }));
    await recovered().finally(() => owner.child.kill('SIGCONT'));
    assert.equal((await stale).status, 503);
    await inside.waitFor(() => inside.closed, 'the former owner to let its people go');
  },

  "the journal's leading NATS server is killed": async ({ nats, recovered }) => {
    const { cluster } = await nats[0].stream('footfall_journal');
    const leader = nats.find(({ name }) => name === cluster.leader);
    await leader.kill();
    await recovered();
    await leader.start();
  },
};
