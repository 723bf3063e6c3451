/** One point on a surface, moved by whatever the person picks up. */
import { MathUtils } from 'three';
import type { Steering } from '../sdk';
import type { MappedPad } from './pad-mapping';

export type InputSource = 'mouse' | 'pen' | 'touch' | 'gamepad' | 'phone';

export interface ToolPoint {
  /** Pixels from the element's top left. */
  x: number;
  y: number;
  /** The same, from 0 to 1. */
  u: number;
  v: number;
  pressed: boolean;
  pressure: number;
  depth: number;
  buttons: number;
  source: InputSource;
}

export const BUTTON = { grip: 1, mark: 2 };
const POINTER_BUTTON = { main: 1, second: 2 };
const DEPTH_A_WHEEL_PIXEL = 0.0005;
const DEPTH_A_SECOND = 0.6;
const TYPING =
  'input:not([type=range]), textarea, select, [contenteditable], :is(button, a, summary):focus-visible';

const share = (value: number): number => MathUtils.clamp(value, 0, 1);

export class PointInput {
  point: ToolPoint | undefined;
  private state = { u: 0.5, v: 0.5, depth: 0.5, pressure: 0, pressed: false, marking: false };
  private source: InputSource = 'mouse';
  private keyMarks = false;
  private pointerId: number | undefined;

  /** On the world's canvas, the wheel, the right button and a second finger still move the camera. */
  constructor(
    private readonly element: Element,
    private readonly sharesCamera: boolean,
    private readonly onPoint: (point: ToolPoint, time: number) => void,
    signal: AbortSignal,
  ) {
    const options = { signal, capture: true, passive: false };
    for (const type of ['pointerdown', 'pointermove', 'pointerup', 'pointercancel'])
      element.addEventListener(type, (event) => this.pointer(event as PointerEvent), options);
    element.addEventListener('wheel', (event) => this.wheel(event as WheelEvent), options);
    element.addEventListener('contextmenu', (event) => event.preventDefault(), options);
    for (const type of ['keydown', 'keyup'] as const)
      addEventListener(type, (event) => this.key(event), options);
    addEventListener('blur', () => this.source !== 'phone' && this.letGo(), { signal });
  }

  moveTo(u: number, v: number): void {
    Object.assign(this.state, { u, v });
    if (this.point) this.publish();
  }

  setDepth(depth: number): void {
    this.state.depth = share(depth);
    if (this.point) this.publish();
  }

  /** Returns whether the pad is what moves the point. `speed` is in heights a second. */
  steerByPad(pad: MappedPad, seconds: number, speed: number): boolean {
    if (Object.values(pad).some(Boolean)) this.source = 'gamepad';
    if (this.source !== 'gamepad') return false;
    const { width, height } = this.element.getBoundingClientRect();
    // Squared, for fine work near the middle.
    const step = Math.min(Math.hypot(pad.x, pad.y), 1) * speed * seconds;
    this.state = {
      u: share(this.state.u + (pad.x * step * height) / (width || 1)),
      v: share(this.state.v - pad.y * step),
      depth: share(this.state.depth + (pad.y2 + pad.depth) * DEPTH_A_SECOND * seconds),
      pressure: pad.grip,
      pressed: pad.grip > 0.1,
      marking: pad.mark,
    };
    this.publish();
    return true;
  }

  steerByPhone({ u, v, depth, buttons }: Steering): void {
    // A phone that lies idle keeps saying so, and must not take the point from the mouse.
    if (!buttons && this.source !== 'phone') return;
    const pressed = (buttons & BUTTON.grip) !== 0;
    this.source = 'phone';
    this.state = {
      u,
      v,
      depth,
      pressure: pressed ? depth : 0,
      pressed,
      marking: (buttons & BUTTON.mark) !== 0,
    };
    this.publish();
  }

  letGo(): void {
    Object.assign(this.state, { pressure: 0, pressed: false, marking: false });
    this.keyMarks = false;
    this.pointerId = undefined;
    if (this.point) this.publish();
  }

  private pointer(event: PointerEvent): void {
    const { type, pointerType, pointerId } = event;
    const isOurs = this.pointerId === pointerId;
    // A palm beside the pen, or a second finger.
    if (this.pointerId !== undefined && !isOurs) return;
    const looks =
      this.sharesCamera && pointerType === 'mouse' && (event.buttons & ~POINTER_BUTTON.main) !== 0;
    if (!isOurs && (looks || (type !== 'pointerdown' && (event.buttons || pointerType === 'touch')))) return;
    // A nudged desk must not snatch the tool from a gamepad or a phone that is at work.
    if (!isOurs && type !== 'pointerdown' && this.state.pressed) return;
    if (type === 'pointerdown') {
      this.pointerId = pointerId;
      if (event.isTrusted) this.element.setPointerCapture(pointerId);
      if (this.sharesCamera) event.stopImmediatePropagation();
    }
    if (type === 'pointerup') this.pointerId = undefined;
    if (type === 'pointercancel') {
      this.letGo();
      return;
    }
    this.source = pointerType === 'pen' || pointerType === 'touch' ? pointerType : 'mouse';
    const box = this.element.getBoundingClientRect();
    const merged = type === 'pointermove' ? (event.getCoalescedEvents?.() ?? []) : [];
    for (const { clientX, clientY, buttons, pressure, timeStamp } of merged.length ? merged : [event]) {
      const pressed = (buttons & POINTER_BUTTON.main) !== 0;
      Object.assign(this.state, {
        u: (clientX - box.x) / (box.width || 1),
        v: (clientY - box.y) / (box.height || 1),
        pressed,
        // Many touch screens report no pressure, or always the most.
        pressure: pressed ? (pointerType === 'pen' && pressure) || 0.5 : 0,
        marking: (buttons & POINTER_BUTTON.second) !== 0,
      });
      this.publish(timeStamp, box);
    }
  }

  private wheel(event: WheelEvent): void {
    if (event.ctrlKey || (this.sharesCamera && !this.state.pressed)) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    const pixels = MathUtils.clamp(event.deltaY * (event.deltaMode ? 30 : 1), -100, 100);
    this.setDepth(this.state.depth - pixels * DEPTH_A_WHEEL_PIXEL);
  }

  private key(event: KeyboardEvent): void {
    const down = event.type === 'keydown';
    if (event.code !== 'Space' && event.code !== 'Enter') return;
    if (down ? event.target instanceof Element && event.target.matches(TYPING) : !this.keyMarks) return;
    event.preventDefault();
    event.stopPropagation();
    this.keyMarks = down;
    if (this.point && !event.repeat) this.publish();
  }

  private publish(time = performance.now(), { width, height } = this.element.getBoundingClientRect()): void {
    const { marking, ...state } = this.state;
    const buttons = (state.pressed ? BUTTON.grip : 0) | (marking || this.keyMarks ? BUTTON.mark : 0);
    this.point = { ...state, x: state.u * width, y: state.v * height, buttons, source: this.source };
    this.onPoint(this.point, time);
  }
}
