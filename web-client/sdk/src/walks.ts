/** Uploaded BVH clips: walks that drive the figures, and any other motion. */
import type { FileBytes, Progress } from './http.js';
import { Listing } from './listing.js';
import type { WorldClient } from './rest.js';
import type { Quat, Vec3 } from './types.js';

export interface Clip {
  id: string;
  name: string;
  /** Whether it drives the figures. */
  active: boolean;
  frames: number;
  frame_time: number;
  joints: number;
  /** Null if it is no walk; `warnings` then says why. */
  walk: {
    stride: number;
    seconds: number;
    speed: number;
    scale: number;
    heading: number;
    first_frame: number;
    last_frame: number;
  } | null;
  warnings: string[];
}

export type LimbMarks = Record<'hip' | 'knee' | 'ankle' | 'toe' | 'shoulder' | 'elbow' | 'wrist', number>;

/** Indices of joints, or -1. */
export interface Landmarks {
  pelvis: number;
  chest: number;
  head: number;
  left: LimbMarks;
  right: LimbMarks;
}

export interface MotionFrame {
  /** The root's. */
  position: Vec3;
  /** Each joint's, relative to its parent. */
  rotations: Quat[];
}

export interface Motion {
  /** Parents come first, and the root's is -1. */
  joints: { name: string; parent: number; offset: Vec3; end: boolean }[];
  landmarks: Landmarks | null;
  up: 'x' | 'y' | 'z';
  frame_time: number;
  /** `frames` starts at this one of the clip's `total`. */
  first: number;
  total: number;
  frames: MotionFrame[];
}

/** Two steps on the spot, facing -Z, in metres. */
export interface WalkCycle extends Motion {
  landmarks: Landmarks;
  stride: number;
}

export class Walks {
  readonly #world: WorldClient;

  constructor(world: WorldClient) {
    this.#world = world;
  }

  /** A walk drives the figures at once, unless `active` is false. With true, any other clip is refused. */
  upload(name: string, bytes: FileBytes, options: Progress & { active?: boolean } = {}): Promise<Clip> {
    return this.#world.http.upload(this.#path(), { name, active: options.active }, bytes, options);
  }

  list(): Listing<Clip> {
    return new Listing(this.#world.http, this.#path());
  }

  get(id: string): Promise<Clip> {
    return this.#world.http.json('GET', this.#path(id));
  }

  setActive(id: string, active: boolean): Promise<Clip> {
    return this.#world.http.json('PATCH', this.#path(id), { body: { active } });
  }

  delete(id: string): Promise<void> {
    return this.#world.http.json('DELETE', this.#path(id));
  }

  cycle(id: string): Promise<WalkCycle> {
    return this.#world.http.json('GET', `${this.#path(id)}/cycle`);
  }

  /** As captured: in the file's own units and axes. */
  frames(id: string, first?: number, count?: number): Promise<Motion> {
    return this.#world.http.json('GET', `${this.#path(id)}/frames`, { query: { first, count } });
  }

  async allFrames(id: string): Promise<Motion> {
    const motion = await this.frames(id, 0, 1000);
    while (motion.frames.length < motion.total)
      motion.frames.push(...(await this.frames(id, motion.frames.length, 1000)).frames);
    return motion;
  }

  #path(id?: string): string {
    return `${this.#world.path}/walks${id === undefined ? '' : `/${encodeURIComponent(id)}`}`;
  }
}

function compose([ax, ay, az, aw]: Quat, [bx, by, bz, bw]: Quat): Quat {
  return [
    aw * bx + ax * bw + ay * bz - az * by,
    aw * by - ax * bz + ay * bw + az * bx,
    aw * bz + ax * by - ay * bx + az * bw,
    aw * bw - ax * bx - ay * by - az * bz,
  ];
}

/** Where each joint is in one of `motion.frames`, and how it is turned, in the clip's space. */
export function jointPlaces(motion: Motion, frame: number): { positions: Vec3[]; rotations: Quat[] } {
  const { position, rotations: local } = motion.frames[frame] as MotionFrame;
  const positions: Vec3[] = [];
  const rotations: Quat[] = [];
  motion.joints.forEach(({ parent, offset }, joint) => {
    const [px, py, pz] = positions[parent] ?? position;
    const [x, y, z, w] = rotations[parent] ?? [0, 0, 0, 1];
    const bone = parent < 0 ? [0, 0, 0] : compose(compose([x, y, z, w], [...offset, 0]), [-x, -y, -z, w]);
    positions.push([px + (bone[0] as number), py + (bone[1] as number), pz + (bone[2] as number)]);
    rotations.push(compose([x, y, z, w], local[joint] as Quat));
  });
  return { positions, rotations };
}
