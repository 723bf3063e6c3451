import { Vector2 } from 'three';
import type { Stage } from '../scene/stage';
import type { CameraRig } from './camera-rig';

const RADIANS_A_PIXEL = { locked: 0.0024, mouse: 0.0045, finger: 0.006 };
/** A press that moves less than this is a tap. */
const TAP_PIXELS = { mouse: 4, finger: 10 };

interface Press {
  at: Vector2;
  travelled: number;
}

/**
 * The mouse and fingers on the scene. Dragging looks around; the wheel or a pinch moves the camera in and
 * out; a click goes to the tool that is on, or else captures the mouse until Escape.
 */
export class Pointer {
  /** While true, one finger aims, and does not look around. */
  fingerAims = false;
  /** False after a finger, which points at nothing once it is lifted. */
  hovers = true;
  private readonly presses = new Map<number, Press>();
  private readonly tapListeners: ((at: Vector2) => void)[] = [];
  private last: Vector2 | undefined;

  constructor(
    private readonly stage: Stage,
    private readonly rig: CameraRig,
    private readonly hasTool: () => boolean,
    signal: AbortSignal,
  ) {
    const { canvas } = stage;
    const zoom = (event: WheelEvent): void =>
      rig.zoom(Math.sign(event.deltaY) * Math.min(Math.abs(event.deltaY), 100) * 0.0015);
    canvas.addEventListener('pointerdown', (event) => this.press(event), { signal });
    canvas.addEventListener('pointermove', (event) => this.move(event), { signal });
    canvas.addEventListener('pointerup', (event) => this.release(event), { signal });
    canvas.addEventListener('pointercancel', (event) => this.release(event), { signal });
    canvas.addEventListener('wheel', zoom, { signal, passive: true });
  }

  /** The pixel that is pointed at: the middle, for a captured mouse or a gamepad. */
  get aim(): Vector2 {
    const { width, height } = this.stage.size;
    return this.last && !this.locked ? this.last : new Vector2(width / 2, height / 2);
  }

  aimAtMiddle(): void {
    this.last = undefined;
    this.hovers = true;
  }

  onTap(listener: (at: Vector2) => void): void {
    this.tapListeners.push(listener);
  }

  tap(): void {
    for (const listener of this.tapListeners) listener(this.aim);
  }

  private get locked(): boolean {
    return document.pointerLockElement === this.stage.canvas;
  }

  private press(event: PointerEvent): void {
    if (this.locked) return;
    this.hovers = event.pointerType !== 'touch';
    this.last = new Vector2(event.clientX, event.clientY);
    this.presses.set(event.pointerId, { at: this.last, travelled: 0 });
    if (this.presses.size > 1) for (const press of this.presses.values()) press.travelled = Infinity;
    this.stage.canvas.setPointerCapture(event.pointerId);
  }

  private move(event: PointerEvent): void {
    if (this.locked) {
      this.rig.turn(event.movementX * RADIANS_A_PIXEL.locked, event.movementY * RADIANS_A_PIXEL.locked);
      return;
    }
    const at = new Vector2(event.clientX, event.clientY);
    this.last = at;
    const press = this.presses.get(event.pointerId);
    if (!press) return;
    const step = at.clone().sub(press.at);
    const other = [...this.presses.values()].find((each) => each !== press);
    const device = event.pointerType === 'mouse' ? 'mouse' : 'finger';
    if (other) this.rig.zoom(Math.log((press.at.distanceTo(other.at) + 1) / (at.distanceTo(other.at) + 1)));
    press.at = at;
    press.travelled += step.length();
    if (device === 'finger' && this.fingerAims && !other) return;
    step.multiplyScalar(RADIANS_A_PIXEL[device] / this.presses.size);
    this.rig.turn(step.x, step.y);
  }

  private release(event: PointerEvent): void {
    const travelled = this.presses.get(event.pointerId)?.travelled ?? Infinity;
    const device = event.pointerType === 'mouse' ? 'mouse' : 'finger';
    this.presses.delete(event.pointerId);
    if (event.type !== 'pointerup' || event.button !== 0 || travelled >= TAP_PIXELS[device]) return;
    if (this.hasTool()) this.tap();
    // Browsers refuse just after Escape, and in some frames; dragging still works.
    else if (device === 'mouse') Promise.resolve(this.stage.canvas.requestPointerLock?.()).catch(() => {});
  }
}
