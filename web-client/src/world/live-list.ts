import { signal } from '@preact/signals';
import { messageOf } from '../base/text';
import type { Collection, CollectionName, Item } from '../sdk';
import type { Visit } from './visit';

/** One of the world's collections, oldest first, kept up to date across reconnections. */
export class LiveList<Name extends CollectionName> {
  readonly items = signal<readonly Item<Name>[]>([]);
  readonly error = signal<string | undefined>(undefined);
  /** What has changed since the list was asked for, which its answer may not show. */
  private meanwhile: Map<string, Item<Name> | null> | undefined;

  constructor(
    private readonly visit: Visit,
    private readonly name: Name,
  ) {
    visit.connection.on('welcome', () => this.load());
    visit.connection.on('item', ({ collection, id, item }) => {
      if (collection !== name) return;
      this.meanwhile?.set(id, item as Item<Name> | null);
      this.items.value = changed(this.items.peek(), id, item as Item<Name> | null);
    });
  }

  /** For writing: over the socket, so that an item bears your name. */
  get api(): Collection<Name> {
    return this.visit.connection.session.items[this.name];
  }

  find(id: string | undefined): Item<Name> | undefined {
    return this.items.value.find((item) => item.id === id);
  }

  private async load(): Promise<void> {
    const meanwhile = new Map<string, Item<Name> | null>();
    this.meanwhile = meanwhile;
    try {
      let items: readonly Item<Name>[] = await this.visit.client.items[this.name].list().all();
      if (this.meanwhile !== meanwhile) return;
      for (const [id, item] of meanwhile) items = changed(items, id, item);
      this.items.value = items;
      this.error.value = undefined;
    } catch (error) {
      this.error.value = messageOf(error);
    } finally {
      if (this.meanwhile === meanwhile) this.meanwhile = undefined;
    }
  }
}

function changed<Each extends { id: string }>(items: readonly Each[], id: string, item: Each | null): Each[] {
  if (!item) return items.filter((other) => other.id !== id);
  if (!items.some((other) => other.id === id)) return [...items, item];
  return items.map((other) => (other.id === id ? item : other));
}
