// What the host and the code inside QuickJS agree on.

export type Vec3 = [number, number, number];
export type Quat = [number, number, number, number];

export interface Person {
  id: string;
  name: string;
  position: Vec3;
}

export interface Identity {
  id: string;
  name: string;
  state: string | null;
  position: Vec3;
  rotation: Quat;
}

/** One of `box` and `sphere` is set. If it `follows`, `centre` is in the object's frame. */
export interface Region {
  id: number;
  box?: Vec3;
  sphere?: number;
  centre: Vec3;
  follows: boolean;
}

export type ScriptEvent =
  | { type: 'place'; position: Vec3; rotation: Quat }
  | { type: 'use'; who: Person }
  | { type: 'contact'; contact: unknown }
  | { type: 'enter' | 'leave'; region: number; who: Person };

/** Indices into the doubles that both sides share, so that an ordinary tick passes no text. */
export const POSE = 0; // position, then rotation
export const NOW = 7; // seconds of world time since the script started
export const DT = 8;
export const WAKE = 9; // when it next needs a turn without an event
export const USES_STATE = 10;
export const SHARED_COUNT = 11;

export type Level = 'log' | 'warn' | 'error';
export type Topic = Level | 'failure' | 'region' | 'region-gone';
export type Tell = (topic: Topic, text: string) => void;

/** What `boot` returns to the host. */
export interface Entries {
  /** `events` is JSON. */
  turn(events?: string): void;
  /** Shares the pose and the time to wake. */
  settle(): void;
  /** Reports a failure if `result` is a promise that rejects. */
  watch(result: unknown): void;
  state(): string;
  /** A `Failure` as JSON. */
  describe(thrown: unknown): string;
  stack(): string;
}

export interface Failure {
  text: string;
  stack: string;
}

export const MAX_LINE = 2000;
export const MAX_REGIONS = 32;
export const MAX_TIMERS = 1000;
