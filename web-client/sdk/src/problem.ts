/** A refusal or a failure. `message` is the server's `detail`, which names the cause and the mend. */
export class Problem extends Error {
  override readonly name = 'Problem';
  /** The HTTP status, or 0 when no answer came. */
  readonly status: number;

  constructor(status: number, detail: string, options?: { cause: unknown }) {
    super(detail, options);
    this.status = status;
  }

  get detail(): string {
    return this.message;
  }

  /** From an RFC 9457 document, or from whatever a proxy answered in its place. */
  static from(status: number, body: unknown): Problem {
    const detail = (body as { detail?: unknown } | null | undefined)?.detail;
    return new Problem(
      status,
      typeof detail === 'string' ? detail : `The server answered with status ${status}.`,
    );
  }
}
