import type { WorldObject } from '../sdk';

interface Account {
  /** The versions that were made here. */
  own: number[];
  last?: WorldObject;
  /** Other people's edits from before it was deleted and brought back. */
  inherited: number;
}

const UNTOUCHED: Account = { own: [], inherited: 0 };

/** Which versions of each object are this person's own. An object that is brought back has a new id. */
export class Ledger {
  private readonly accounts = new Map<string, Account>();
  private readonly successors = new Map<string, string>();

  noteOwn(object: WorldObject): void {
    const { own, inherited } = this.accounts.get(object.id) ?? UNTOUCHED;
    this.accounts.set(object.id, { own: [...own, object.version], last: object, inherited });
  }

  noteSuccessor(old: WorldObject, object: WorldObject): void {
    this.successors.set(this.presentId(old.id), object.id);
    this.accounts.set(object.id, { own: [object.version], last: object, inherited: this.othersEdits(old) });
  }

  presentId(id: string): string {
    const next = this.successors.get(id);
    return next ? this.presentId(next) : id;
  }

  lastAnswer(id: string): WorldObject | undefined {
    return this.accounts.get(id)?.last;
  }

  /** Versions tell an edit from motion, which changes a pose and is nobody's work. */
  editedByOthers(seen: WorldObject, latest: WorldObject): boolean {
    return this.othersEdits(latest) > this.othersEdits(seen);
  }

  private othersEdits({ id, version }: WorldObject): number {
    const { own, inherited } = this.accounts.get(id) ?? UNTOUCHED;
    return inherited + version - own.filter((mine) => mine <= version).length;
  }
}
