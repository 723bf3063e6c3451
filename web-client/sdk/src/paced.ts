const SHORTEST_GAP_MS = 50;
/** Keeps a hold alive, and reaches those who joined since or were too far behind to be sent it. */
const REPEAT_MS = 2000;

/** Sends the latest of a run of messages, at most 20 a second, and repeats it until stopped. */
export class Paced<Message extends object> {
  /** Undefined once stopped. */
  latest: Message | undefined;
  readonly #send: (message: Message) => void;
  #sentAt = Number.NEGATIVE_INFINITY;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(send: (message: Message) => void) {
    this.#send = send;
  }

  set(message: Message): void {
    clearTimeout(this.#timer);
    this.latest = message;
    const wait = this.#sentAt + SHORTEST_GAP_MS - performance.now();
    if (wait > 0) this.#timer = setTimeout(() => this.#sendNow(message), wait);
    else this.#sendNow(message);
  }

  stop(): void {
    clearTimeout(this.#timer);
    this.latest = undefined;
  }

  #sendNow(message: Message): void {
    this.#sentAt = performance.now();
    this.#timer = setTimeout(() => this.#sendNow(message), REPEAT_MS);
    this.#send(message);
  }
}
