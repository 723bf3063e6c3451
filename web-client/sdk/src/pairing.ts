/** A phone as a page's touch pad. It is given no token, only a code that works once. */
import { streamUrl } from './address.js';
import { Emitter } from './emitter.js';
import { Link, type LinkOptions } from './link.js';
import type { Problem } from './problem.js';
import type { Session } from './session.js';

/** A finger on the pad. `u`, `v` and `depth` run from 0 to 1. */
export interface Steering {
  u: number;
  v: number;
  depth: number;
  buttons: number;
}

/** 128 random bits, as hexadecimal digits. */
export async function newPairingSecret(): Promise<string> {
  // Node 18 has no global `crypto`. Named through a variable, so that bundlers leave it alone.
  const name = 'node:crypto';
  const source: Pick<Crypto, 'getRandomValues'> = globalThis.crypto ?? (await import(name)).webcrypto;
  return Array.from(source.getRandomValues(new Uint8Array(16)), (byte) =>
    byte.toString(16).padStart(2, '0'),
  ).join('');
}

export interface PairingEvents {
  /** The server is waiting for a phone. `origin` is its public address. */
  waiting: { origin: string };
  connected: boolean;
  steer: Steering;
}

type PairingMessage =
  | { type: 'pairing'; origin: string }
  | { type: 'phone'; connected: boolean; key?: string }
  | ({ type: 'steer' } & Steering);

/** The page's end. It outlasts reconnections, and the same phone can come back. */
export class Pairing extends Emitter<PairingEvents> {
  readonly #session: Session;
  readonly #listening: (() => void)[];
  #code: string;

  constructor(session: Session, code: string) {
    super();
    this.#session = session;
    this.#code = code;
    const offer = () => session.send({ type: 'pair', code: this.#code });
    offer();
    this.#listening = [
      session.on('welcome', offer),
      session.on('status', ({ status }) => status !== 'live' && this.emit('connected', false)),
      session.on('message', (message) => this.#hear(message as PairingMessage)),
    ];
  }

  /** What a phone must show: the first code, and once one has paired, that phone's key. */
  get code(): string {
    return this.#code;
  }

  buzz(strength: number): void {
    this.#session.send({ type: 'buzz', strength });
  }

  close(): void {
    for (const stop of this.#listening) stop();
    this.#session.send({ type: 'pair', code: null });
  }

  #hear(message: PairingMessage): void {
    if (message.type === 'pairing') this.emit('waiting', message);
    if (message.type === 'steer') this.emit('steer', message);
    if (message.type !== 'phone') return;
    this.#code = message.key ?? this.#code;
    this.emit('connected', message.connected);
  }
}

export interface RemoteOptions extends LinkOptions {
  base: URL;
  world: string;
  code: string;
  /** The phone's own secret, which brings it back once the code is spent. */
  key: string;
}

export interface RemoteEvents {
  /** With the name of the person whose page it steers. */
  paired: string;
  /** It is `final` if the page has gone, or the code is not known. */
  down: { problem: Problem; final: boolean };
  buzz: number;
}

/** The phone's end. */
export class Remote extends Emitter<RemoteEvents> {
  readonly #link: Link;
  #paired = false;

  constructor(options: RemoteOptions) {
    super();
    const { base, world, code, key } = options;
    const ask = () => this.#link.send(JSON.stringify({ type: 'remote', code, key }));
    this.#link = new Link(streamUrl(base, world), [], options, {
      open: ask,
      beat: ask,
      message: (data) => {
        const message = JSON.parse(String(data));
        if (message.type === 'buzz') this.emit('buzz', message.strength);
        if (message.type !== 'paired' || this.#paired) return;
        this.#paired = true;
        this.#link.establish();
        this.emit('paired', message.name);
      },
      down: (problem, retryMs) => {
        this.#paired = false;
        this.emit('down', { problem, final: retryMs === undefined });
      },
    });
  }

  steer(steering: Steering): void {
    if (this.#paired) this.#link.send(JSON.stringify({ type: 'remote', steer: steering }));
  }

  close(): void {
    this.#link.close();
  }
}
