/** What people leave in a world: notes, viewpoints, tours, chat and poses. */
import { type Caller, Listing } from './listing.js';
import type { PatientPose, Vec3 } from './types.js';

export interface Stamp {
  id: string;
  version: number;
  time: string;
  /** The avatar's id; null over HTTP. */
  who: string | null;
  /** The avatar's name; "API" over HTTP. */
  author: string;
}

export interface ItemFields {
  notes: { text: string; position: Vec3; resolved?: boolean };
  /** `position` is the eye's. */
  viewpoints: { name: string; position: Vec3; yaw: number; pitch: number };
  /** `stops` are viewpoints' ids, which may since have been deleted. `seconds` is how long to linger. */
  tours: { name: string; stops: string[]; seconds?: number };
  chat: { text: string };
  /** `asset` is the patient that it was made for. */
  poses: { name: string; pose: PatientPose; asset?: string };
}

export type CollectionName = keyof ItemFields;
export type Item<Name extends CollectionName> = Stamp & ItemFields[Name];
export type Note = Item<'notes'>;
export type Viewpoint = Item<'viewpoints'>;
export type Tour = Item<'tours'>;
export type SavedPose = Item<'poses'>;
export type ChatLine = Item<'chat'>;

/** `item` is null once deleted. */
export type ItemNews = {
  [Name in CollectionName]: { collection: Name; id: string; item: Item<Name> | null };
}[CollectionName];

export class Collection<Name extends CollectionName> {
  readonly #caller: Caller;
  readonly #path: string;

  constructor(caller: Caller, worldPath: string, name: Name) {
    this.#caller = caller;
    this.#path = `${worldPath}/${name}`;
  }

  /** Oldest first. */
  list(): Listing<Item<Name>> {
    return new Listing(this.#caller, this.#path);
  }

  add(fields: ItemFields[Name]): Promise<Item<Name>> {
    return this.#caller.json('POST', this.#path, { body: fields });
  }

  get(id: string): Promise<Item<Name>> {
    return this.#caller.json('GET', this.#item(id));
  }

  /** With `ifVersion`, fails with 412 if someone else has changed the item since. */
  update(id: string, change: Partial<ItemFields[Name]>, ifVersion?: number): Promise<Item<Name>> {
    return this.#caller.json('PATCH', this.#item(id), { body: change, ifVersion });
  }

  async delete(id: string, ifVersion?: number): Promise<void> {
    await this.#caller.json('DELETE', this.#item(id), { ifVersion });
  }

  #item(id: string): string {
    return `${this.#path}/${encodeURIComponent(id)}`;
  }
}

export type Collections = { readonly [Name in CollectionName]: Collection<Name> };

export function collectionsOf(caller: Caller, worldPath: string): Collections {
  return {
    notes: new Collection(caller, worldPath, 'notes'),
    viewpoints: new Collection(caller, worldPath, 'viewpoints'),
    tours: new Collection(caller, worldPath, 'tours'),
    chat: new Collection(caller, worldPath, 'chat'),
    poses: new Collection(caller, worldPath, 'poses'),
  };
}
