/** Puts a tool in the person's hand, whatever they move it with. */
import { effect, signal } from '@preact/signals';
import { Emitter } from '../../sdk/src/emitter';
import {
  Device,
  type DeviceKind,
  type DevicePose,
  type Force,
  forceFade,
  type SeenTool,
  type Session,
  type Vec3,
} from '../sdk';
import type { Visit } from '../world/visit';
import { mappedPad, padSpeed, rumblePad } from './gamepads';
import { handOf, tremorAid } from './hand';
import type { MappedPad } from './pad-mapping';
import { phoneOf } from './phone';
import { PointInput, type ToolPoint } from './point';

export type { MappedPad, ToolPoint };

export interface ToolOptions {
  /** Becomes `visit.tool`. */
  name: string;
  kind: DeviceKind;
  radius: number;
  /** Takes the pointer; by default the world's canvas. */
  element?: HTMLElement | SVGElement | undefined;
  /** What to send for a point, at each move and 60 times a second at rest. Without it, call `send`. */
  place?: ((point: ToolPoint) => Vec3 | DevicePose | undefined) | undefined;
  /** Escape and other tools do not put it down. */
  keep?: boolean | undefined;
  /** Whether it is drawn in the scene; by default, only on the world's canvas. */
  drawn?: boolean | undefined;
  onRelease?: (() => void) | undefined;
}

const BEAT_MS = 16;
const LONGEST_BEAT_SECONDS = 0.1;
/** Some mice report 8,000 times a second. */
const SHORTEST_GAP_MS = 2;
const RUMBLE = { everyMs: 70, lastsMs: 110, fullAtNewtons: 8, feltFromNewtons: 0.15 };

export class Tool extends Emitter<{ point: ToolPoint; force: Force }> {
  /** The latest answer, at most once a frame. Its force fades when no more come. */
  readonly force = signal<Force | undefined>(undefined);
  readonly input: PointInput;
  private readonly ending = new AbortController();
  private link: { session: Session; device: Device; tremor: number } | undefined;
  private readonly hands: { pose: DevicePose; answer?: Force; answeredAt: number }[] = [];
  private latest: { answer: Force; at: number } | undefined;
  private moved = { at: 0, buttons: 0 };
  private placedAt = 0;
  private beatAt = performance.now();
  private rumbledAt = 0;

  constructor(
    private readonly visit: Visit,
    private readonly options: ToolOptions,
  ) {
    super();
    const element = options.element ?? visit.stage.canvas;
    const { signal: ended } = this.ending;
    const onPoint = (point: ToolPoint, time: number): void => {
      handOf(visit).source.value = point.source;
      this.emit('point', point);
      if (Math.abs(time - this.moved.at) < SHORTEST_GAP_MS && point.buttons === this.moved.buttons) return;
      this.moved = { at: time, buttons: point.buttons };
      this.place(point, time);
    };
    this.input = new PointInput(element, element === visit.stage.canvas, onPoint, ended);
    const { touchAction } = element.style;
    element.style.touchAction = 'none';
    // By a timer, since frames may be slow, and a resting hand is part of an exercise too.
    const beat = setInterval(() => this.beat(), BEAT_MS);
    visit.tool.value = options.name;
    const stopWatching = effect(() => {
      if (visit.tool.value !== options.name && !options.keep) this.release();
    });
    visit.signal.addEventListener('abort', () => this.release(), { signal: ended });
    ended.addEventListener('abort', () => {
      clearInterval(beat);
      stopWatching();
      element.style.touchAction = touchAction;
    });
  }

  get point(): ToolPoint | undefined {
    return this.input.point;
  }

  /** As it is to be drawn in the scene. */
  get seen(): SeenTool[] {
    const { kind, radius, element, drawn = !element || element === this.visit.stage.canvas } = this.options;
    return this.hands.flatMap(({ pose, answer, answeredAt }, hand) => {
      const force = answer && faded(answer, answeredAt);
      if (!drawn || !force || forceFade(performance.now() - answeredAt) === 0) return [];
      const { rotation = [0, 0, 0, 1], buttons = 0 } = pose;
      return [
        {
          who: '',
          name: '',
          hand,
          kind,
          radius,
          position: force.proxy,
          rotation,
          buttons,
          force: force.force,
        },
      ];
    });
  }

