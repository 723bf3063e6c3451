import { Emitter } from './emitter.js';
import { LinkClock, RemoteAvatar, TICK_MS } from './interpolation.js';
import { type MapChange, type MapKind, MapStore } from './maps.js';
import type { Step } from './prediction.js';
import type { MapNews, OwnState, State, World, WorldObject } from './types.js';
import type { MapMessage } from './wire.js';

/** What a session needs of `Physics`. */
export interface Simulator {
  readonly complete: boolean;
  setWorld(world: World): void;
  setObject(object: WorldObject): void;
  removeObject(id: string): void;
  clear(): void;
  applyPatch(asset: string, kind: MapKind, patch: Uint8Array): void;
  step: Step;
}

export interface ReplicaEvents {
  /** Settings, at each welcome and when they change. */
  world: World;
  /** An object is new or changed. */
  object: WorldObject;
  objectGone: WorldObject;
  /** An avatar has come into range. Its later moves are read from it. */
  avatar: RemoteAvatar;
  avatarGone: RemoteAvatar;
  /** A learned map's counts and state. */
  map: MapNews;
  /** A map's arrays have changed; binary protocol only. */
  patch: MapChange;
}

/** The client's copy of a world, kept in step with the physics that predicts in it. */
export class Replica<Events extends ReplicaEvents> extends Emitter<Events> {
  world: World | undefined;
  /** Your avatar as the server last told it. */
  you: OwnState | undefined;
  tick = 0;
  readonly objects = new Map<string, WorldObject>();
  /** Everyone else in range. */
  readonly avatars = new Map<string, RemoteAvatar>();
  readonly maps = new MapStore();
  /** By object id. */
  readonly mapNews = new Map<string, MapNews>();
  protected clock = new LinkClock();
  readonly #physics: Simulator | undefined;

  constructor(physics: Simulator | undefined) {
    super();
    this.#physics = physics;
  }

  /** The avatar step, while it can be trusted to match the server's. */
  protected get step(): Step | undefined {
    const physics = this.#physics;
    if (!physics?.complete || this.world?.paused) return undefined;
    return (state, controls) => physics.step(state, controls);
  }

  /** After a welcome the server sends everything anew. */
  protected forget(): void {
    for (const id of [...this.objects.keys(), ...this.avatars.keys()]) this.#remove(id);
    this.maps.clear();
    this.mapNews.clear();
    this.#physics?.clear();
    this.clock = new LinkClock();
  }

  protected applyWorld(world: World): void {
    this.world = world;
    this.#physics?.setWorld(world);
    this.emit('world', world);
  }

  protected applyState(state: State, now: number): void {
    this.you = state.you;
    this.tick = state.tick;
    this.clock.observe(state.tick * TICK_MS, now);
    for (const id of state.gone) this.#remove(id);
    for (const entity of state.entities) {
      if (entity.kind === 'object') {
        this.objects.set(entity.id, entity);
        if (entity.collider !== 'learned') this.mapNews.delete(entity.id);
        this.#physics?.setObject(entity);
        this.emit('object', entity);
      } else if (entity.kind === 'avatar') {
        const known = this.avatars.get(entity.id);
        if (known) known.update(entity, state.tick);
        else this.#add(new RemoteAvatar(entity, state.tick));
      }
    }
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
      this.mapNews.delete(id);
      this.#physics?.removeObject(id);
      this.emit('objectGone', object);
    }
  }
}
