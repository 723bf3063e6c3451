import assert from 'node:assert/strict';
import { Avatar } from './avatar.mjs';
import { glb } from './models.mjs';

/** REST calls with one token. `get`, `post`, `patch` and `delete` give the body, and fail unless 2xx. */
export class Api {
  constructor(url, token, base = '') {
    Object.assign(this, { url, token, base });
  }

  /** Gives `{status, headers, body}`. Strings and bytes are sent as they are, all else as JSON. */
  async request(method, path, body, headers = {}) {
    const raw = body === undefined || typeof body === 'string' || body instanceof Uint8Array;
    const response = await fetch(`${this.url}/api/v1${this.base}${path}`, {
      method,
      body: raw ? body : JSON.stringify(body),
      headers: {
        ...(this.token ? { authorization: `Bearer ${this.token}` } : {}),
        ...(body === undefined || body instanceof Uint8Array ? {} : { 'content-type': 'application/json' }),
        ...headers,
      },
    });
    const bytes = Buffer.from(await response.arrayBuffer());
    const type = response.headers.get('content-type') ?? '';
    const text = /json|^text\//.test(type) ? bytes.toString() : undefined;
    const parsed = text && type.includes('json') ? JSON.parse(text) : text;
    return { status: response.status, headers: response.headers, body: parsed ?? bytes };
  }

  async #succeed(method, path, body) {
    const answer = await this.request(method, path, body);
    assert.ok(answer.status < 300, `${method} ${path} gave ${answer.status}: ${answer.body.detail}`);
    return answer.body;
  }

  get = (path = '') => this.#succeed('GET', path);
  post = (path, body) => this.#succeed('POST', path, body);
  patch = (path, body) => this.#succeed('PATCH', path, body);
  delete = (path = '') => this.#succeed('DELETE', path);

  /** Every item of a list, page by page. */
  async list(path) {
    const items = [];
    for (let page = await this.get(path); ; ) {
      items.push(...page.items);
      if (!page.next) return items;
      page = await this.get(
        `${path}${path.includes('?') ? '&' : '?'}cursor=${encodeURIComponent(page.next)}`,
      );
    }
  }
}

/** An `Api` whose paths start after `/worlds/NAME`. */
export class World extends Api {
  constructor(url, token, name) {
    super(url, token, `/worlds/${name}`);
    this.name = name;
    this.streamUrl = `${url.replace('http', 'ws')}/api/v1${this.base}/stream`;
  }

  withToken(token) {
    return new World(this.url, token, this.name);
  }

  /** The same world, as someone newly invited in `role`. */
  async as(role) {
    return this.withToken((await this.post('/invites', { role })).token);
  }

  /** `query` may hold `unit` and `up`. */
  upload(name, bytes, query = {}) {
    return this.post(`/assets?${new URLSearchParams({ name, ...query })}`, bytes);
  }

  /** Imports a mesh from models.mjs and places it. */
  async place(mesh, fields = {}) {
    const asset = await this.upload('model.glb', glb(mesh));
    return this.post('/objects', { asset: asset.id, ...fields });
  }

  /** The result of one sweep, by default of an avatar's capsule. */
  async sweep(from, to, radius = 0.25, height = 1.8) {
    return (await this.post('/sweeps', { sweeps: [{ from, to, radius, height }] })).results[0];
  }

  /** A JSON avatar that has had its first state. `fields` go into the join message. */
  async join(fields = {}) {
    const avatar = await Avatar.connect(this.streamUrl);
    return avatar.join({ token: this.token, name: 'Walker', ...fields });
  }
}

/** Asserts that `answer`, from `request`, is a problem document with this status and detail. */
export function assertProblem(answer, status, detail = /\w/) {
  assert.equal(
    answer.status,
    status,
    `Expected ${status}, got ${answer.status}: ${JSON.stringify(answer.body)}`,
  );
  assert.equal(answer.headers.get('content-type'), 'application/problem+json');
  assert.equal(answer.body.status, status);
  assert.match(answer.body.detail, detail);
}
