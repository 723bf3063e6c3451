import { inviteLink, parseAddress, worldPath } from './address.js';
import { type Collections, collectionsOf } from './collections.js';
import { type FileBytes, Http, type Progress } from './http.js';
import { Listing } from './listing.js';
import { Problem } from './problem.js';
import { type JoinOptions, Session } from './session.js';
import type * as Api from './types.js';

export interface UploadOptions extends Progress {
  /** What the file is in, for formats that do not say. */
  unit?: Api.Unit | undefined;
  up?: Api.UpAxis | undefined;
  /** About how many to fill a patient with. */
  tetrahedra?: number | undefined;
}

/** One server, as one token sees it. */
export class Footfall {
  readonly base: URL;
  readonly token: string;
  /** The world that the link named, if any. */
  readonly linkedWorld: string | undefined;
  /** For routes that have no method here. */
  readonly http: Http;

  /** `link` is the server's URL, an invite or admin link, or a world's REST or stream URL. */
  constructor(link: string | URL, token?: string) {
    const address = parseAddress(link);
    const known = token ?? address.token;
    if (!known) throw new Problem(401, 'No token: pass one, or use a link that has #token=… at its end.');
    this.base = address.base;
    this.token = known;
    this.linkedWorld = address.world;
    this.http = new Http(this.base, known);
  }

  worlds(): Listing<Api.World> {
    return new Listing(this.http, '/worlds');
  }

  createWorld(settings: Api.WorldSettings & { name: string }): Promise<Api.World> {
    return this.http.json('POST', '/worlds', { body: settings });
  }

  /** Makes a world from what `WorldClient.download` gave, on this server or another. */
  uploadWorld(name: string, bytes: FileBytes, progress: Progress = {}): Promise<Api.World> {
    return this.http.upload(`${worldPath(name)}/file`, {}, bytes, progress);
  }

  /** Makes no request. */
  world(name: string | undefined = this.linkedWorld): WorldClient {
    if (!name) throw new Problem(404, 'No world: name one, or use a link that has #world=… at its end.');
    return new WorldClient(this, name);
  }
}

/** One world's routes. */
export class WorldClient {
  readonly name: string;
  /** As `Session.request` takes it: `/worlds/NAME`. */
  readonly path: string;
  /** Notes, viewpoints, tours and chat. What is posted here is by "API"; a session's bears its name. */
  readonly items: Collections;
  readonly #server: Footfall;
  readonly http: Http;

  constructor(server: Footfall, name: string) {
    this.name = name;
    this.path = worldPath(name);
    this.#server = server;
    this.http = server.http;
    this.items = collectionsOf(server.http, this.path);
  }

