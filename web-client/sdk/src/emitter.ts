type Listener<Value> = (value: Value) => void;

/** Events with one typed value each. */
export class Emitter<Events> {
  #listeners: { [Name in keyof Events]?: Listener<Events[Name]>[] } = {};

  /** Returns a function that stops listening. */
  on<Name extends keyof Events>(name: Name, listener: Listener<Events[Name]>): () => void {
    this.#listeners[name] = [...(this.#listeners[name] ?? []), listener];
    return () => {
      this.#listeners[name] = this.#listeners[name]?.filter((other) => other !== listener) ?? [];
    };
  }

  protected emit<Name extends keyof Events>(name: Name, value: Events[Name]): void {
    for (const listener of this.#listeners[name] ?? []) {
      try {
        listener(value);
      } catch (error) {
        // Frames are deltas: one left half applied would spoil all that follow.
        queueMicrotask(() => {
          throw error;
        });
      }
    }
  }
}