  send(pose: DevicePose): void {
    if (this.ending.signal.aborted) return;
    const hand = pose.hand ?? 0;
    this.hands[hand] = { ...(this.hands[hand] ?? { answeredAt: 0 }), pose };
    this.device().pose(pose);
  }

  moveTo(u: number, v: number): void {
    this.input.moveTo(u, v);
  }

  setDepth(depth: number): void {
    this.input.setDepth(depth);
  }

  pad(): MappedPad | undefined {
    return mappedPad();
  }

  /** Shakes the gamepad or the phone, whichever is in use. */
  rumble(strength: number, ms = RUMBLE.lastsMs): void {
    const within = Math.min(Math.max(strength, 0), 1);
    if (this.point?.source === 'gamepad') rumblePad(within, ms);
    if (this.point?.source === 'phone') phoneOf(this.visit).buzz(within);
  }

  release(): void {
    if (this.ending.signal.aborted) return;
    this.ending.abort();
    this.link?.device.close();
    handOf(this.visit).tool.value = undefined;
    if (this.visit.tool.peek() === this.options.name) this.visit.tool.value = undefined;
    this.options.onRelease?.();
  }

  /** Made anew if the page has joined afresh, or the person has changed their aid. */
  private device(): Device {
    const { session } = this.visit.connection;
    const tremor = tremorAid.peek();
    if (this.link?.session === session && this.link.tremor === tremor) return this.link.device;
    this.link?.device.close();
    const { kind, radius } = this.options;
    const device = new Device(session, { kind, radius, aids: { tremor } });
    device.on('force', (answer) => this.feel(answer));
    this.link = { session, device, tremor };
    return device;
  }

  private place(point: ToolPoint, time: number): void {
    // On a slow page, moves may have queued behind a beat that bears a later time.
    this.placedAt = Math.max(time, this.placedAt + SHORTEST_GAP_MS / 2);
    const placed = this.options.place?.(point);
    const pose = Array.isArray(placed) ? { position: placed, buttons: point.buttons } : placed;
    if (pose) this.send({ time: this.placedAt / 1000, ...pose });
  }

  private beat(): void {
    const now = performance.now();
    const seconds = Math.min((now - this.beatAt) / 1000, LONGEST_BEAT_SECONDS);
    this.beatAt = now;
    const pad = mappedPad();
    if (!pad && this.point?.source === 'gamepad' && this.point.buttons) this.input.letGo();
    const byPad = pad && this.input.steerByPad(pad, seconds, padSpeed.peek());
    if (!byPad && this.point && now - this.placedAt > 0.75 * BEAT_MS) this.place(this.point, now);
    if (!this.latest) return;
    this.force.value = faded(this.latest.answer, this.latest.at);
    if (forceFade(now - this.latest.at) === 0) this.latest = undefined;
  }

  private feel(answer: Force): void {
    const now = performance.now();
    this.latest = { answer, at: now };
    Object.assign(this.hands[answer.hand] ?? {}, { answer, answeredAt: now });
    this.emit('force', answer);
    const newtons = Math.hypot(...answer.force);
    if (newtons < RUMBLE.feltFromNewtons || now - this.rumbledAt < RUMBLE.everyMs) return;
    this.rumbledAt = now;
    this.rumble(newtons / RUMBLE.fullAtNewtons);
  }
}

function faded(answer: Force, at: number): Force {
  const share = forceFade(performance.now() - at);
  return share === 1 ? answer : { ...answer, force: answer.force.map((value) => value * share) as Vec3 };
}

/** Any tool that was held is put down first. */
export function takeTool(visit: Visit, options: ToolOptions): Tool {
  const held = handOf(visit).tool;
  held.peek()?.release();
  const tool = new Tool(visit, options);
  held.value = tool;
  return tool;
}
