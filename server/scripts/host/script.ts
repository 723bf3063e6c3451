import {
  DT,
  type Entries,
  type Failure,
  NOW,
  type Person,
  POSE,
  type ScriptEvent,
  SHARED_COUNT,
  USES_STATE,
  WAKE,
} from '../guest/protocol';
import { Allowance, BURST_MS } from './allowance';
import { Console } from './console';
import { Engine, type Hooks, Thrown, type Value } from './engine';
import { Heap } from './heap';
import { explain, lineIn, MAX_STATE_KIB, REASONS, SCRIPT_FILE } from './reasons';
import { Regions } from './regions';
import { finishesWithin } from './watchdog';
import { type Definition, type Placement, sendMove, sendText } from './wire';

declare const GUEST_SOURCE: string;

/** Interrupts let pass while a stopped script is asked what went wrong. */
const INQUEST_POLLS = 20;
const INQUEST_MS = 1000;
const MAX_REPRIEVES = 50;
const ENTRY_NAMES = ['turn', 'settle', 'watch', 'state', 'describe', 'stack'] as const;

/** Thrown through QuickJS, to leave it at once. */
class Halt {
  constructor(readonly failure: Failure) {}
}

/** One object's running script. `start`, `tick` and `saveState` run its code, and need the watchdog. */
export class Script implements Hooks {
  readonly regions = new Regions();
  events: ScriptEvent[] = [];
  stopped = false;
  /** It has run since its state was last looked at. */
  unsaved = false;
  private readonly allowance = new Allowance();
  private readonly console: Console;
  private readonly entries: Record<keyof Entries, Value>;
  private readonly sharedAt: number;
  private view = new Float64Array();
  /** As the server last had it. */
  private readonly pose: Float64Array;
  private now = 0;
  private wake = 0;
  /** A limit that it has run into, while QuickJS unwinds. */
  private verdict?: Failure;
  private reprieves = 0;
  private inquestPolls?: number;

  static async create(definition: Definition): Promise<Script> {
    const heap = new Heap();
    return new Script(definition, heap, await Engine.create(heap));
  }

  private constructor(
    readonly definition: Definition,
    private readonly heap: Heap,
    private readonly engine: Engine,
  ) {
    const { id, name, state, position, rotation } = definition;
    this.console = new Console(definition);
    this.pose = Float64Array.of(...position, ...rotation);
    const [buffer, sharedAt] = engine.newBuffer(SHARED_COUNT * Float64Array.BYTES_PER_ELEMENT);
    this.sharedAt = sharedAt;
    const identity = engine.newText(JSON.stringify({ id, name, state, position, rotation }));
    const guest = engine.call(
      engine.evaluate(GUEST_SOURCE, 'footfall'),
      buffer,
      engine.newTeller(),
      identity,
    );
    const entries = ENTRY_NAMES.map((entry) => [entry, engine.member(guest, entry)]);
    this.entries = Object.fromEntries(entries);
    engine.hooks = this;
  }

  /** What it takes to start it afresh where it now stands. */
  get sequel(): Definition {
    const [x, y, z, ...turn] = this.pose;
    return { ...this.definition, position: [x, y, z], rotation: [turn[0], turn[1], turn[2], turn[3]] };
  }

  start(): void {
    const { engine, entries } = this;
    this.attempt(() => {
      const result = engine.evaluate(this.definition.source, SCRIPT_FILE);
      engine.free(engine.call(entries.watch, result));
      engine.free(result);
      engine.free(engine.call(entries.settle));
      this.finishTurn();
    });
  }

  place({ placing, position, rotation }: Placement): void {
    this.definition.placing = placing;
    this.pose.set([...position, ...rotation]);
    this.events.unshift({ type: 'place', position, rotation });
  }

  tick(seconds: number, people?: Person[]): void {
    this.now += seconds;
    this.allowance.earn(seconds);
    this.console.earn(seconds);
    if (people && this.regions.any) this.regions.update(people, this.pose, this.events);
    if (!this.events.length && !(this.wake <= this.now)) return;
    const { engine, entries, shared } = this;
    shared[NOW] = this.now;
    shared[DT] = seconds;
    this.attempt(() => {
      if (this.events.length) {
        const events = engine.newText(JSON.stringify(this.events.splice(0)));
        engine.free(engine.call(entries.turn, events));
        engine.free(events);
      } else engine.free(engine.call(entries.turn));
      this.finishTurn();
    });
  }

