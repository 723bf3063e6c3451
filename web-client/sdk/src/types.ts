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
  /** Hours, from 0 to 24. */
  time_of_day: number;
  refinement: Refinement;
  avatars: number;
  /** What the token that asked may do there. */
  role: Role;
}

export type WorldSettings = Partial<
  Pick<World, 'ground' | 'spawn' | 'gravity' | 'paused' | 'perceptual' | 'time_of_day'>
> & {
  refinement?: Partial<Refinement>;
};

export interface Invite {
  id: string;
  role: Role;
  created: string;
  label: string;
  expires: string | null;
}

export interface InviteTerms {
  label?: string | undefined;
  /** A time, or else `expires_in` seconds. */
  expires?: string | undefined;
  expires_in?: number | undefined;
}

export interface Person {
  id: string;
  name: string;
  role: Role;
  position: Vec3;
  /** Shown to owners. */
  invite?: string;
}

/** The token is shown once, here. */
export interface NewInvite extends Invite {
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
  patient?: PatientSummary;
}

export type TissueKind = 'skin' | 'organ' | 'bone';

export interface PatientSummary {
  tetrahedra: number;
  nodes: number;
  /** A cell's edge. */
  spacing: number;
  volume: number;
  bones: { name: string; parent: string | null; joint: Vec3 }[];
  tissues: { name: string; kind: TissueKind; vertices: number; triangles: number }[];
}

/** By bone: a rotation about its joint, relative to its parent, in the rest pose's axes. */
export type PatientPose = Record<string, Quat>;

/** Flat arrays, in world axes. */
export interface Surface {
  positions: number[];
  indices: number[];
}

export interface SoftMaterial {
  model?: 'stvk' | 'neo-hookean' | 'mooney-rivlin';
  /** Pascals. */
  young?: number;
  poisson?: number;
  density?: number;
  damping?: number;
}

export interface Placement {
  position: Vec3;
  rotation: Quat;
}

export interface Appearance {
  /** `#rrggbb`. */
  color?: string;
  roughness?: number;
  opacity?: number;
  /** A GLSL fragment. */
  shader?: string;
}

export interface Joint {
  type: 'hinge' | 'slider';
  /** Both in the object's own frame. */
  anchor: Vec3;
  axis: Vec3;
  /** An object's id; without it, the world. */
  to?: string;
  /** Radians or metres. */
  limits?: [number, number];
  /** The share of its speed lost in a second. */
  damping: number;
  /** Drives a motor of this `speed` and `force`. */
  target?: number;
  speed: number;
  force: number;
  /** The poses at which the joint reads 0. */
  rest: Placement;
  to_rest?: Placement;
}

/** Only for an object whose `body` is dynamic. */
export interface Dynamics {
  /** Without it, from the volume. */
  mass?: number;
  friction?: number;
  restitution?: number;
  velocity?: Vec3;
  /** Radians a second. */
  spin?: Vec3;
  /** Whether it may sleep. */
  sleep?: boolean;
  joint?: Joint;
}

export interface WorldObject extends Dynamics {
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
  appearance?: Appearance;
  script?: string;
  asleep?: boolean;
  body_error?: string;
  script_error?: string;
  /** These four are a soft object's. */
  material?: SoftMaterial;
  pinned?: Region;
  tissue?: { levels: number[]; resets: number };
  tissue_error?: string;
  /** Every patient has a pose, and nothing else does. */
  pose?: PatientPose;
  relax?: boolean;
  relaxed?: boolean;
  /** From 0 to 1, while it waits to be relaxed. */
  relax_progress?: number;
}

/** Members that are left out stay as they are, and null clears one. */
type Merged<Whole, Cleared extends keyof Whole> = Partial<Omit<Whole, Cleared>> & {
  [Key in Cleared]?: Whole[Key] | null;
};
type ReadOnly =
  | 'id'
  | 'version'
  | 'local_bounds'
  | 'asleep'
  | 'body_error'
  | 'script_error'
  | 'tissue'
  | 'tissue_error'
  | 'relaxed'
  | 'relax_progress';

export type ObjectChange = Merged<
  Omit<WorldObject, ReadOnly | 'appearance' | 'joint'>,
  'mass' | 'script' | 'pinned' | 'pose'
> & {
  appearance?: Merged<Appearance, keyof Appearance> | null;
  joint?: Merged<Joint, 'to' | 'limits' | 'target'> | null;
};
export type NewObject = ObjectChange & ({ asset: string } | { shape: Shape });

export interface ConsoleLine {
  level: string;
  text: string;
  time: string;
}

export interface ScriptReport {
  /** What the script has stored. */
  state: unknown;
  error: string | null;
  /** The last 100 lines. */
  console: ConsoleLine[];
}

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
  /** The id of the avatar or the body, and its name. */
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
  bodies_awake: number;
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
  crowds?: boolean;
  pedestrians?: boolean;
  tissue?: boolean;
}

/** Your own avatar, placed by its feet. */
export interface OwnState {
  position: Vec3;
  velocity: Vec3;
  support: number;
  grounded: boolean;
  /** The floor under you is moving. */
  riding?: boolean;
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

/** Where a moving object is now. */
export interface BodyEntity extends Placement {
  kind: 'body';
  id: string;
}

export interface PedestrianEntity {
  kind: 'pedestrian';
  id: string;
  crowd: string;
  position: Vec3;
  yaw: number;
}

export type Entity = AvatarEntity | BodyEntity | PedestrianEntity | (WorldObject & { kind: 'object' });

/** What is new or changed, and what left. Both protocols are read into this. */
export interface State {
  tick: number;
  ack: number;
  you: OwnState;
  entities: Entity[];
  gone: string[];
}
