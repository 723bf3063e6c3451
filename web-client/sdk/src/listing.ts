import type { CallOptions, Query } from './http.js';
import type { Page } from './types.js';

/** A way to the JSON routes: HTTP, or a session's socket. */
export interface Caller {
  json<Answer>(method: string, path: string, options?: CallOptions): Promise<Answer>;
}

/** A paged list. Iterate over it with `for await`, or take `all()` or one `page()`. */
export class Listing<Item> implements AsyncIterable<Item> {
  readonly #caller: Caller;
  readonly #path: string;
  readonly #query: Query;

  constructor(caller: Caller, path: string, query: Query = {}) {
    this.#caller = caller;
    this.#path = path;
    this.#query = query;
  }

  page(paging: { limit?: number; cursor?: string | undefined } = {}): Promise<Page<Item>> {
    return this.#caller.json('GET', this.#path, { query: { ...this.#query, ...paging } });
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Item> {
    let cursor: string | undefined;
    do {
      const page = await this.page({ limit: 1000, cursor });
      yield* page.items;
      cursor = page.next ?? undefined;
    } while (cursor !== undefined);
  }

  async all(): Promise<Item[]> {
    const items: Item[] = [];
    for await (const item of this) items.push(item);
    return items;
  }
}
