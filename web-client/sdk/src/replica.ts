import { Emitter } from './emitter.js';
import { LinkClock, RemoteAvatar } from './interpolation.js';
import { type MapChange, type MapKind, MapStore } from './maps.js';
import { hasSetOff, MovingObject } from './moving.js';
import type { Step } from './prediction.js';
import { floorAmong, type Shown, shownOn } from './riding.js';
import { FASTEST_INTERVAL, SLOWEST_INTERVAL, TICK_MS } from './timeline.js';
import type {
  BodyEntity,
  MapNews,
  OwnState,
  Placement,
  Quat,
  State,
  Vec3,
  World,
  WorldObject,
} from './types.js';
import type { MapMessage } from './wire.js';

/** What a session needs of `Physics`. */
export interface Simulator {
  readonly complete: boolean;
  setWorld(world: World): void;
  setObject(object: WorldObject): void;
  moveObject(id: string, position: Vec3, rotation: Quat): void;
  removeObject(id: string): void;
  ignore(id: string | undefined): void;
  clear(): void;
  applyPatch(asset: string, kind: MapKind, patch: Uint8Array): void;
  step: Step;
}

export interface ReplicaEvents {
  /** Settings, at each welcome and when they change. */
  world: World;
  /** An object is new, edited or has stopped. Its motion is not told here, but in `moving`. */
  object: WorldObject;
  objectGone: WorldObject;
  /** During `frame`: an object has been drawn to its resting pose, and has left `moving`. */
  rested: WorldObject;
  /** An avatar has come into range. Its later moves are read from it. */
  avatar: RemoteAvatar;
  avatarGone: RemoteAvatar;
  /** A learned map's counts and state. */
  map: MapNews;
  /** A map's arrays have changed; binary protocol only. */
  patch: MapChange;
}

/** The client's copy of a world, kept in step with the physics that predicts in it. */
export abstract class Replica<Events extends ReplicaEvents> extends Emitter<Events> {
  world: World | undefined;
  /** Your avatar as the server last told it. */
  you: OwnState | undefined;
  tick = 0;
  /** `position` and `rotation` are replaced as they move. */
  readonly objects = new Map<string, WorldObject>();
  /** The objects that are drawn in motion. */
  readonly moving = new Map<string, MovingObject>();
  /** The id of the object that you carry. */
  carrying: string | undefined;
  /** Everyone else in range. */
  readonly avatars = new Map<string, RemoteAvatar>();
  readonly maps = new MapStore();
  /** By object id. */
  readonly mapNews = new Map<string, MapNews>();
  #clock = new LinkClock();
  #platform: MovingObject | undefined;
  readonly #physics: Simulator | undefined;

  constructor(physics: Simulator | undefined) {
    super();
    this.#physics = physics;
  }

  protected abstract objectRemoved(id: string): void;

  /** Where to draw an object now. */
  placementOf(id: string): Placement | undefined {
    return this.moving.get(id)?.drawn ?? this.objects.get(id);
  }

