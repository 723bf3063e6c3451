import { EventEmitter, once } from 'node:events';
import WebSocket from 'ws';
import { PATIENCE_MS } from './wait.mjs';

const WALK_SPEED = 2;
const RUN_SPEED = 5;

/** A client of the JSON stream. It keeps every message, and the entities as it has been told of them. */
export class Avatar {
  messages = [];
  entities = new Map();
  /** `{code, reason}` once the socket has closed. */
  closed = undefined;
  seq = 0;
  #changes = new EventEmitter().setMaxListeners(0);
  #requests = 0;

  static async connect(url, options = {}) {
    const avatar = new Avatar(new WebSocket(url, options));
    await once(avatar.socket, 'open');
    return avatar;
  }

  constructor(socket) {
    this.socket = socket;
    socket.on('message', (bytes) => this.#receive(JSON.parse(bytes)));
    socket.on('error', () => {}); // a close always follows, and waiters report it
    socket.on('close', (code, reason) => {
      this.closed = { code, reason: String(reason) };
      this.#changes.emit('change');
    });
  }

  #receive(message) {
    this.messages.push(message);
    if (message.type === 'welcome') this.welcome = message;
    if (message.type === 'state') {
      this.state = message;
      for (const id of message.gone) this.entities.delete(id);
      for (const entity of message.entities) this.entities.set(entity.id, entity);
    }
    this.#changes.emit('change');
  }

  get id() {
    return this.welcome.avatar;
  }

  get position() {
    return this.state.you.position;
  }

  /** The messages of one type so far. */
  received(type) {
    return this.messages.filter((message) => message.type === type);
  }

  send(message) {
    this.socket.send(typeof message === 'string' ? message : JSON.stringify(message));
  }

  async join(fields) {
    this.send({ type: 'join', ...fields });
    await this.waitFor(() => this.state, 'the first state');
    return this;
  }

  /** Waits until `probe(this)` gives something truthy, trying after every message, and returns that. */
  async waitFor(probe, what = String(probe), patience = PATIENCE_MS) {
    const signal = AbortSignal.timeout(patience);
    for (;;) {
      const result = probe(this);
      if (result) return result;
      if (this.closed || signal.aborted) {
        const cause = this.closed ? `Closed with ${this.closed.code} ${this.closed.reason}` : 'Timed out';
        const last = { you: this.state?.you, error: this.received('error').at(-1) };
        throw new Error(`${cause} while waiting for ${what}: ${JSON.stringify(last)}`);
      }
      await once(this.#changes, 'change', { signal }).catch(() => {});
    }
  }

  /** The first message from now on that has this type and passes `matches`. */
  next(type, matches = () => true) {
    const from = this.messages.length;
    const found = () => this.messages.slice(from).find((each) => each.type === type && matches(each));
    return this.waitFor(found, `a ${type} message`);
  }

  waitTicks(ticks) {
    const end = this.state.tick + ticks;
    return this.waitFor(() => this.state.tick >= end, `tick ${end}`);
  }

  /** Sends a `request` and gives its `response`. */
  request(method, path, body, fields = {}) {
    const id = `r${++this.#requests}`;
    this.send({ type: 'request', id, method, path, body, ...fields });
    return this.next('response', (response) => response.id === id);
  }

  /** Waits until the server has heard all that was sent, and all that it had sent by then has arrived. */
  catchUp() {
    const time = `p${++this.#requests}`;
    this.send({ type: 'ping', time });
    return this.next('pong', (pong) => pong.time === time);
  }

  /** Sends a message, and gives the errors that it caused. */
  async refusalsOf(message) {
    const before = this.received('error').length;
    this.send(message);
    await this.catchUp();
    return this.received('error').slice(before);
  }

  /** Sends an input that holds until the next, and gives its number. */
  input(move, fields = {}) {
    this.send({ type: 'input', seq: ++this.seq, move, ...fields });
    return this.seq;
  }

  /** Moves for exactly `ticks` ticks, however busy the machine is, and gives where that ended. */
  async move(move, ticks, fields = {}) {
    for (let left = ticks; left > 0; left -= 30) {
      const part = Math.min(left, 30);
      const previous = this.seq;
      this.seq += part;
      this.send({ type: 'input', seq: this.seq, move, ticks: part, ...fields });
      await this.waitFor(() => this.state.ack >= previous, `ack ${previous}`);
    }
    await this.waitFor(() => this.state.ack >= this.seq, `ack ${this.seq}`);
    return this.position;
  }

  /** Heads for `[x, z]` or `[x, y, z]`. Gives true on arriving, false after `stuckTicks` of no headway. */
  async walkTo(target, { run = false, within = 0.1, stuckTicks = 60 } = {}) {
    const stride = (run ? RUN_SPEED : WALK_SPEED) / 60;
    let nearest = Number.POSITIVE_INFINITY;
    for (let stuck = 0; stuck < stuckTicks; ) {
      const [dx, dz] = [target[0] - this.position[0], target.at(-1) - this.position[2]];
      const distance = Math.hypot(dx, dz);
      if (distance <= within) return true;
      const ticks = Math.min(15, Math.ceil(distance / stride));
      stuck = distance < nearest - 0.01 ? 0 : stuck + ticks;
      nearest = Math.min(nearest, distance);
      const scale = 1 / Math.max(distance, ticks * stride);
      await this.move([dx * scale, dz * scale], ticks, { run });
    }
    return false;
  }

  async close() {
    this.socket.close();
    await this.waitFor(() => this.closed, 'the socket to close');
  }
}
