// Runs inside QuickJS before each script, and gives it its globals. A script that tampers with any of this
// harms only itself: the host checks all that it is told.
import {
  DT,
  type Entries,
  type Failure,
  type Identity,
  type Level,
  MAX_LINE,
  NOW,
  POSE,
  type ScriptEvent,
  type Tell,
  USES_STATE,
  WAKE,
} from './protocol';
import { Rotation } from './rotations';
import { plain } from './show';
import { Timers } from './timers';
import { Triggers } from './triggers';
import { quat, refuse, vec3 } from './values';

// Named bare, so that those declared with `const` and `let` are found too.
type Handler = ((argument?: unknown) => unknown) | undefined;
declare const onTick: Handler;
declare const onUse: Handler;
declare const onContact: Handler;
declare const onPlace: Handler;

function describe(thrown: unknown): string {
  const failure: Failure =
    thrown instanceof Error
      ? { text: String(thrown).slice(0, MAX_LINE), stack: String(thrown.stack).slice(0, MAX_LINE) }
      : { text: `Uncaught ${plain(thrown).slice(0, MAX_LINE)}`, stack: '' };
  return JSON.stringify(failure);
}

function makeConsole(tell: Tell): Record<string, (...values: unknown[]) => void> {
  const writer =
    (level: Level) =>
    (...values: unknown[]) =>
      tell(level, values.map(plain).join(' ').slice(0, MAX_LINE).replaceAll('\0', '\ufffd'));
  const log = writer('log');
  return { log, info: log, debug: log, warn: writer('warn'), error: writer('error') };
}

export function boot(memory: ArrayBuffer, tell: Tell, identityJson: string): Entries {
  const shared = new Float64Array(memory);
  const identity: Identity = JSON.parse(identityJson);
  const timers = new Timers(shared);
  const triggers = new Triggers(tell);
  let { position, rotation } = identity;
  let state: unknown = JSON.parse(identity.state ?? '{}');

  // Assigning copies, so an array that the script read earlier keeps its values.
  const self = {
    id: identity.id,
    name: identity.name,
    get position() {
      return position;
    },
    set position(value) {
      position = vec3(value, 'self.position');
    },
    get rotation() {
      return rotation;
    },
    set rotation(value) {
      rotation = quat(value, 'self.rotation');
    },
    get state() {
      shared[USES_STATE] = 1;
      return state;
    },
    set state(value) {
      shared[USES_STATE] = 1;
      state = value;
    },
  };

  const setter =
    (repeats: boolean) =>
    (callback: () => unknown, milliseconds?: number, ...args: unknown[]) =>
      timers.set(repeats, callback, milliseconds, args);
  const clear = (id: number) => timers.clear(id);
  Object.assign(globalThis, {
    self,
    console: makeConsole(tell),
    setTimeout: setter(false),
    setInterval: setter(true),
    clearTimeout: clear,
    clearInterval: clear,
    trigger: triggers.add.bind(triggers),
    Rotation,
  });

  function watch(result: unknown): void {
    if (result instanceof Promise) result.catch((thrown) => tell('failure', describe(thrown)));
  }

  function dispatch(event: ScriptEvent): unknown {
    switch (event.type) {
      case 'place':
        ({ position, rotation } = event);
        return typeof onPlace === 'function' && onPlace();
      case 'use':
        return typeof onUse === 'function' && onUse(event.who);
      case 'contact':
        return typeof onContact === 'function' && onContact(event.contact);
      default:
        return triggers.cross(event.region, event.who, event.type === 'enter');
    }
  }

  function settle(): void {
    // Elements may have been changed in place.
    const p = vec3(position, 'self.position');
    const q = quat(rotation, 'self.rotation');
    shared[POSE] = p[0];
    shared[POSE + 1] = p[1];
    shared[POSE + 2] = p[2];
    shared[POSE + 3] = q[0];
    shared[POSE + 4] = q[1];
    shared[POSE + 5] = q[2];
    shared[POSE + 6] = q[3];
    shared[WAKE] = typeof onTick === 'function' ? 0 : timers.next;
  }

  function turn(events?: string): void {
    if (events) for (const event of JSON.parse(events)) watch(dispatch(event));
    if (timers.next <= shared[NOW]) timers.runDue(watch);
    if (typeof onTick === 'function') {
      const result = onTick(shared[DT]);
      if (result) watch(result);
    }
    settle();
  }

  function stateJson(): string {
    try {
      return JSON.stringify(state) ?? refuse('It', 'a JSON value', state);
    } catch (thrown) {
      throw new TypeError(
        `self.state cannot be stored: ${thrown instanceof Error ? thrown.message : thrown}`,
      );
    }
  }

  function stack(): string {
    // Interrupts come after a fixed count of calls. One more or less makes the next land elsewhere in a loop.
    if (Math.random() < 0.5) Math.abs(0);
    return String(new Error().stack).slice(0, MAX_LINE);
  }

  return { turn, settle, watch, state: stateJson, describe, stack };
}
