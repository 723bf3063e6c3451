// What passes between the server and this process: see requests.c and replies.c.
import fs from 'node:fs';
import type { Identity, Person, Quat, ScriptEvent, Vec3 } from '../guest/protocol';

export interface Address {
  slot: number;
  run: number;
}

export interface Placement {
  placing: number;
  position: Vec3;
  rotation: Quat;
}

export interface Definition extends Address, Identity, Placement {
  source: string;
}

/** `sync` and `tick` each end a request, and are answered with `done`. */
export type Request =
  | ({ type: 'put' } & Definition)
  | ({ type: 'place'; slot: number } & Placement)
  | { type: 'remove'; slot: number }
  | { type: 'events'; slot: number; events: ScriptEvent[] }
  | { type: 'sync' }
  | { type: 'tick'; seconds: number; people?: Person[] };

const KINDS = { alive: 0, done: 1, move: 2, state: 3, stopped: 4, log: 5, warn: 6, error: 7 };
const HEADER = 16;
const NOBODY: Address = { slot: 0, run: 0 };

let bytes = Buffer.alloc(1 << 16);
let view = new DataView(bytes.buffer);
/** Advanced only once a frame is whole, since the watchdog may end a run at any point. */
let used = 0;

/** Writes a header, and gives where the body goes. */
function begin(kind: keyof typeof KINDS, { slot, run }: Address, size: number): number {
  if (used + HEADER + size > Math.min(bytes.length, view.byteLength)) {
    const larger = Buffer.alloc(2 * (used + HEADER + size));
    bytes.copy(larger, 0, 0, used);
    bytes = larger;
    view = new DataView(larger.buffer);
  }
  view.setUint32(used, KINDS[kind], true);
  view.setUint32(used + 4, size, true);
  view.setUint32(used + 8, slot, true);
  view.setUint32(used + 12, run, true);
  return used + HEADER;
}

export function sendText(
  kind: 'state' | 'stopped' | 'log' | 'warn' | 'error',
  from: Address,
  text: string,
): void {
  const clean = text.replaceAll('\0', '\ufffd');
  const at = begin(kind, from, Buffer.byteLength(clean));
  used = at + bytes.write(clean, at);
}

/** `pose` is a position and a rotation of any length but zero. */
export function sendMove(from: Address, placing: number, pose: Float64Array): void {
  const at = begin('move', from, 64);
  const largest = Math.max(Math.abs(pose[3]), Math.abs(pose[4]), Math.abs(pose[5]), Math.abs(pose[6]));
  let squares = 0;
  for (let i = 3; i < 7; i++) squares += (pose[i] / largest) ** 2;
  const length = Math.sqrt(squares);
  view.setFloat64(at, placing, true);
  for (let i = 0; i < 7; i++) {
    view.setFloat64(at + 8 + 8 * i, i < 3 ? pose[i] : pose[i] / largest / length, true);
  }
  used = at + 64;
}

/** Throws once the server has gone, which ends this process. */
export function flush(): void {
  for (let at = 0; at < used; ) at += fs.writeSync(1, bytes, at, used - at);
  used = 0;
}

/** Tells the server that a long request is still being worked on. */
export function sendAlive(): void {
  used = begin('alive', NOBODY, 0);
  flush();
}

export function sendDone(wantsPeople: boolean): void {
  const at = begin('done', NOBODY, 1);
  bytes[at] = Number(wantsPeople);
  used = at + 1;
  flush();
}