  saveState(): void {
    this.unsaved = false;
    this.attempt(() => {
      const json = this.engine.takeText(this.engine.call(this.entries.state));
      if (Buffer.byteLength(json) > MAX_STATE_KIB * 1024) throw new Halt({ text: REASONS.state, stack: '' });
      if (json === (this.definition.state ?? '{}')) return;
      sendText('state', this.definition, json);
      this.definition.state = json;
    });
  }

  /** The watchdog has ended its turn. Gives false if the machine was slow and the script is not to blame. */
  stopIfToBlame(): boolean {
    const text = this.limitReached();
    if (!text) return false;
    // The frames of the call that was ended are still in its memory.
    let stack = '';
    finishesWithin(INQUEST_MS, () => {
      stack = this.stackNow();
    });
    this.stop({ text, stack });
    return true;
  }

  drop(): void {
    this.stopped = true;
    this.heap.release();
  }

  shouldInterrupt(): boolean {
    if (this.inquestPolls !== undefined) {
      if (++this.inquestPolls < INQUEST_POLLS) return false;
      throw new Error('No answer');
    }
    // A promise turns even an interrupt into a rejection, and goes on.
    if (this.verdict) throw new Halt(this.verdict);
    const text = this.limitReached();
    if (!text) return false;
    const stack = this.stackNow();
    // Between a promise's callbacks none of the script's lines is on the stack.
    if (!lineIn(stack) && ++this.reprieves < MAX_REPRIEVES) return false;
    this.verdict = { text, stack };
    return true;
  }

  told(topic: string, text: string): void {
    if (topic === 'log' || topic === 'warn' || topic === 'error') this.console.write(topic, text);
    else if (topic === 'region') this.regions.add(text);
    else if (topic === 'region-gone') this.regions.remove(Number(text));
    else if (topic === 'failure')
      throw new Halt({ text: 'The script failed', stack: '', ...JSON.parse(text) });
  }

  /** Growing the memory detaches views of it. */
  private get shared(): Float64Array {
    if (!this.view.length) this.view = new Float64Array(this.heap.memory.buffer, this.sharedAt, SHARED_COUNT);
    return this.view;
  }

  private limitReached(): string | undefined {
    if (this.heap.exhausted) return REASONS[this.heap.exhausted];
    if (!this.allowance.overdrawn()) return undefined;
    return this.allowance.used > BURST_MS * 0.8 ? REASONS.endless : REASONS.greedy;
  }

  private finishTurn(): void {
    if (this.engine.runJobs()) this.engine.free(this.engine.call(this.entries.settle));
    const { shared, pose } = this;
    this.wake = shared[WAKE];
    this.unsaved = shared[USES_STATE] !== 0;
    let moved = false;
    for (let i = 0; i < pose.length; i++) {
      const value = shared[POSE + i];
      if (!Number.isFinite(value)) throw new Error('self.position and self.rotation must be finite');
      moved ||= value !== pose[i];
      pose[i] = value;
    }
    if (!(pose[3] || pose[4] || pose[5] || pose[6])) throw new Error('self.rotation must not be all zero');
    if (moved) sendMove(this.definition, this.definition.placing, pose);
  }

  private attempt(work: () => void): void {
    this.allowance.beginTurn();
    try {
      work();
      const text = this.limitReached();
      if (text) this.stop(this.verdict ?? { text, stack: '' });
    } catch (error) {
      const failure = this.failureOf(error);
      const limit = this.verdict?.text ?? (this.heap.exhausted && REASONS[this.heap.exhausted]);
      this.stop({ text: limit ?? failure.text, stack: `${failure.stack}\n${this.verdict?.stack}` });
    }
  }

  private failureOf(error: unknown): Failure {
    if (error instanceof Halt) return error.failure;
    if (!(error instanceof Thrown)) return { text: (error as Error).message, stack: this.stackNow() };
    const unknown: Failure = { text: 'The script threw something that cannot be shown', stack: '' };
    try {
      return { ...unknown, ...JSON.parse(this.inquire(this.entries.describe, error.value)) };
    } catch {
      return unknown;
    }
  }

  private stackNow(): string {
    return this.inquire(this.entries.stack);
  }

  /** Asks a script that may be in any condition. Gives '' if it cannot answer. */
  private inquire(entry: Value, ...values: Value[]): string {
    let answer = '';
    this.inquestPolls = 0;
    try {
      answer = this.engine.takeText(this.engine.call(entry, ...values));
    } catch {
      // The reason is given without its line.
    }
    this.inquestPolls = undefined;
    return answer;
  }

  private stop(failure: Failure): void {
    sendText('stopped', this.definition, explain(failure));
    this.drop();
  }
}
