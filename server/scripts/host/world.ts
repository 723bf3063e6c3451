import { performance } from 'node:perf_hooks';
import type { Person } from '../guest/protocol';
import { resetMeter } from './allowance';
import { Script } from './script';
import { finishesWithin, patience } from './watchdog';
import { type Definition, flush, type Request, sendAlive, sendDone, sendText } from './wire';

const MAX_SCRIPTS = 2000;
const SAVE_EVERY_MS = 250;
/** Scripts share one watchdog for this long, since setting one starts a thread. */
const SLICE_MS = 50;

/** All the scripts of one world. */
export class World {
  private readonly scripts = new Map<number, Script>();
  /** Watchdogs in a row that went off with no script to blame. */
  private stalls = 0;
  private savedAt = Number.NEGATIVE_INFINITY;
  private saveTimer?: NodeJS.Timeout;

  /** `later` runs a task between requests. */
  constructor(private readonly later: (task: () => Promise<void>) => void) {}

  async handle(request: Request): Promise<void> {
    switch (request.type) {
      case 'put':
        return this.put(request);
      case 'remove':
        return this.remove(request.slot);
      case 'place':
        return this.scripts.get(request.slot)?.place(request);
      case 'events':
        this.scripts.get(request.slot)?.events.push(...request.events);
        return;
      case 'tick':
        await this.tick(request.seconds, request.people);
        return this.answer();
      case 'sync':
        return this.answer();
    }
  }

  private tick(seconds: number, people?: Person[]): Promise<void> {
    return this.run([...this.scripts.values()], (script) => script.tick(seconds, people));
  }

  private remove(slot: number): void {
    this.scripts.get(slot)?.drop();
    this.scripts.delete(slot);
  }

  private async put(definition: Definition): Promise<void> {
    // The script that this one replaces may have changed its state since the server last heard.
    const previous = this.scripts.get(definition.slot);
    if (previous?.definition.id === definition.id) {
      if (previous.unsaved) await this.run([previous], (script) => script.saveState());
      const { state } = previous.definition;
      if (state !== null && state !== definition.state) {
        definition.state = state;
        sendText('state', definition, state);
      }
    }
    await this.start(definition);
    sendAlive();
  }

  private async start(definition: Definition): Promise<void> {
    this.remove(definition.slot);
    if (this.scripts.size >= MAX_SCRIPTS) {
      return sendText('stopped', definition, `A world may run ${MAX_SCRIPTS} scripts at once.`);
    }
    let script: Script;
    try {
      script = await Script.create(definition);
    } catch (error) {
      return sendText('stopped', definition, `The script could not be started: ${(error as Error).message}`);
    }
    this.scripts.set(definition.slot, script);
    await this.run([script], () => script.start());
  }

  private async answer(): Promise<void> {
    await this.saveWhenDue();
    let wantsPeople = false;
    for (const script of this.scripts.values()) wantsPeople ||= script.regions.any;
    sendDone(wantsPeople);
  }

  /** By the clock, so that the last change is saved even if no tick follows. */
  private async saveWhenDue(): Promise<void> {
    if (this.saveTimer) return;
    const unsaved = [...this.scripts.values()].filter((script) => script.unsaved);
    if (!unsaved.length) return;
    const wait = this.savedAt + SAVE_EVERY_MS - performance.now();
    if (wait <= 0) {
      this.savedAt = performance.now();
      return this.run(unsaved, (script) => script.saveState());
    }
    const save = async () => {
      this.saveTimer = undefined;
      await this.saveWhenDue();
      flush();
    };
    this.saveTimer = setTimeout(() => this.later(save), wait + 1);
  }

  private async run(scripts: Script[], work: (script: Script) => void): Promise<void> {
    for (let next = 0; next < scripts.length; ) {
      if (next) sendAlive();
      let current: Script | undefined;
      const finished = finishesWithin(patience(this.stalls), () => {
        resetMeter();
        const end = performance.now() + SLICE_MS;
        do {
          current = scripts[next++];
          work(current);
          current = undefined;
        } while (next < scripts.length && performance.now() < end);
      });
      if (!finished && current) await this.recover(current);
    }
    for (const script of scripts) {
      const { slot } = script.definition;
      if (script.stopped && this.scripts.get(slot) === script) this.scripts.delete(slot);
    }
  }

  private async recover(script: Script): Promise<void> {
    if (script.stopped || script.stopIfToBlame()) {
      this.stalls = 0;
      return;
    }
    this.stalls++;
    sendText(
      'warn',
      script.definition,
      'The server stalled, so the script starts again from its stored state.',
    );
    sendAlive();
    await this.start(script.sequel);
  }
}
