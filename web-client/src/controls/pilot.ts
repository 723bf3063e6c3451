import { Vector3 } from 'three';
import type { Controls, Drawn } from '../sdk';
import type { Connection } from '../world/connection';
import type { CameraRig } from './camera-rig';
import { combined, IDLE, type Intent, isWalking } from './intent';
import type { Keyboard } from './keyboard';

const LONGEST_SILENCE_MS = 50;

/**
 * Steers your avatar. Time is handed to the session at every frame, at every key and, when frames
 * are slow, in between, so a key moves you as far at 5 frames a second as at 144.
 */
export class Pilot {
  /** Of the feet, as predicted. */
  readonly position = new Vector3();
  /** Undefined until the server has placed you. */
  drawn: Drawn | undefined;
  heading: number;
  /** The keyboard, and whatever else steers. */
  readonly devices: { readonly intent: Intent }[];
  /** What they last asked for together. */
  intent = IDLE;
  private spentUntil = 0;

  constructor(
    private readonly connection: Connection,
    keyboard: Keyboard,
    private readonly rig: CameraRig,
    signal: AbortSignal,
  ) {
    this.heading = rig.yaw;
    this.devices = [keyboard];
    this.position.fromArray(connection.world.peek().spawn);
    keyboard.beforeChange = (time) => this.advance(time);
    const timer = setInterval(() => {
      const now = performance.now();
      if (now - this.spentUntil > LONGEST_SILENCE_MS / 2) this.advance(now);
    }, LONGEST_SILENCE_MS);
    signal.addEventListener('abort', () => clearInterval(timer));
  }

  advance(now: number): void {
    this.spentUntil = Math.max(now, this.spentUntil);
    this.drawn = this.connection.session.frame(this.spentUntil, this.controls()) ?? this.drawn;
    if (this.drawn) this.position.fromArray(this.drawn.position);
  }

  private controls(): Controls {
    const { rig } = this;
    this.intent = combined(this.devices.map((device) => device.intent));
    const intent = rig.takes(this.intent) ? IDLE : this.intent;
    const course = rig.yaw + Math.atan2(intent.left, intent.ahead);
    const pace = Math.hypot(intent.left, intent.ahead);
    if (rig.firstPerson.peek()) this.heading = rig.yaw;
    else if (isWalking(intent)) this.heading = course;
    return {
      move: isWalking(intent) ? [-pace * Math.sin(course), -pace * Math.cos(course)] : [0, 0],
      run: intent.run,
      jump: intent.jump,
      yaw: this.heading,
    };
  }
}
