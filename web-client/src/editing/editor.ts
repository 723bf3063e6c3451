import { type Signal, signal } from '@preact/signals';
import { messageOf } from '../base/text';
import type { NewObject, ObjectChange, Problem, WorldObject } from '../sdk';
import { Ledger } from './ledger';
import {
  changeFor,
  clashes,
  definitionOf,
  differing,
  type Fields,
  fieldsIn,
  fieldsOf,
  only,
  pathsToRestore,
} from './merge';
import { withPins } from './pins';

/** The world's objects, as the editor needs them. Writes fail with 412 unless `version` is the present one. */
export interface Store {
  /** As last heard, which may be behind. */
  known(id: string): WorldObject | undefined;
  read(id: string): Promise<WorldObject>;
  create(definition: NewObject): Promise<WorldObject>;
  update(id: string, change: ObjectChange, version: number): Promise<WorldObject>;
  remove(id: string, version: number): Promise<unknown>;
}

/** Someone else got there first: they `changed` these paths, `deleted` the object, or `edited` one to be deleted. */
export interface Conflict {
  kind: 'changed' | 'deleted' | 'edited';
  object: WorldObject;
  paths: string[];
  mine: Fields;
  /** Set if the edit is an undo or a redo. */
  retracing: boolean;
}

/** One thing to do to an object, which was last `seen` so. Doing it gives the step that takes it back. */
interface Step {
  kind: 'create' | 'update' | 'remove';
  label: string;
  seen: WorldObject;
  fields: Fields;
}
type Outcome = Step | 'declined' | 'needless';

const MOST_STEPS = 200;
const MOST_TRIES = 8;

const statusOf = (error: unknown): number | undefined => (error as Partial<Problem>).status;

/** One person's edits: made in order, merged with other people's, and kept for undo. */
export class Editor {
  readonly undoable = signal<Step[]>([]);
  readonly redoable = signal<Step[]>([]);
  /** Edits wait while this is set. `answer(true)` goes ahead over the other person's change. */
  readonly conflict = signal<(Conflict & { answer(goAhead: boolean): void }) | undefined>(undefined);
  readonly notice = signal<{ text: string; failed?: boolean; undoable?: boolean } | undefined>(undefined);
  /** Called with each object that an edit, an undo or a redo has made. */
  onCreated: (object: WorldObject) => void = () => {};
  onRemoved: (object: WorldObject) => void = () => {};
  private queue: Promise<unknown> = Promise.resolve();
  private readonly ledger = new Ledger();

  constructor(private readonly store: Store) {}

  /** `seen` is the object as it was when the person began. Resolves with whether the change is now stored. */
  update(seen: WorldObject, change: ObjectChange, label: string): Promise<boolean> {
    return this.begin({ kind: 'update', label, seen, fields: fieldsIn(withPins(seen, change), seen) });
  }

  /** As `update`, but whole and for good: for a new model, whose predecessor is about to be deleted. */
  replace(seen: WorldObject, change: Partial<WorldObject>): Promise<boolean> {
    const fields = only(
      fieldsOf({ ...seen, ...change }),
      Object.keys(fieldsOf(seen)).filter((path) => path.split('.')[0] in change),
    );
    return this.inTurn(
      async () =>
        (await this.perform({ kind: 'update', label: 'import', seen, fields }, false)) !== 'declined',
    );
  }

  remove(seen: WorldObject): Promise<boolean> {
    return this.begin({ kind: 'remove', label: 'delete', seen, fields: {} });
  }

  create(definition: NewObject, label: string): Promise<boolean> {
    return this.inTurn(async () => {
      const object = await this.store.create(this.relinked(definition));
      this.adopt(object, label);
      this.onCreated(object);
      return true;
    });
  }

  /** Brings back an object that someone else has deleted. */
  restore(seen: WorldObject): Promise<boolean> {
    return this.begin({ kind: 'create', label: 'bring back', seen, fields: {} });
  }

  /** Makes an object that was created elsewhere in this page undoable. */
  adopt(object: WorldObject, label: string): void {
    this.ledger.noteOwn(object);
    this.record({ kind: 'remove', label, seen: object, fields: {} });
  }

  undo(): Promise<boolean> {
    return this.retrace(this.undoable, this.redoable, 'Undone');
  }

  redo(): Promise<boolean> {
    return this.retrace(this.redoable, this.undoable, 'Redone');
  }

  fail(error: unknown): false {
    this.notice.value = { text: messageOf(error), failed: true };
    return false;
  }

  /** An answer can be ahead of the stream. At the same version, the stream has the later pose. */
  newest(id: string): WorldObject | undefined {
    const present = this.ledger.presentId(id);
    const [heard, answered] = [this.store.known(present), this.ledger.lastAnswer(present)];
    return answered && answered.version > (heard?.version ?? 0) ? answered : heard;
  }

