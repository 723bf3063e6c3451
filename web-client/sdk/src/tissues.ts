/** Follows the deformation of a world's soft objects, as docs/tissue.md specifies its stream. */
import { Emitter } from './emitter.js';
import { Reader } from './reader.js';
import type { WorldClient } from './rest.js';
import type { Session } from './session.js';
import { TISSUE_CHANNELS, Tissue, type TissueLayout } from './tissue.js';
import type { Vec3 } from './types.js';

export { Embedded, Tissue, type TissueLayout } from './tissue.js';

const TISSUE_FRAME = 7;
const RETRY_MS = 2000;

export interface TissueEvents {
  /** At first sight, and at each frame: up to twenty a second, and none while it is at rest. */
  change: Tissue;
  /** Its object is gone or no longer soft, or it is about to be replaced by a new `Tissue`. */
  gone: string;
}

/** The answer of `GET W/objects/{id}/tissue`. */
export interface TissueState {
  asleep: boolean;
  resets: number;
  volume: number;
  rest_volume: number;
  centre: Vec3;
  load: number;
  active_tetrahedra: number;
  levels: {
    tetrahedra: number;
    spacing: number;
    active_tetrahedra: number;
    active_points: number;
    ghost_points: number;
    time_step: number;
  }[];
}

interface Frame {
  whole: boolean;
  object: string;
  layout: number;
  points: number;
  changes: number[];
}

/** Frames are summed from the first, while the layout is still on its way. */
interface Feed {
  layout: number;
  differences: Int32Array;
  tissue?: Tissue;
}

function readFrame(bytes: Uint8Array): Frame {
  const reader = new Reader(bytes.subarray(1));
  const frame: Frame = {
    whole: reader.u8() === 1,
    object: reader.text(),
    layout: reader.varint(),
    points: reader.varint(),
    changes: [],
  };
  while (reader.remaining > 0) frame.changes.push(reader.zigzag());
  return frame;
}

function addChanges(differences: Int32Array, changes: number[]): void {
  for (let read = 0, point = 0; read < changes.length; point++) {
    const head = changes[read++] as number;
    point += head >> TISSUE_CHANNELS;
    for (let channel = 0; channel < TISSUE_CHANNELS; channel++) {
      const index = TISSUE_CHANNELS * point + channel;
      if (head & (1 << channel))
        differences[index] = (differences[index] as number) + (changes[read++] as number);
    }
  }
}

export class Tissues extends Emitter<TissueEvents> {
  readonly #session: Session;
  readonly #world: WorldClient;
  readonly #feeds = new Map<string, Feed>();
  readonly #listening: (() => void)[];

  constructor(session: Session, world: WorldClient) {
    super();
    this.#session = session;
    this.#world = world;
    this.#listening = [
      session.on('frame', (bytes) => bytes[0] === TISSUE_FRAME && this.#hear(readFrame(bytes))),
      session.on(
        'message',
        (message) => message.type === 'tissue' && this.#hear(message as unknown as Frame),
      ),
      session.on('object', ({ id, body }) => body !== 'soft' && this.#drop(id)),
      session.on('objectGone', ({ id }) => this.#drop(id)),
      session.on('welcome', () => this.#startAgain()),
    ];
    this.#startAgain();
  }

  get(id: string): Tissue | undefined {
    return this.#feeds.get(id)?.tissue;
  }

  /** How its simulation stands. */
  state(id: string): Promise<TissueState> {
    return this.#world.http.json('GET', this.#pathOf(id));
  }

  /** Puts it back to its rest shape. Needs an editor. */
  reset(id: string): Promise<TissueState> {
    return this.#world.http.json('POST', `${this.#pathOf(id)}/reset`);
  }

  close(): void {
    for (const stop of this.#listening) stop();
    this.#session.send({ type: 'watch', tissue: false });
    this.#feeds.clear();
  }

  #pathOf(id: string): string {
    return `${this.#world.path}/objects/${encodeURIComponent(id)}/tissue`;
  }

  #startAgain(): void {
    for (const id of this.#feeds.keys()) this.#drop(id);
    this.#session.send({ type: 'watch', tissue: true });
  }

  #drop(id: string): void {
    const wasSeen = this.get(id);
    this.#feeds.delete(id);
    if (wasSeen) this.emit('gone', id);
  }

  #hear({ whole, object, layout, points, changes }: Frame): void {
    let feed = this.#feeds.get(object);
    if (feed?.layout !== layout) {
      if (!whole) return;
      this.#drop(object);
      feed = { layout, differences: new Int32Array(TISSUE_CHANNELS * points) };
      this.#feeds.set(object, feed);
      void this.#fetchLayout(object, feed);
    }
    if (whole) feed.differences.fill(0);
    addChanges(feed.differences, changes);
    this.#show(feed);
  }

  #show({ tissue, differences }: Feed): void {
    if (!tissue) return;
    tissue.decode(differences);
    this.emit('change', tissue);
  }

  async #fetchLayout(id: string, feed: Feed): Promise<void> {
    const isWanted = () => this.#feeds.get(id) === feed && this.#session.status === 'live';
    while (isWanted()) {
      const layout = await this.#world.http
        .json<TissueLayout>('GET', `${this.#pathOf(id)}/layout`)
        .catch(() => undefined);
      if (!layout) {
        await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
        continue;
      }
      // If it is a newer one, its own frames are on their way.
      if (!isWanted() || layout.layout !== feed.layout) return;
      feed.tissue = new Tissue(id, layout);
      this.#show(feed);
      return;
    }
  }
}
