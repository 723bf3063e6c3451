import { Problem } from './problem.js';

export type Query = Record<string, string | number | boolean | undefined>;
export type FileBytes = Blob | ArrayBuffer | Uint8Array;

export interface CallOptions {
  query?: Query;
  body?: unknown;
  /** An object's `version`: the edit is refused with 412 if it has changed since. */
  ifVersion?: number | undefined;
  signal?: AbortSignal | undefined;
}

export interface Progress {
  /** In bytes. Once an upload's `done` reaches `total`, the server is importing. */
  onProgress?: ((done: number, total: number) => void) | undefined;
  signal?: AbortSignal | undefined;
}

/** Authorised requests under one server's /api/v1. Every failure but an abort is a `Problem`. */
export class Http {
  readonly #base: URL;
  readonly #authorization: string;

  constructor(base: URL, token: string) {
    this.#base = base;
    this.#authorization = `Bearer ${token}`;
  }

  async json<Answer>(method: string, path: string, options: CallOptions = {}): Promise<Answer> {
    const response = await this.call(method, path, options);
    return readAnswer(response.status, await response.text()) as Answer;
  }

  call(
    method: string,
    path: string,
    { query, body, ifVersion, signal }: CallOptions = {},
  ): Promise<Response> {
    const headers: Record<string, string> = {};
    if (body !== undefined) headers['content-type'] = 'application/json';
    if (ifVersion !== undefined) headers['if-match'] = `"${ifVersion}"`;
    const text = body === undefined ? null : JSON.stringify(body);
    return this.#fetch(this.#url(path, query), headers, { method, body: text, signal: signal ?? null });
  }

  async upload<Answer>(path: string, query: Query, bytes: FileBytes, progress: Progress): Promise<Answer> {
    const file = bytes instanceof Blob ? bytes : new Blob([bytes as ArrayBuffer]);
    const url = this.#url(path, query);
    // Browsers stream request bodies only over HTTP/2, so there fetch cannot tell progress.
    if (typeof XMLHttpRequest !== 'undefined')
      return (await this.#uploadInBrowser(url, file, progress)) as Answer;
    const headers = { 'content-type': 'application/octet-stream', 'content-length': String(file.size) };
    const init = {
      method: 'POST',
      body: inChunks(file, progress),
      duplex: 'half',
      signal: progress.signal ?? null,
    };
    const response = await this.#fetch(url, headers, init);
    return readAnswer(response.status, await response.text()) as Answer;
  }

  async download(path: string, { onProgress, signal }: Progress): Promise<Blob> {
    const response = await this.call('GET', path, { signal });
    const total = Number(response.headers.get('content-length'));
    let done = 0;
    const counter = new TransformStream<Uint8Array, Uint8Array>({
      transform(chunk, controller) {
        done += chunk.length;
        // A proxy that compresses leaves the length out, or gives a smaller one.
        onProgress?.(done, Math.max(done, total));
        controller.enqueue(chunk);
      },
    });
    return new Response(response.body?.pipeThrough(counter)).blob().catch((cause) => {
      throw signal?.aborted ? cause : this.#unreachable(cause);
    });
  }

  #url(path: string, query: Query = {}): URL {
    return new URL(`api/v1${withQuery(path, query)}`, this.#base);
  }

  async #fetch(url: URL, headers: Record<string, string>, init: RequestInit): Promise<Response> {
    let response: Response;
    try {
      response = await fetch(url, { ...init, headers: { ...headers, authorization: this.#authorization } });
    } catch (cause) {
      throw init.signal?.aborted ? cause : this.#unreachable(cause);
    }
    if (!response.ok) readAnswer(response.status, await response.text());
    return response;
  }

  async #uploadInBrowser(url: URL, file: Blob, { onProgress, signal }: Progress): Promise<unknown> {
    signal?.throwIfAborted();
    const request = new XMLHttpRequest();
    const abort = () => request.abort();
    request.open('POST', url);
    request.setRequestHeader('authorization', this.#authorization);
    request.setRequestHeader('content-type', 'application/octet-stream');
    request.upload.onprogress = (event) => onProgress?.(event.loaded, file.size);
    signal?.addEventListener('abort', abort);
    await new Promise((resolve) => {
      request.onloadend = resolve;
      request.send(file);
    });
    signal?.removeEventListener('abort', abort);
    signal?.throwIfAborted();
    if (request.status === 0) throw this.#unreachable(undefined);
    return readAnswer(request.status, request.responseText);
  }

  #unreachable(cause: unknown): Problem {
    return new Problem(0, `No answer from ${this.#base.href}. Check that the server is running.`, { cause });
  }
}

export function withQuery(path: string, query: Query = {}): string {
  const pairs = Object.entries(query).flatMap(([key, value]) =>
    value === undefined ? [] : `${key}=${encodeURIComponent(value)}`,
  );
  return pairs.length > 0 ? `${path}${path.includes('?') ? '&' : '?'}${pairs.join('&')}` : path;
}

function readAnswer(status: number, text: string): unknown {
  let body: unknown;
  try {
    body = text ? JSON.parse(text) : undefined;
  } catch {
    if (status < 300)
      throw new Problem(status, 'The answer is not JSON. Check that this is a Footfall server.');
  }
  if (status >= 300) throw Problem.from(status, body);
  return body;
}

function inChunks(file: Blob, { onProgress }: Progress): ReadableStream<Uint8Array> {
  const chunkBytes = 256 * 1024;
  let sent = 0;
  return new ReadableStream({
    async pull(controller) {
      if (sent === file.size) return controller.close();
      const chunk = new Uint8Array(await file.slice(sent, sent + chunkBytes).arrayBuffer());
      controller.enqueue(chunk);
      sent += chunk.length;
      onProgress?.(sent, file.size);
    },
  });
}
