/** What people do in a world besides walking: handling things, dragging, presenting and pointing. */
import type { ItemNews } from './collections.js';
import { Paced } from './paced.js';
import { Replica, type ReplicaEvents } from './replica.js';
import type { ConsoleLine, PatientPose, Placement, Vec3 } from './types.js';

interface From {
  /** The avatar's id, and its name. */
  who: string;
  name: string;
}

/** Someone else holds an object, and shows it here. Nothing stored has changed. */
export interface Drag extends From, Placement {
  object: string;
  scale: Vec3;
  /** Of a patient whose joints they are turning. */
  pose?: PatientPose;
}

export type Presenter = From;

export interface View {
  /** Of the eye. */
  position: Vec3;
  yaw: number;
  pitch: number;
  /** The presenter's section plane as `[nx, ny, nz, d]`: points with n · p + d < 0 are cut away. */
  section?: [number, number, number, number] | null;
}

export interface Pointer extends From {
  /** Null when it is switched off. */
  position: Vec3 | null;
}

interface SharedEvents {
  /** What you carry. */
  carrying: { object: string | null };
  drag: Drag;
  drop: { object: string };
  presenter: { who: string | null; name: string | null };
  view: View & { who: string };
  point: Pointer;
  /** A script's output; to editors only. */
  console: ConsoleLine & { object: string };
  item: ItemNews;
}

export type Shared = {
  [Type in keyof SharedEvents]: { type: Type } & SharedEvents[Type];
}[keyof SharedEvents];
export interface ParticipantEvents extends ReplicaEvents, SharedEvents {}

/** None of these methods is answered; a refusal comes as an `error` event. They do nothing while the link is down. */
export abstract class Participant<Events extends ParticipantEvents> extends Replica<Events> {
  /** The objects that others hold, by object id. */
  readonly drags = new Map<string, Drag>();
  /** Other people's lit pointers, by avatar id. */
  readonly pointers = new Map<string, Pointer>();
  /** It may be you. */
  presenter: Presenter | undefined;

  readonly #drag = new Paced<{ object: string }>((drag) => this.say({ ...drag, type: 'drag' }));
  readonly #view = new Paced<View>((view) => this.say({ ...view, type: 'view' }));
  readonly #point = new Paced<Vec3>((position) => this.say({ type: 'point', position }));

  protected abstract say(message: object): void;

  /** Calls the `onUse` of the object's script. */
  use(object: string): void {
    this.say({ type: 'use', object });
  }

  /** Picks up a body. Call it again to change the pitch, in radians above level. */
  grab(object: string, pitch = 0): void {
    this.say({ type: 'grab', object, pitch });
  }

  /** Lets go of what you carry; a speed of up to 20 m/s throws it. */
  putDown(speed = 0): void {
    this.say({ type: 'release', speed });
  }

  /** Holds an object until `drop`, and shows the others this pose. Call it as often as you like. */
  drag(object: string, pose: Partial<Pick<Drag, 'position' | 'rotation' | 'scale' | 'pose'>> = {}): void {
    this.#drag.set({ ...pose, object });
  }

  drop(): void {
    const object = this.#drag.latest?.object;
    this.#drag.stop();
    if (object) this.say({ type: 'drop', object });
  }

  /** Starts presenting, taking over from anyone who is, or stops. */
  present(on = true): void {
    if (!on) this.#view.stop();
    this.say({ type: 'present', on });
  }

  /** What the presenter sees. Call it as often as you like. */
  view(view: View): void {
    this.#view.set(view);
  }

  /** Your laser pointer; null switches it off. Call it as often as you like. */
  point(position: Vec3 | null): void {
    if (position) {
      this.#point.set(position);
    } else if (this.#point.latest) {
      this.#point.stop();
      this.say({ type: 'point', position });
    }
  }

  /** The server forgets all this with the socket. */
  protected fallSilent(): void {
    for (const paced of [this.#drag, this.#view, this.#point]) paced.stop();
  }

  protected override forget(): void {
    for (const object of [...this.drags.keys()]) this.applyShared({ type: 'drop', object });
    for (const { who, name } of [...this.pointers.values()])
      this.applyShared({ type: 'point', who, name, position: null });
    if (this.presenter) this.applyShared({ type: 'presenter', who: null, name: null });
    if (this.carrying) this.applyShared({ type: 'carrying', object: null });
    super.forget();
  }

  protected override objectRemoved(id: string): void {
    if (this.#drag.latest?.object === id) this.drop();
    this.drags.delete(id);
    this.maps.forget(id);
  }

  /** Whether it was one of these. */
  protected applyShared(message: Shared): boolean {
    switch (message.type) {
      case 'carrying':
        this.applyCarrying(message.object ?? undefined);
        break;
      case 'drag':
        // They were first, so repeating ours would only be refused again.
        if (this.#drag.latest?.object === message.object) this.#drag.stop();
        this.drags.set(message.object, message);
        break;
      case 'drop':
        this.drags.delete(message.object);
        break;
      case 'presenter':
        if (this.presenter && this.presenter.who !== message.who) this.#view.stop();
        this.presenter = message.who === null ? undefined : { who: message.who, name: message.name ?? '' };
        break;
      case 'point':
        if (message.position) this.pointers.set(message.who, message);
        else this.pointers.delete(message.who);
        break;
      case 'view':
      case 'console':
      case 'item':
        break;
      default:
        return false;
    }
    this.emit(message.type, message as never);
    return true;
  }
}
