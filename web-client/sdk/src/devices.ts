/** A tool in an avatar's hand: poses go up, and forces come back. */
import {
  type ContactPlane,
  type DevicePose,
  decodeForce,
  encodePose,
  FORCE_FRAME,
  type Force,
  planesForce,
} from './device-wire.js';
import { Emitter } from './emitter.js';
import { Problem } from './problem.js';
import type { Session } from './session.js';
import type { Quat, Vec3 } from './types.js';

export type { ContactPlane, DevicePose, FeltAids, Force } from './device-wire.js';
export * from './pairing.js';

declare module './types.js' {
  interface Watch {
    /** Other people's tools; see `watchTools`. */
    tools?: boolean;
  }
}

export type DeviceKind = 'stylus' | 'instrument' | 'detector' | 'pointer';

export interface DeviceSpec {
  kind: DeviceKind;
  radius: number;
  /** In N/m; 500. */
  stiffness?: number;
  /** In N; 10. */
  max_force?: number;
  /** Each from 0 to 1. An exercise's own replace them. */
  aids?: { tremor?: number; inertia?: number; viscosity?: number };
}

export interface SeenTool {
  who: string;
  name: string;
  hand: number;
  kind: DeviceKind;
  radius: number;
  position: Vec3;
  rotation: Quat;
  buttons: number;
  force: Vec3;
}

const DEFAULT_MAX_FORCE = 10;
const FADE_MS = { from: 150, to: 350 };

/** The share of a force that is left when its answer is this old. */
export function forceFade(quietMs: number): number {
  return Math.min(Math.max((FADE_MS.to - quietMs) / (FADE_MS.to - FADE_MS.from), 0), 1);
}

/** A session has one at a time. It is taken up again after each reconnection. */
export class Device extends Emitter<{ force: Force }> {
  readonly #session: Session;
  readonly #spec: DeviceSpec;
  readonly #listening: (() => void)[];
  readonly #latest: { planes: ContactPlane[]; at: number }[] = [];
  readonly #waiting = new Map<number, (outcome: Force | Problem) => void>();
  #seq = 0;
  #closed = false;

  constructor(session: Session, spec: DeviceSpec) {
    super();
    this.#session = session;
    this.#spec = spec;
    const take = () => session.send({ type: 'device', device: spec });
    take();
    this.#listening = [
      session.on('welcome', take),
      session.on('frame', (frame) => frame[0] === FORCE_FRAME && this.#hear(decodeForce(frame))),
      session.on('message', (message) => {
        if (message.type !== 'force') return;
        const {
          type: _type,
          plane,
          ...rest
        } = message as unknown as Force & { type: string; plane?: ContactPlane };
        this.#hear({ ...rest, hand: rest.hand ?? 0, planes: rest.planes ?? (plane ? [plane] : []) });
      }),
      session.on('error', (problem) => this.#fail(problem)),
      session.on(
        'status',
        ({ status }) => status !== 'live' && this.#fail(new Problem(0, 'The link ended.')),
      ),
    ];
  }

  /** Returns the `seq` that its answer will bear, or undefined if it could not be sent. */
  pose(pose: DevicePose): number | undefined {
    if (this.#closed || this.#session.status !== 'live') return undefined;
    const seq = ++this.#seq % 2 ** 32;
    const timed = { ...pose, time: pose.time ?? performance.now() / 1000 };
    this.#session.send(this.#session.binary ? encodePose(seq, timed) : { ...timed, type: 'pose', seq });
    return seq;
  }

  /** Sends a pose and waits for its answer. Fails if the server refuses something first, or the link ends. */
  touch(pose: DevicePose): Promise<Force> {
    return new Promise((resolve, reject) => {
      const seq = this.pose(pose);
      if (seq === undefined) reject(new Problem(0, 'The device is not connected.'));
      else
        this.#waiting.set(seq, (outcome) =>
          outcome instanceof Problem ? reject(outcome) : resolve(outcome),
        );
    });
  }

  /** The force of the latest planes at a newer position. It is capped, and fades when no answers come. */
  forceAt(position: Vec3, hand = 0): Vec3 {
    const { planes, at } = this.#latest[hand] ?? { planes: [], at: 0 };
    const force = planesForce(planes, position);
    const capped = Math.min((this.#spec.max_force ?? DEFAULT_MAX_FORCE) / (Math.hypot(...force) || 1), 1);
    const share = capped * forceFade(performance.now() - at);
    return force.map((value) => value * share + 0) as Vec3;
  }

  /** Puts it down. The session goes on. */
  close(): void {
    if (this.#closed) return;
    this.#closed = true;
    for (const stop of this.#listening) stop();
    this.#session.send({ type: 'device', device: null });
    this.#fail(new Problem(0, 'The device was closed.'));
  }

  #hear(answer: Force): void {
    this.#latest[answer.hand] = { planes: answer.planes, at: performance.now() };
    this.#waiting.get(answer.seq)?.(answer);
    this.#waiting.delete(answer.seq);
    this.emit('force', answer);
  }

  #fail(problem: Problem): void {
    for (const settle of this.#waiting.values()) settle(problem);
    this.#waiting.clear();
  }
}

/** Calls `listener` with everyone else's tools whenever they change. Returns a function that stops it. */
export function watchTools(session: Session, listener: (tools: SeenTool[]) => void): () => void {
  session.watch({ tools: true });
  const listening = [
    session.on('welcome', () => listener([])),
    session.on(
      'message',
      (message) => 'tools' in message && message.type === 'tools' && listener(message.tools as SeenTool[]),
    ),
  ];
  return () => {
    for (const stop of listening) stop();
    session.watch({ tools: false });
  };
}
