/** The shapes of the server's JSON. Metres and seconds; Y up, right-handed. */

export type Vec3 = [number, number, number];
export type Quat = [number, number, number, number];
export type Role = 'visitor' | 'editor' | 'owner';
export type Unit = 'm' | 'cm' | 'mm' | 'in' | 'ft';
export type UpAxis = 'y' | 'z';
export type Collider = 'learned' | 'box' | 'exact' | 'none' | 'opening';
export type Body = 'static' | 'kinematic' | 'dynamic' | 'soft';
export type Shape = { box: Vec3 } | { sphere: number } | { capsule: [number, number] };
export type ContactSource = 'avatar' | 'scout' | 'pedestrian' | 'body' | 'device';

export interface Region {
  min: Vec3;
  max: Vec3;
}

export interface Page<Item> {
  items: Item[];
  /** The `cursor` of the next page; null on the last. */
  next: string | null;
}

export interface Refinement {
  trigger: 'instant' | 'clustered' | 'off';
  scouts: boolean;
  tolerance: number;
  min_contacts: number;
  max_distance: number;
}

export interface World {
  id: string;
  name: string;
  ground: boolean;
  spawn: Vec3;
  gravity: Vec3;
  paused: boolean;
  perceptual: boolean;
  refinement: Refinement;
  avatars: number;
  /** What the token that asked may do there. */
  role: Role;
}

export type WorldSettings = Partial<Pick<World, 'ground' | 'spawn' | 'gravity' | 'paused' | 'perceptual'>> & {
  refinement?: Partial<Refinement>;
};

export interface Invite {
  id: string;
  role: Role;
  created: string;
}

/** The token is shown once, here. */
export interface NewInvite {
  id: string;
  token: string;
  url: string;
}

export interface Asset {
  id: string;
  name: string;
  triangles: number;
  bounds: Region;
  warnings: string[];
  /** Upload the file again with these to mend what the warnings describe. */
  suggest?: { unit?: Unit; up?: UpAxis };
}

export interface WorldObject {
  id: string;
  asset?: string;
  shape?: Shape;
  name: string;
  position: Vec3;
  rotation: Quat;
  scale: Vec3;
  collider: Collider;
  body: Body;
  version: number;
  local_bounds: Region;
}

export type ObjectChange = Partial<Omit<WorldObject, 'id' | 'version' | 'local_bounds'>>;
export type NewObject = ObjectChange & ({ asset: string } | { shape: Shape });

export interface MapSummary {
  version: number;
  boxes: number;
  triangles: number;
  state: 'scouting' | 'refining' | 'settled';
  /** Of scouting, from 0 to 1. */
  progress: number;
}

export interface MapNews extends MapSummary {
  object: string;
  asset: string;
}

/** An upright capsule, placed by its lowest point. */
export interface Sweep {
  from: Vec3;
  to: Vec3;
  radius: number;
  height: number;
}

export interface SweepResult {
  hit: boolean;
  distance: number;
  normal?: Vec3;
  object?: string | null;
}

export interface Contact {
  id: string;
  time: string;
  source: ContactSource;
  /** The avatar's id, and its name. */
  who: string;
  name: string | null;
  /** Null for the ground. */
  object: string | null;
  object_name: string | null;
  position: Vec3;
  local: Vec3;
  normal: Vec3;
  gap: number;
  ghost: boolean;
  map_version: number;
  /** On the stream: how many contacts were left out before this one. */
  skipped?: number;
}

export interface ContactFilter {
  object?: string;
  ghost?: boolean;
  source?: ContactSource;
  since?: string;
  until?: string;
  order?: 'asc' | 'desc';
}

export interface Cluster {
  id: string;
  object: string;
  object_name: string | null;
  centre: Vec3;
  radius: number;
  contacts: number;
  ghost: boolean;
  state: 'open' | 'mended' | 'hot_spot';
}

export interface HeatCell {
  object: string | null;
  position: Vec3;
  normal: Vec3;
  contacts: number;
  ghosts: number;
}

export interface HistoryBucket {
  time: string;
  contacts: number;
  ghosts: number;
  scout_ghosts: number;
  pieces: number;
}

export interface WorldStats {
  tick: number;
  avatars: number;
  bodies: number;
  pedestrians: number;
  late_ticks: number;
  tick_ms: { p50: number; p99: number; max: number };
}

export interface Welcome {
  avatar: string;
  /** Joining with this brings back the same avatar. Keep it as secret as a token. */
  resume: string;
  resumed: boolean;
  tick_rate: number;
  role: Role;
  name: string;
  world: World;
}

export interface Watch {
  contacts?: 'all' | 'own' | 'none';
  maps?: boolean;
}

/** Your own avatar, placed by its feet. */
export interface OwnState {
  position: Vec3;
  velocity: Vec3;
  support: number;
  grounded: boolean;
}

export interface Controls {
  /** `[x, z]` in world axes; longer than 1 is shortened. */
  move: [number, number];
  run?: boolean;
  jump?: boolean;
  /** Radians about +Y; 0 faces -Z. */
  yaw?: number;
}

export interface Pose {
  position: Vec3;
  yaw: number;
  grounded: boolean;
  moving: boolean;
}

export interface AvatarEntity extends Pose {
  kind: 'avatar';
  id: string;
  name: string;
}

export type Entity = AvatarEntity | (WorldObject & { kind: 'object' });

/** What is new or changed, and what left. Both protocols are read into this. */
export interface State {
  tick: number;
  ack: number;
  you: OwnState;
  entities: Entity[];
  gone: string[];
}
