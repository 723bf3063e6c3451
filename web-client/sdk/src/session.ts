import { streamUrl, worldPath } from './address.js';
import { type Collections, collectionsOf } from './collections.js';
import { type CallOptions, withQuery } from './http.js';
import { Link, type LinkOptions } from './link.js';
import { Participant, type ParticipantEvents, type Shared } from './participant.js';
import { type CorrectionCounts, type Drawn, Predictor } from './prediction.js';
import { Problem } from './problem.js';
import type { Simulator } from './replica.js';
import type { Contact, Controls, MapNews, State, Vec3, Watch, Welcome, World } from './types.js';
import { BINARY_PROTOCOL, encodeInputs, FrameType, type Input, MapAssembler, StateDecoder } from './wire.js';

export interface JoinOptions extends LinkOptions {
  name: string;
  /** Needs an editor's token. */
  position?: Vec3 | undefined;
  /** An earlier `welcome.resume`, to come back as the same avatar. */
  resume?: string | undefined;
  /** Binary by default. JSON carries no map patches, so it cannot predict among models. */
  protocol?: 'binary' | 'json' | undefined;
  /** Turns prediction on. Each session needs one of its own. */
  physics?: Simulator | undefined;
  watch?: Watch | undefined;
  /** Joins as a device; see `Device`. */
  device?: object | undefined;
  /** The clock of `frame`, in milliseconds; `performance.now` by default. */
  now?: (() => number) | undefined;
}

export interface SessionOptions extends JoinOptions {
  base: URL;
  token: string;
  world: string;
}

export type Status = 'connecting' | 'live' | 'reconnecting' | 'closed';

export interface SessionEvents extends ParticipantEvents {
  /** Also after each failed attempt, with its cause and the wait before the next. */
  status: { status: Status; problem?: Problem | undefined; retryMs?: number | undefined };
  /** At the first join and each later one. Everything held is `gone` by then, and is sent anew. */
  welcome: Welcome;
  /** Twenty a second, once it has been applied. */
  state: State;
  contact: Contact;
  /** How many metres a state moved the prediction; nearly always 0. */
  correction: number;
  /** The server refused a message. */
  error: Problem;
  /** A JSON message or a binary frame that the session does not handle itself. */
  message: { type: string };
  frame: Uint8Array;
}

export interface Answer<Body> {
  status: number;
  body: Body;
  etag?: string;
}

type Message =
  | Shared
  | ({ type: 'welcome' } & Welcome)
  | ({ type: 'state' } & State)
  | ({ type: 'contact' } & Contact)
  | ({ type: 'map' } & MapNews)
  | ({ type: 'response'; id: string } & Answer<unknown>)
  | { type: 'world'; world: World }
  | { type: 'pong'; time: number }
  | { type: 'error'; status: number; detail: string };

/** Well inside the half second for which the server holds an input. */
const HOLD_REPEAT_MS = 150;
/** Time beyond this between frames was spent hidden, not walking. */
const LONGEST_FRAME_MS = 1000;

/** One avatar's live view of a world. Get one from `WorldClient.join` or `connect`. */
export class Session extends Participant<SessionEvents> {
  status: Status = 'connecting';
  /** Why it is not live. */
  problem: Problem | undefined;
  welcome: Welcome | undefined;
  roundTripMs: number | undefined;
  /** Of messages' payloads; text is counted by its length. */
  bytesReceived = 0;
  /** Notes, viewpoints, tours and chat over this socket, so that what you post bears your name. */
  readonly items: Collections;

  readonly #options: SessionOptions;
  readonly #now: () => number;
  readonly #link: Link;
  readonly #predictor = new Predictor((inputs) => this.#sendInputs(inputs));
  readonly #requests = new Map<string, (outcome: Answer<unknown> | Problem) => void>();
  #lastRequest = 0;
  #states = new StateDecoder();
  #mapParts = new MapAssembler();
  #watch: Watch | undefined;
  #refusal: Problem | undefined;
  #lastFrame: number | undefined;
  #holding: ReturnType<typeof setInterval> | undefined;
  #yaw = 0;