  private inTurn(work: () => Promise<boolean>): Promise<boolean> {
    const turn = this.queue.then(work).catch((error) => this.fail(error));
    this.queue = turn;
    return turn;
  }

  private begin(step: Step): Promise<boolean> {
    this.notice.value = undefined;
    return this.inTurn(async () => {
      const back = await this.perform(step, false);
      if (typeof back === 'object') this.record(back);
      return back !== 'declined';
    });
  }

  private record(step: Step): void {
    this.undoable.value = [...this.undoable.value, step].slice(-MOST_STEPS);
    this.redoable.value = [];
  }

  private retrace(from: Signal<Step[]>, to: Signal<Step[]>, verb: string): Promise<boolean> {
    return this.inTurn(async () => {
      const step = from.value.at(-1);
      if (!step) return false;
      const pass = (): void => {
        from.value = from.value.filter((other) => other !== step);
      };
      const back = await this.perform(step, true).catch((error) => {
        // A step that the server will never take must not bar those before it.
        if (statusOf(error) === 422) pass();
        throw error;
      });
      pass();
      if (typeof back === 'object') to.value = [...to.value, back];
      this.notice.value = { text: `${back === 'declined' ? 'Skipped' : verb}: ${step.label}` };
      return back !== 'declined';
    });
  }

  private async perform(step: Step, retracing: boolean): Promise<Outcome> {
    if (step.kind === 'create') return this.bringBack(step);
    const id = this.ledger.presentId(step.seen.id);
    let latest = this.newest(id);
    for (let tries = 1; ; tries++) {
      try {
        latest ??= await this.store.read(id);
        return await (step.kind === 'update'
          ? this.tryUpdate(step, latest, retracing)
          : this.tryRemove(step, latest, retracing));
      } catch (error) {
        if (statusOf(error) === 404) break;
        if (statusOf(error) !== 412 || tries === MOST_TRIES) throw error;
        latest = undefined;
      }
    }
    if (step.kind === 'remove') return 'needless';
    const object = latest ?? step.seen;
    const wanted = await this.ask({ kind: 'deleted', object, paths: [], mine: step.fields, retracing });
    return wanted ? this.bringBack({ ...step, seen: object }) : 'declined';
  }

  private async tryUpdate(step: Step, latest: WorldObject, retracing: boolean): Promise<Outcome> {
    const { label, seen, fields: mine } = step;
    const present = fieldsOf(latest);
    // Giving a script restarts it, even if its text is the same.
    if (differing(mine, present).length === 0 && !mine.script) return 'needless';
    const paths = this.ledger.editedByOthers(seen, latest) ? clashes(fieldsOf(seen), mine, present) : [];
    if (paths.length > 0 && !(await this.ask({ kind: 'changed', object: latest, paths, mine, retracing })))
      return 'declined';
    const after = await this.store.update(latest.id, this.relinked(changeFor(mine, latest)), latest.version);
    this.ledger.noteOwn(after);
    const fields = only(present, pathsToRestore(latest, after, mine));
    return Object.keys(fields).length > 0 ? { kind: 'update', label, seen: after, fields } : 'needless';
  }

  private async tryRemove({ label, seen }: Step, latest: WorldObject, retracing: boolean): Promise<Outcome> {
    const paths = this.ledger.editedByOthers(seen, latest) ? differing(fieldsOf(latest), fieldsOf(seen)) : [];
    if (paths.length > 0 && !(await this.ask({ kind: 'edited', object: latest, paths, mine: {}, retracing })))
      return 'declined';
    await this.store.remove(latest.id, latest.version);
    this.onRemoved(latest);
    return { kind: 'create', label, seen: latest, fields: {} };
  }

  private async bringBack({ label, seen, fields }: Step): Promise<Step> {
    const object = await this.store.create(this.relinked(definitionOf(seen, fields)));
    this.ledger.noteSuccessor(seen, object);
    this.onCreated(object);
    return { kind: 'remove', label, seen: object, fields: {} };
  }

  /** Points a joint at what its partner has become, or at the world if that is gone. */
  private relinked<Change extends ObjectChange>(change: Change): Change {
    if (!change.joint?.to) return change;
    const to = this.ledger.presentId(change.joint.to);
    const exists = this.store.known(to) || to !== change.joint.to;
    return { ...change, joint: { ...change.joint, to: exists ? to : null } };
  }

  private ask(conflict: Conflict): Promise<boolean> {
    return new Promise((resolve) => {
      const answer = (goAhead: boolean): void => {
        this.conflict.value = undefined;
        resolve(goAhead);
      };
      this.conflict.value = { ...conflict, answer };
    });
  }
}
