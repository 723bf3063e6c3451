import { type Signal, signal } from '@preact/signals';

/** Keys hold the page's folder, since one host may serve several servers under path prefixes. */
const PREFIX = `footfall:${location.pathname.replace(/[^/]*$/, '')}:`;

/** JSON in browser storage. Where storage is refused, values last until the page is closed. */
class Store {
  private readonly unsaved = new Map<string, unknown>();

  constructor(private readonly area: () => Storage) {}

  read<Value>(key: string): Value | undefined {
    if (this.unsaved.has(key)) return this.unsaved.get(key) as Value;
    try {
      return JSON.parse(this.area().getItem(PREFIX + key) ?? 'null') ?? undefined;
    } catch {
      return undefined;
    }
  }

  write(key: string, value: unknown): void {
    try {
      if (value === undefined) this.area().removeItem(PREFIX + key);
      else this.area().setItem(PREFIX + key, JSON.stringify(value));
    } catch {
      this.unsaved.set(key, value);
    }
  }
}

export const forBrowser = new Store(() => localStorage);
export const forTab = new Store(() => sessionStorage);

/** A signal that is remembered between visits. */
export function preference<Value>(key: string, initial: Value): Signal<Value> {
  const value = signal(forBrowser.read<Value>(key) ?? initial);
  value.subscribe((latest) => forBrowser.write(key, latest));
  return value;
}