  /** Returns at once, so that listeners can be added; it keeps trying until the server answers. */
  connect(options: JoinOptions): Session {
    return new Session({ ...options, base: this.#server.base, token: this.#server.token, world: this.name });
  }

  /** Resolves once the avatar stands in the world. Fails if the first attempt does. */
  async join(options: JoinOptions): Promise<Session> {
    const session = this.connect(options);
    session.on('status', ({ status, problem }) => {
      if (status === 'connecting' && problem) session.close(problem);
    });
    await session.until(() => session.you);
    return session;
  }

  get(): Promise<Api.World> {
    return this.http.json('GET', this.path);
  }

  update(settings: Api.WorldSettings): Promise<Api.World> {
    return this.http.json('PATCH', this.path, { body: settings });
  }

  delete(): Promise<void> {
    return this.http.json('DELETE', this.path);
  }

  /** The whole world as one file, without its invites. */
  download(progress: Progress = {}): Promise<Blob> {
    return this.http.download(`${this.path}/file`, progress);
  }

  /** The `url` is built from the address that this client uses, so it keeps a proxy's prefix. */
  async invite(role: Api.Role, terms: Api.InviteTerms = {}): Promise<Api.NewInvite> {
    const invite = await this.http.json<Api.NewInvite>('POST', `${this.path}/invites`, {
      body: { role, ...terms },
    });
    return { ...invite, url: inviteLink(this.#server.base, this.name, invite.token) };
  }

  invites(): Listing<Api.Invite> {
    return new Listing(this.http, `${this.path}/invites`);
  }

  revokeInvite(id: string): Promise<void> {
    return this.http.json('DELETE', this.#item('invites', id));
  }

  people(): Listing<Api.Person> {
    return new Listing(this.http, `${this.path}/people`);
  }

  /** Closes their socket. With `revoke`, their invite goes too, and everyone else who came with it. */
  kick(person: string, { revoke }: { revoke?: boolean } = {}): Promise<void> {
    return this.http.json('DELETE', this.#item('people', person), { query: { revoke } });
  }

  /** The ending of `name` tells the format. Resolves once the file is imported. */
  upload(name: string, bytes: FileBytes, options: UploadOptions = {}): Promise<Api.Asset> {
    return this.http.upload(
      `${this.path}/assets`,
      { name, unit: options.unit, up: options.up, tetrahedra: options.tetrahedra },
      bytes,
      options,
    );
  }

  assets(): Listing<Api.Asset> {
    return new Listing(this.http, `${this.path}/assets`);
  }

  asset(id: string): Promise<Api.Asset> {
    return this.http.json('GET', this.#item('assets', id));
  }

  /** The GLB to draw. */
  async model(asset: string, signal?: AbortSignal): Promise<ArrayBuffer> {
    return (await this.http.call('GET', `${this.#item('assets', asset)}/model`, { signal })).arrayBuffer();
  }

  deleteAsset(id: string): Promise<void> {
    return this.http.json('DELETE', this.#item('assets', id));
  }

  addObject(object: Api.NewObject): Promise<Api.WorldObject> {
    return this.http.json('POST', `${this.path}/objects`, { body: object });
  }

  /** Adds all of them or none. */
  addObjects(objects: Api.NewObject[]): Promise<Api.WorldObject[]> {
    return this.http.json('POST', `${this.path}/objects`, { body: objects });
  }

  objects(): Listing<Api.WorldObject> {
    return new Listing(this.http, `${this.path}/objects`);
  }

  object(id: string): Promise<Api.WorldObject> {
    return this.http.json('GET', this.#item('objects', id));
  }

  /** With `ifVersion`, fails with 412 if someone else has edited the object since. */
  updateObject(id: string, change: Api.ObjectChange, ifVersion?: number): Promise<Api.WorldObject> {
    return this.http.json('PATCH', this.#item('objects', id), { body: change, ifVersion });
  }

  deleteObject(id: string, ifVersion?: number): Promise<void> {
    return this.http.json('DELETE', this.#item('objects', id), { ifVersion });
  }

  script(object: string): Promise<Api.ScriptReport> {
    return this.http.json('GET', `${this.#item('objects', object)}/script`);
  }

  map(object: string): Promise<Api.MapSummary & { bytes: number }> {
    return this.http.json('GET', `${this.#item('objects', object)}/map`);
  }

  async mapGlb(object: string): Promise<ArrayBuffer> {
    const query = { format: 'glb' };
    return (await this.http.call('GET', `${this.#item('objects', object)}/map`, { query })).arrayBuffer();
  }

  sweeps(sweeps: Api.Sweep[]): Promise<{ results: Api.SweepResult[]; cpu_seconds: number }> {
    return this.http.json('POST', `${this.path}/sweeps`, { body: { sweeps } });
  }

  contacts(filter: Api.ContactFilter = {}): Listing<Api.Contact> {
    return new Listing(this.http, `${this.path}/contacts`, { ...filter });
  }

  /** A Blob, so that the bytes reach a file exactly as the server wrote them. */
  async contactsCsv(filter: Api.ContactFilter = {}): Promise<Blob> {
    return (
      await this.http.call('GET', `${this.path}/contacts`, { query: { ...filter, format: 'csv' } })
    ).blob();
  }

  clusters(): Listing<Api.Cluster> {
    return new Listing(this.http, `${this.path}/clusters`);
  }

  heat(cell?: number): Listing<Api.HeatCell> {
    return new Listing(this.http, `${this.path}/heat`, { cell });
  }

  history(buckets?: number): Listing<Api.HistoryBucket> {
    return new Listing(this.http, `${this.path}/history`, { buckets });
  }

  stats(): Promise<Api.WorldStats> {
    return this.http.json('GET', `${this.path}/stats`);
  }

  /** Advances a paused world. */
  step(ticks: number): Promise<{ tick: number }> {
    return this.http.json('POST', `${this.path}/step`, { body: { ticks } });
  }

  #item(collection: string, id: string): string {
    return `${this.path}/${collection}/${encodeURIComponent(id)}`;
  }
}
