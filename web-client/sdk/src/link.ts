/** A WebSocket that notices its own death and comes back. It knows nothing of worlds. */
import { Problem } from './problem.js';

/** What is used of a WebSocket: browsers and the `ws` package both have it. */
export interface Socket {
  binaryType: string;
  onopen: ((event: never) => void) | null;
  onmessage: ((event: never) => void) | null;
  onclose: ((event: never) => void) | null;
  onerror: ((event: never) => void) | null;
  send(data: string | Uint8Array): void;
  close(code?: number): void;
  terminate?(): void;
}

export type SocketClass = new (url: string, protocols: string[]) => Socket;

export interface LinkOptions {
  /** By default the global one, or else the `ws` package. */
  WebSocket?: SocketClass | undefined;
  /** Between pings; 2000. Four in a row with nothing heard end the link. */
  heartbeatMs?: number | undefined;
  /** True by default. */
  reconnect?: boolean | undefined;
}

export interface LinkListener {
  open(): void;
  message(data: string | Uint8Array): void;
  beat(): void;
  /** `retryMs` is undefined when the link has ended for good. */
  down(problem: Problem, retryMs: number | undefined): void;
}

const SILENT_BEATS = 4;
const SILENT_BEATS_JOINING = 15;
const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 5000;

const REFUSALS: Record<number, string> = {
  4400: 'The server heard no join in time.',
  4401: 'The token is not known. Ask for a new link.',
  4403: 'You have been removed, or the invite is revoked or expired. Ask for a new link.',
  4404: 'The world does not exist, or has been deleted.',
  4409: 'This avatar has been resumed somewhere else.',
  4429: 'The world is full, or too many messages were sent.',
};

async function defaultSocketClass(): Promise<SocketClass> {
  if (typeof WebSocket !== 'undefined') return WebSocket as unknown as SocketClass;
  // Named through a variable, so that bundlers for the browser leave it alone.
  const name = 'ws';
  return (await import(name)).default;
}

export class Link {
  readonly #url: string;
  readonly #protocols: string[];
  readonly #options: LinkOptions;
  readonly #listener: LinkListener;
  #socket: Socket | undefined;
  #open = false;
  #established = false;
  #ended = false;
  #failures = 0;
  #silentBeats = 0;
  #heartbeat: ReturnType<typeof setInterval> | undefined;
  #retry: ReturnType<typeof setTimeout> | undefined;

  constructor(url: string, protocols: string[], options: LinkOptions, listener: LinkListener) {
    this.#url = url;
    this.#protocols = protocols;
    this.#options = options;
    this.#listener = listener;
    this.#dial();
  }

  /** Dropped while the link is down. */
  send(data: string | Uint8Array): void {
    if (this.#open) this.#socket?.send(data);
  }

  /** The server has accepted us: pings begin, and the backoff starts over. */
  establish(): void {
    this.#established = true;
    this.#failures = 0;
  }

  /** Cuts short the wait before the next attempt. */
  retryNow(): void {
    if (this.#retry !== undefined) this.#dial();
  }

  /** Gives up this socket and, if that is allowed, dials again. */
  drop(problem: Problem, final = false): void {
    if (this.#ended) return;
    this.#hangUp(true);
    if (final || this.#options.reconnect === false) {
      this.#ended = true;
      this.#listener.down(problem, undefined);
      return;
    }
    // Spread at random, so that a restarted server is not met by everyone at once.
    const wait =
      Math.min(LONGEST_RETRY_MS, FIRST_RETRY_MS * 2 ** this.#failures++) * (0.5 + Math.random() / 2);
    this.#retry = setTimeout(() => this.#dial(), wait);
    this.#listener.down(problem, wait);
  }

  close(): void {
    this.#ended = true;
    this.#hangUp(false);
  }

  #dial(): void {
    this.#hangUp(true);
    Promise.resolve(this.#options.WebSocket ?? defaultSocketClass())
      .then((Class) => {
        if (!this.#ended) this.#attach(new Class(this.#url, this.#protocols));
      })
      .catch((cause) => this.drop(new Problem(0, `Cannot open a WebSocket: ${cause}`, { cause }), true));
  }

  #attach(socket: Socket): void {
    this.#socket = socket;
    this.#silentBeats = 0;
    this.#heartbeat = setInterval(() => this.#beat(), this.#options.heartbeatMs ?? 2000);
    socket.binaryType = 'arraybuffer';
    // A close follows every error, and `ws` throws one that nobody hears.
    socket.onerror = () => undefined;
    socket.onopen = () => {
      this.#open = true;
      this.#listener.open();
    };
    socket.onmessage = ({ data }: { data: string | ArrayBuffer }) => {
      this.#silentBeats = 0;
      this.#listener.message(typeof data === 'string' ? data : new Uint8Array(data));
    };
    socket.onclose = ({ code, reason }: { code: number; reason: string }) => {
      const refused = code >= 4400 && code < 4500;
      const lost = this.#open ? 'The connection was lost.' : `No answer from ${this.#url}.`;
      const detail = refused ? (REFUSALS[code] ?? reason) : code === 1001 ? 'The server is stopping.' : lost;
      this.drop(new Problem(refused ? code - 4000 : 0, detail), refused);
    };
  }

  /** Counts beats, not time: a throttled or frozen tab has few beats, and so takes no live link for dead. */
  #beat(): void {
    if (++this.#silentBeats > (this.#established ? SILENT_BEATS : SILENT_BEATS_JOINING)) {
      this.drop(new Problem(0, 'The server has stopped answering.'));
    } else if (this.#established) {
      this.#listener.beat();
    }
  }

  #hangUp(abruptly: boolean): void {
    clearInterval(this.#heartbeat);
    clearTimeout(this.#retry);
    const socket = this.#socket;
    this.#socket = undefined;
    this.#retry = undefined;
    this.#open = false;
    this.#established = false;
    if (!socket) return;
    socket.onopen = null;
    socket.onmessage = null;
    socket.onclose = null;
    if (abruptly && socket.terminate) socket.terminate();
    else socket.close(1000);
  }
}
