import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { repository } from '../support/paths.mjs';
import { until } from '../support/wait.mjs';

export const example = (name) =>
  fs.readFileSync(path.join(repository, 'server/scripts/examples', `${name}.js`), 'utf8');

export const step = (world, ticks = 1) => world.post('/step', { ticks });

/** An object with a script, as an editor sees it. */
export class Scripted {
  static async add(world, script, fields = {}) {
    const body = { shape: { box: [1, 1, 1] }, position: [20, 5, 0], body: 'kinematic', script, ...fields };
    return new Scripted(world, (await world.post('/objects', body)).id);
  }

  constructor(world, id) {
    Object.assign(this, { world, id, path: `/objects/${id}` });
  }

  get = () => this.world.get(this.path);
  patch = (fields) => this.world.patch(this.path, fields);
  report = () => this.world.get(`${this.path}/script`);
  position = async () => (await this.get()).position;
  error = () => until(async () => (await this.get()).script_error, 'a script error');

  /** The console's text, once it has `count` lines. Fails if the script has. */
  lines(count = 0) {
    return until(async () => {
      const report = await this.report();
      assert.equal(report.error ?? null, null);
      return report.console.length >= count && report.console.map((line) => line.text);
    }, `${count} console lines`);
  }

  stored(matches) {
    return until(async () => {
      const { state } = await this.report();
      return state && matches(state) && state;
    }, `state such that ${matches}`);
  }
}