  constructor(options: SessionOptions) {
    super(options.physics);
    this.#options = options;
    this.#now = options.now ?? (() => performance.now());
    this.#watch = options.watch;
    this.items = collectionsOf({ json: (...call) => this.#json(...call) }, worldPath(options.world));
    const protocols = options.protocol === 'json' ? [] : [BINARY_PROTOCOL];
    this.#link = new Link(streamUrl(options.base, options.world), protocols, options, {
      open: () => this.#join(),
      message: (data) => this.#receive(data),
      beat: () => this.#ping(),
      down: (problem, retryMs) => this.#wentDown(problem, retryMs),
    });
  }

  /** Whether it speaks the binary protocol. */
  get binary(): boolean {
    return this.#options.protocol !== 'json';
  }

  get corrections(): Readonly<CorrectionCounts> {
    return this.#predictor.counts;
  }

  /**
   * Call before drawing each frame. It spends the time since the last call with `controls`, sends them, and
   * updates `drawn` of other avatars and moving objects. Returns your own avatar; undefined until the first state.
   */
  frame(now: number, controls?: Controls): Drawn | undefined {
    const elapsed = Math.max(0, Math.min(LONGEST_FRAME_MS, now - (this.#lastFrame ?? now)));
    this.#lastFrame = now;
    this.advance(now, elapsed);
    const steering = controls && this.status === 'live' && !this.#holding;
    return this.#predictor.advance(elapsed, steering ? this.#facing(controls) : undefined);
  }

  /** For scripts: keeps these controls pressed until the next `hold` or `release`, with no prediction. */
  hold(controls: Controls): void {
    if (this.status === 'closed') return;
    const held = this.#facing(controls);
    this.#predictor.hold(held);
    clearInterval(this.#holding);
    this.#holding = setInterval(() => this.#predictor.hold(held), HOLD_REPEAT_MS);
  }

  release(): void {
    clearInterval(this.#holding);
    this.#holding = undefined;
    this.#predictor.hold(this.#facing({ move: [0, 0] }));
  }

  /** Chooses what is streamed. It is kept across reconnections. */
  watch(watch: Watch): void {
    this.#watch = { ...this.#watch, ...watch };
    if (this.status === 'live') this.#send({ type: 'watch', ...watch });
  }

  /** One of the world's JSON routes, over this socket. `path` is as after /api/v1. */
  request<Body>(method: string, path: string, body?: unknown, ifMatch?: string): Promise<Answer<Body>> {
    if (this.status !== 'live') return Promise.reject(new Problem(0, `The session is ${this.status}.`));
    const id = String(++this.#lastRequest);
    return new Promise((resolve, reject) => {
      this.#send({ type: 'request', id, method, path, body, if_match: ifMatch });
      this.#requests.set(id, (outcome) => {
        this.#requests.delete(id);
        if (outcome instanceof Problem) reject(outcome);
        else if (outcome.status >= 400) reject(Problem.from(outcome.status, outcome.body));
        else resolve(outcome as Answer<Body>);
      });
    });
  }

  /** Resolves with the first truthy result of `test`, tried now and at each state. Fails if the session ends. */
  until<Result>(test: () => Result, timeoutMs?: number): Promise<NonNullable<Result>> {
    return new Promise((resolve, reject) => {
      const stop = () => {
        clearTimeout(timer);
        for (const stopListening of listening) stopListening();
      };
      const check = (expired: boolean) => {
        try {
          const result = test();
          if (result) resolve(result);
          else if (this.status === 'closed') throw this.problem ?? new Problem(0, 'The session was closed.');
          else if (expired) throw new Problem(0, `Still waiting after ${timeoutMs} ms for ${test}`);
          else return;
        } catch (error) {
          reject(error);
        }
        stop();
      };
      const timer = timeoutMs === undefined ? undefined : setTimeout(() => check(true), timeoutMs);
      const listening = (['state', 'status', 'map', 'patch'] as const).map((name) =>
        this.on(name, () => check(false)),
      );
      check(false);
    });
  }

  /** Skips the wait before the next attempt, as when the browser says that it is online again. */
  retryNow(): void {
    this.#link.retryNow();
  }

  /** Leaves for good. Whatever still waits on the session fails with `reason`. */
  close(reason?: Problem): void {
    if (this.status === 'closed') return;
    this.#link.close();
    this.#wentDown(reason, undefined);
  }

  /** Sends a JSON message or a binary frame as it is. Does nothing while the link is down. */
  send(message: object | Uint8Array): void {
    if (this.status !== 'live') return;
    if (message instanceof Uint8Array) this.#link.send(message);
    else this.#send(message);
  }

  protected override say(message: object): void {
    this.send(message);
  }

  async #json<Body>(
    method: string,
    path: string,
    { query, body, ifVersion }: CallOptions = {},
  ): Promise<Body> {
    const ifMatch = ifVersion === undefined ? undefined : `"${ifVersion}"`;
    return (await this.request<Body>(method, withQuery(path, query), body, ifMatch)).body;
  }

  /** Controls without a yaw keep the last one. */
  #facing(controls: Controls): Controls {
    this.#yaw = controls.yaw ?? this.#yaw;
    return { ...controls, yaw: this.#yaw };
  }

  #send(message: object): void {
    this.#link.send(JSON.stringify(message));
  }

  #sendInputs(inputs: Input[]): void {
    if (this.status !== 'live') return;
    if (this.binary) this.#link.send(encodeInputs(inputs));
    else for (const input of inputs) this.#send({ type: 'input', ...input, ticks: input.ticks || undefined });
  }

  #ping(): void {
    this.#send({ type: 'ping', time: this.#now() });
  }

