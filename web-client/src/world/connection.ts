import { batch, type Signal, signal } from '@preact/signals';
import type {
  MapNews,
  Session,
  SessionEvents,
  Simulator,
  Vec3,
  Watch,
  World,
  WorldClient,
  WorldObject,
} from '../sdk';
import type { Arrival } from './arrival';

type Subscription = (session: Session) => void;

/** The SDK's session as signals for the interface. Listeners given to `on` outlast a `rejoin`. */
export class Connection {
  session: Session;
  readonly link = signal<SessionEvents['status']>({ status: 'connecting' });
  readonly world: Signal<World>;
  readonly objects = signal<ReadonlyMap<string, WorldObject>>(new Map());
  /** By object id. */
  readonly maps = signal<ReadonlyMap<string, MapNews>>(new Map());
  /** Those in range, and you. 0 until the first state. */
  readonly people = signal(0);
  private readonly subscriptions: Subscription[] = [];
  private readonly changed = { objects: false, maps: false };
  private watching: Watch = {};

  constructor(
    private readonly client: WorldClient,
    world: World,
    private readonly arrival: Arrival,
    private readonly physics: Simulator | undefined,
  ) {
    this.world = signal(world);
    this.session = this.connect({ resume: arrival.resume });
    this.on('status', (link) => {
      this.link.value = link;
    });
    this.on('world', (latest) => {
      this.world.value = { ...latest, role: this.session.welcome?.role ?? world.role };
    });
    for (const name of ['welcome', 'object', 'objectGone'] as const) {
      this.on(name, () => Object.assign(this.changed, { objects: true, maps: true }));
    }
    this.on('map', () => Object.assign(this.changed, { maps: true }));
    // Publishing only with a state keeps the scene in place while a reconnection sends it anew.
    this.on('state', () => batch(() => this.publish()));
  }

  on<Name extends keyof SessionEvents>(name: Name, listener: (value: SessionEvents[Name]) => void): void {
    const subscription: Subscription = (session) => session.on(name, listener);
    this.subscriptions.push(subscription);
    subscription(this.session);
  }

  watch(watch: Watch): void {
    this.watching = { ...this.watching, ...watch };
    this.session.watch(watch);
  }

  /** Joins afresh: at the spawn or, for an editor, at a place. */
  rejoin(position?: Vec3): void {
    this.session.close();
    this.session = this.connect({ position });
    this.link.value = { status: 'connecting' };
    for (const subscribe of this.subscriptions) subscribe(this.session);
  }

  private connect(start: { resume?: string | undefined; position?: Vec3 | undefined }): Session {
    return this.client.connect({
      ...start,
      name: this.arrival.name,
      physics: this.physics,
      watch: this.watching,
    });
  }

  private publish(): void {
    const { session, changed } = this;
    if (changed.objects) this.objects.value = new Map(session.objects);
    if (changed.maps) this.maps.value = new Map(session.mapNews);
    changed.objects = false;
    changed.maps = false;
    this.people.value = session.avatars.size + 1;
  }
}
