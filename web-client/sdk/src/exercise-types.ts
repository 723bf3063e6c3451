/** The shapes of exercises and attempts; docs/exercises.md gives their meanings. */
import type { Quat, Vec3 } from './types.js';

export type ExerciseKind = keyof Scores;
export type Metal = 'high' | 'low' | 'clutter';

export interface Scores {
  trace: { inside: number; on_path: number; completion: number; seconds: number };
  transfer: { completion: number; seconds: number; path_length: number; drops: number; smoothness: number };
  /** A trainee is told `finds` and `false_alarms` only at the end. */
  sweep: {
    coverage: number;
    height: number;
    speed: number;
    finds?: number;
    mines: number;
    false_alarms?: number;
    seconds: number;
  };
  palpation: { distance: number | null; peak_force: number; seconds: number };
}

/** Of any kind, by the measures' names. */
export type Score = Partial<Scores['trace'] & Scores['transfer'] & Scores['sweep'] & Scores['palpation']> & {
  seconds: number;
};

export type ExerciseAid = 'wall' | 'guidance' | 'inertia' | 'viscosity' | 'tremor';
export type Tone = Record<'gain' | 'reach' | 'fade' | 'base' | 'rise', number>;
/** By the measures' names. null is no mark. */
export type PassMarks = { [Name in keyof Score]?: number | null };

export interface HiddenTarget {
  kind: Metal | 'lump';
  position: Vec3;
  radius?: number;
}

export interface Board {
  size: [number, number];
  pegs: { position: Vec3; goal: boolean }[];
  peg_radius: number;
  peg_height: number;
  /** A hexagonal ring with corners on its x axis; `inner` and `outer` are apothems. */
  piece: { inner: number; outer: number; height: number };
  starts: Vec3[];
  ports: [Vec3, Vec3];
  tips: [Vec3, Vec3];
  reach: [number, number];
  /** The widest angle of a shaft from pointing at the board's middle, in radians. */
  cone: number;
  grasp: number;
  camera: { position: Vec3; target: Vec3; fov: number };
}

interface Common {
  id: string;
  name: string;
  level: number;
  example?: string;
  created: string;
  device: 'stylus' | 'instrument' | 'detector';
  par: number;
  limit: number;
  aids: Record<ExerciseAid, number>;
  pass: PassMarks;
}

export interface TraceExercise extends Common {
  kind: 'trace';
  path: Vec3[];
  width: number;
  tolerance: number;
}

export interface TransferExercise extends Common {
  kind: 'transfer';
  origin: Vec3;
  pieces: number;
  handover: boolean;
  board: Board;
}

export interface SweepExercise extends Common {
  kind: 'sweep';
  origin: Vec3;
  size: [number, number];
  head: number;
  height: [number, number];
  speed: number;
  radius: number;
  colour: boolean;
  sound: Record<Metal, Tone>;
  mines: number;
  clutter: number;
  shuffle: boolean;
  /** For owners. */
  targets?: HiddenTarget[];
}

export interface PalpationExercise extends Common {
  kind: 'palpation';
  object: string;
  radius: number;
  stiffness: number;
  shuffle: boolean;
  /** For owners. */
  lump?: Vec3;
}

export type Exercise = TraceExercise | TransferExercise | SweepExercise | PalpationExercise;

type OwnFields<Kind> = Omit<Kind, keyof Common | 'kind' | 'board' | 'sound'>;

/** Needs a `kind` or an `example`. */
export type ExerciseSpec = Partial<
  Pick<Common, 'name' | 'level' | 'example' | 'par' | 'limit' | 'pass'> &
    OwnFields<TraceExercise> &
    OwnFields<TransferExercise> &
    OwnFields<SweepExercise> &
    OwnFields<PalpationExercise> & {
      kind: ExerciseKind;
      aids: Partial<Record<ExerciseAid, number | boolean>>;
      sound: Partial<Record<Metal, Partial<Tone>>>;
      seed: number;
    }
>;

export interface ExerciseExample {
  id: string;
  kind: ExerciseKind;
  name: string;
  description: string;
}

export interface SoundMeasurement {
  kind: Metal;
  distance: number;
  height: number;
  volume: number;
  pitch: number;
}

export interface SoundFit {
  sound: Record<Metal, Tone>;
  errors: Partial<Record<Metal, { volume: number; pitch: number; count: number }>>;
}

export interface DetectorSignal {
  volume: number;
  pitch: number;
  colour?: Vec3 | null;
  kind?: Metal;
}

export type MarkRow = [t: number, x: number, y: number, z: number];
export type SampleRow = [
  ...MarkRow,
  buttons?: number,
  hand?: number,
  roll?: number,
  force?: number,
  seq?: number,
];

export interface NextLevel {
  level: number;
  advice: 'easier' | 'same' | 'harder';
  change: number;
}

interface AttemptIdentity {
  id: string;
  exercise: string;
  person: string;
  name: string;
  state: 'waiting' | 'running' | 'away' | 'done';
  score: Score;
}

/** `accuracy`, `passed`, `reasons` and `next` mean something once it is done. */
export interface Attempt extends AttemptIdentity {
  ending?: 'finished' | 'stopped' | 'limit' | 'abandoned';
  kind: ExerciseKind;
  level: number;
  live: boolean;
  started: string;
  samples: number;
  lead_in: number;
  accuracy: number;
  passed: boolean;
  reasons: string[];
  next: NextLevel;
}

export interface AttemptScene {
  tools: { hand: number; position: Vec3; roll: number; buttons: number }[];
  pieces?: { position: Vec3; rotation: Quat; held: boolean; hand: number | null; placed: boolean }[];
}

export interface AttemptProgress extends AttemptIdentity, AttemptScene {
  time: number;
  along?: number;
  marks?: MarkRow[];
  signal?: DetectorSignal;
}

export interface Replay {
  attempt: Attempt;
  exercise: Exercise;
  seconds: number;
  samples: SampleRow[];
  marks: MarkRow[];
  frames?: (AttemptScene & { t: number })[];
  /** For owners. */
  targets?: HiddenTarget[];
}

export interface Trainee {
  id: string;
  name: string;
  avatar: string | null;
  role: string | null;
  attempt: string | null;
  attempts: number;
  passed: number;
  last: string | null;
}

export interface ExerciseProgress {
  exercise: string;
  attempts: number;
  passed: number;
  best: number;
  latest: number;
  next: NextLevel;
}