  #join(): void {
    const { token, name, position, device } = this.#options;
    this.#refusal = undefined;
    this.#send({
      type: 'join',
      token,
      name,
      position,
      device,
      resume: this.welcome?.resume ?? this.#options.resume,
    });
  }

  #receive(data: string | Uint8Array): void {
    this.bytesReceived += data.length;
    try {
      if (typeof data === 'string') this.#handle(JSON.parse(data));
      else if (data[0] === FrameType.state) this.#handleState(this.#states.decode(data));
      else if (data[0] === FrameType.mapPart) {
        const message = this.#mapParts.add(data);
        if (message) this.applyPatch(message);
      } else this.emit('frame', data);
    } catch (cause) {
      // Later deltas would build on what was missed; a new welcome starts clean.
      this.#link.drop(new Problem(0, `The server sent something unreadable: ${cause}`, { cause }));
    }
  }

  #handle(message: Message): void {
    if (message.type === 'state') this.#handleState(message);
    else if (message.type === 'welcome') this.#handleWelcome(message);
    else if (message.type === 'contact') this.emit('contact', message);
    else if (message.type === 'map') this.applyMapNews(message);
    else if (message.type === 'world') this.applyWorld(message.world);
    else if (message.type === 'response') this.#requests.get(message.id)?.(message);
    else if (message.type === 'pong') this.roundTripMs = this.#now() - message.time;
    else if (message.type === 'error') this.#handleError(new Problem(message.status, message.detail));
    else if (!this.applyShared(message)) this.emit('message', message);
  }

  #handleWelcome(welcome: Welcome): void {
    this.#link.establish();
    this.#states = new StateDecoder();
    this.#mapParts = new MapAssembler();
    this.#predictor.reset();
    this.welcome = welcome;
    this.forget();
    this.applyWorld(welcome.world);
    if (this.#watch) this.#send({ type: 'watch', ...this.#watch });
    this.#ping();
    if (this.status === 'closed') return;
    this.status = 'live';
    this.problem = undefined;
    this.emit('welcome', welcome);
    this.emit('status', { status: this.status });
  }

  #handleState(state: State): void {
    this.applyState(state, this.#now());
    const step = this.#holding ? undefined : this.step;
    const correction = this.#predictor.reconcile(state.you, state.ack, step, this.shown);
    if (correction !== undefined) this.emit('correction', correction);
    this.emit('state', state);
  }

  #handleError(problem: Problem): void {
    this.#refusal = problem;
    this.emit('error', problem);
    // Before a welcome only the join can have been refused, and sending it again would not help.
    if (this.status !== 'live') this.#link.drop(problem, problem.status < 500);
  }

  #wentDown(cause: Problem | undefined, retryMs: number | undefined): void {
    // The server's own words say more than its close code.
    const problem = cause && this.#refusal?.status === cause.status ? this.#refusal : cause;
    this.status = retryMs === undefined ? 'closed' : this.welcome ? 'reconnecting' : 'connecting';
    this.problem = problem;
    if (this.status === 'closed') clearInterval(this.#holding);
    this.fallSilent();
    const unanswered = new Problem(
      0,
      'The link ended before the answer came; the request may have been carried out.',
    );
    for (const settle of this.#requests.values()) settle(unanswered);
    this.emit('status', { status: this.status, problem, retryMs });
  }
}