  /** The avatar step, while it can be trusted to match the server's. */
  protected get step(): Step | undefined {
    const physics = this.#physics;
    if (!physics?.complete || this.world?.paused) return undefined;
    if (this.you?.riding && !this.#platform) return undefined;
    return (state, controls) => physics.step(state, controls);
  }

  /** Set while you stand on something that is drawn in motion. */
  protected get shown(): Shown | undefined {
    return this.#platform && shownOn(this.#platform);
  }

  /** Moves on every `drawn` pose. */
  protected advance(now: number, elapsed: number): void {
    const arrived = this.#clock.arrivedBy(now);
    for (const avatar of this.avatars.values()) avatar.advance(arrived, elapsed);
    for (const moving of this.moving.values()) {
      moving.advance(arrived, elapsed);
      if (!moving.rested) continue;
      this.moving.delete(moving.id);
      this.emit('rested', this.objects.get(moving.id) as WorldObject);
    }
  }

  protected applyCarrying(id: string | undefined): void {
    this.carrying = id;
    this.#physics?.ignore(id);
  }

  /** After a welcome the server sends everything anew. */
  protected forget(): void {
    for (const id of [...this.objects.keys(), ...this.avatars.keys()]) this.#remove(id);
    this.maps.clear();
    this.mapNews.clear();
    this.#physics?.clear();
    this.#clock = new LinkClock();
    this.#platform = undefined;
  }

  protected applyWorld(world: World): void {
    this.world = world;
    this.#physics?.setWorld(world);
    this.emit('world', world);
  }

  protected applyState(state: State, now: number): void {
    this.you = state.you;
    this.tick = state.tick;
    this.#clock.observe(state.tick * TICK_MS, now);
    for (const id of state.gone) this.#remove(id);
    for (const entity of state.entities) {
      if (entity.kind === 'object') {
        this.#setObject(entity);
      } else if (entity.kind === 'body') {
        this.#moveObject(entity);
      } else if (entity.kind === 'avatar') {
        const known = this.avatars.get(entity.id);
        if (known) known.update(entity, state.tick);
        else this.#add(new RemoteAvatar(entity, state.tick));
      }
    }
    this.#platform = this.#findPlatform(state.you);
  }

  protected applyMapNews(news: MapNews): void {
    this.mapNews.set(news.object, news);
    this.emit('map', news);
  }

  protected applyPatch({ asset, kind, patch }: MapMessage): void {
    const change = this.maps.apply(asset, kind, patch);
    this.#physics?.applyPatch(asset, kind, patch);
    this.emit('patch', change);
  }

  #setObject(object: WorldObject): void {
    const before = this.objects.get(object.id);
    // An edit that starts a body is told a few ticks into its motion.
    const moving = before && hasSetOff(before, object) ? this.#movingOf(before) : this.moving.get(object.id);
    moving?.stop(object, this.tick, before?.version !== object.version);
    this.objects.set(object.id, object);
    if (object.collider !== 'learned') this.mapNews.delete(object.id);
    this.#physics?.setObject(object);
    this.emit('object', object);
  }

  #movingOf(object: WorldObject): MovingObject {
    const longAgo = this.tick - (2 * SLOWEST_INTERVAL) / TICK_MS;
    const moving = this.moving.get(object.id) ?? new MovingObject(object.id, object, longAgo);
    this.moving.set(object.id, moving);
    return moving;
  }

  #moveObject(body: BodyEntity): void {
    const object = this.objects.get(body.id);
    if (!object) return;
    this.#movingOf(object).update(body, this.tick);
    object.position = body.position;
    object.rotation = body.rotation;
    if (object.asleep) object.asleep = false;
    this.#physics?.moveObject(body.id, body.position, body.rotation);
  }

  /** One that has stopped is still the platform until it is drawn there. One told of seldom cannot be stood on. */
  #findPlatform(you: OwnState): MovingObject | undefined {
    const last = this.#platform ? [this.#platform.id] : [];
    if (!you.grounded || (!you.riding && last.length === 0)) return undefined;
    const candidates = (you.riding ? [...last, ...this.moving.keys()] : last).flatMap((id) => {
      const moving = this.moving.get(id);
      const current = moving && (!you.riding || (this.tick - moving.tick) * TICK_MS < 2 * FASTEST_INTERVAL);
      return (current && id !== this.carrying && this.objects.get(id)) || [];
    });
    const floor = floorAmong(candidates, you);
    return floor && this.moving.get(floor.id);
  }

  #add(avatar: RemoteAvatar): void {
    this.avatars.set(avatar.id, avatar);
    this.emit('avatar', avatar);
  }

  #remove(id: string): void {
    const avatar = this.avatars.get(id);
    const object = this.objects.get(id);
    if (avatar) {
      this.avatars.delete(id);
      this.emit('avatarGone', avatar);
    } else if (object) {
      this.objects.delete(id);
      this.moving.delete(id);
      this.mapNews.delete(id);
      this.#physics?.removeObject(id);
      this.objectRemoved(id);
      this.emit('objectGone', object);
    }
  }
}
