import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { after } from 'node:test';
import { footfall, scratchFolder } from './paths.mjs';
import { Api, World } from './rest.mjs';
import { until } from './wait.mjs';

export const ADMIN_TOKEN = 'admin-token-for-the-tests-0123456789';
const SANITISER_REPORT = /(Address|Leak|Thread|UndefinedBehavior)Sanitizer|runtime error:/;

const running = new Set();
process.on('exit', () => {
  for (const child of running) child.kill('SIGKILL');
});

/** A real `footfall serve` on loopback. `api` speaks to it as the admin. */
export class Server {
  stdout = '';
  stderr = '';
  #worlds = 0;

  constructor({
    flags = [],
    data = scratchFolder(),
    port = 0,
    demo = false,
    token = ADMIN_TOKEN,
    env = {},
    program = footfall,
  }) {
    Object.assign(this, { flags, data, port, demo, token, env, program });
  }

  /** Starts it; after `stop` or `kill`, again on the same port and data. */
  async start() {
    const flags = ['--listen', `127.0.0.1:${this.port}`, '--data', this.data, ...this.flags];
    const env = { ...process.env, FOOTFALL_ADMIN_TOKEN: this.token ?? undefined, ...this.env };
    const child = spawn(this.program, ['serve', ...flags, ...(this.demo ? [] : ['--no-demo'])], { env });
    this.child = child;
    running.add(child);
    this.ended = once(child, 'close').finally(() => running.delete(child));
    for (const stream of ['stdout', 'stderr']) {
      this[stream] = '';
      child[stream].setEncoding('utf8').on('data', (text) => {
        this[stream] += text;
      });
    }
    const [, url, port] = await until(() => {
      assert.ok(running.has(child), `The server ended as it started:\n${this.stderr}`);
      return this.stdout.match(/^listening on (http:\S+:(\d+))\n/m);
    }, 'the server to listen');
    Object.assign(this, { url, port: Number(port), api: new Api(url, this.token) });
    return this;
  }

  /** Sends SIGTERM, and fails unless the server ends with status 0 and no sanitiser report. */
  async stop() {
    if (!this.child) return;
    const [code, signal] = await this.#end('SIGTERM');
    assert.equal(signal ?? code, 0, `The server did not stop cleanly:\n${this.stderr}`);
  }

  async kill() {
    await this.#end('SIGKILL');
  }

  async #end(signal) {
    const { child } = this;
    this.child = undefined;
    child.kill(signal);
    const lastResort = setTimeout(() => child.kill('SIGKILL'), 20_000);
    const result = await this.ended.finally(() => clearTimeout(lastResort));
    assert.doesNotMatch(this.stderr, SANITISER_REPORT, this.stderr);
    return result;
  }

  /** Makes a world, with a fresh name unless `settings` has one. */
  async world(settings = {}) {
    const { name } = await this.api.post('/worlds', { name: `world-${++this.#worlds}`, ...settings });
    return new World(this.url, this.token, name);
  }
}

/** Options: `flags`, `data`, `port`, `demo`, `env`, `program`, and `token` (null lets the server make one). */
export const startServer = (options = {}) => new Server(options).start();

/** A server for a whole test file, stopped after its last test. */
export async function fileServer(options = {}) {
  const server = await startServer(options);
  after(() => server.stop());
  return server;
}

/** A server for the test `t` alone. */
export async function testServer(t, options = {}) {
  const server = await startServer(options);
  t.after(() => server.stop());
  return server;
}
