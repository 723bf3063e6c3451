// Rounds of `kill -9` among edits, imports and refinement, each followed by a check of what was answered.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { arch, box, glb, merge } from '../support/models.mjs';
import { scratchFolder } from '../support/paths.mjs';
import { startServer } from '../support/server.mjs';
import { sql } from '../support/sqlite.mjs';

const ROUNDS_A_WORLD = 10;

function seeded(seed) {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

/** Enough scattered posts to keep the scouts at work when the kill comes. */
function hall(random) {
  const post = (x, z) => box([x, 0, z], [x + 0.2, 1 + 2 * random(), z + 0.2]);
  return merge(arch(), ...Array.from({ length: 150 }, () => post(20 * random() - 10, -2 - 20 * random())));
}

/** What has been answered in one world. An edit that was cut off may or may not have been made. */
class Ledger {
  names = new Map();
  deleted = new Set();
  assets = new Set();
  count = 0;

  constructor(world) {
    this.world = world;
  }

  async edit(random) {
    const name = `edit-${++this.count}`;
    const batch = await this.world.post(
      '/objects',
      Array(3).fill({ name, shape: { sphere: 0.1 }, position: [30, 30 * random(), 0] }),
    );
    const [kept, renamed, doomed] = batch.map(({ id }) => id);
    this.names.set(kept, [name]).set(renamed, [name, `${name}!`]);
    await this.world.patch(`/objects/${renamed}`, { name: `${name}!` });
    this.names.set(renamed, [`${name}!`]);
    await this.world.delete(`/objects/${doomed}`);
    this.deleted.add(doomed);
  }

  async build(random) {
    const { id: asset } = await this.world.upload('hall.glb', glb(hall(random)));
    this.assets.add(asset);
    this.names.set((await this.world.post('/objects', { asset, name: asset })).id, [asset]);
    await sleep(100);
  }

  async check() {
    const objects = new Map(
      (await this.world.list('/objects?limit=10000')).map(({ id, name }) => [id, name]),
    );
    for (const [id, names] of this.names)
      assert.ok(names.includes(objects.get(id)), `${id} is ${objects.get(id)}, not ${names}`);
    for (const id of this.deleted) assert.ok(!objects.has(id), `${id} came back`);
    const assets = (await this.world.list('/assets')).map(({ id }) => id);
    for (const id of this.assets) assert.ok(assets.includes(id), `the import ${id} was lost`);
  }
}

/** On a copy, so that it is the server that has to recover the log. */
function checkFiles(server, scratch) {
  const folder = path.join(server.data, 'worlds');
  const files = fs.readdirSync(folder);
  const busy = files.filter((name) => /^[^.].*\.sqlite$/.test(name) && files.includes(`${name}-wal`));
  for (const name of busy) {
    for (const ending of ['', '-wal'])
      fs.copyFileSync(path.join(folder, name + ending), path.join(scratch, `copy${ending}`));
    assert.equal(
      sql(path.join(scratch, 'copy'), 'PRAGMA integrity_check; PRAGMA foreign_key_check'),
      'ok',
      name,
    );
  }
  return busy.length;
}

export async function crashRounds(rounds, seed) {
  const [random, scratch, server] = [seeded(seed), scratchFolder(), await startServer()];
  const ledgers = [];
  let checks = 0;
  for (let round = 0; round < rounds; round++) {
    if (round % ROUNDS_A_WORLD === 0) ledgers.push(new Ledger(await server.world({ spawn: [0, 0, 1.5] })));
    const ledger = ledgers.at(-1);
    const avatar = await ledger.world.join();
    const repeat = async (work) => {
      try {
        while (server.child) await work();
      } catch (error) {
        if (server.child) throw error;
      }
    };
    const work = [
      () => ledger.edit(random),
      () => ledger.edit(random),
      () => ledger.build(random),
      () => avatar.move([random() - 0.5, -1], 30),
    ];
    await Promise.all([...work.map(repeat), sleep(20 + 600 * random()).then(() => server.kill())]);
    checks += checkFiles(server, scratch);
    await server.start();
    await ledger.check();
  }
  for (const ledger of ledgers) await ledger.check();
  await server.stop();
  const files = ledgers.map(({ world }) => path.join(server.data, `worlds/${world.name}.sqlite`));
  for (const file of files) assert.equal(sql(file, 'PRAGMA integrity_check'), 'ok');
  const total = (count) => [...ledgers.keys()].reduce((sum, i) => sum + count(ledgers[i], files[i]), 0);
  return {
    edits: total(({ names, deleted }) => names.size + deleted.size),
    imports: total(({ assets }) => assets.size),
    patches: total((_, file) => Number(sql(file, 'SELECT count(*) FROM map_patches'))),
    checks: checks + files.length,
  };
}
