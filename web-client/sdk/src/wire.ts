/** The frames of footfall.v1.binary, as docs/binary-protocol.md specifies them. */
import type { MapKind } from './maps.js';
import { Reader } from './reader.js';
import type { AvatarEntity, Controls, Entity, State, Vec3 } from './types.js';

export const BINARY_PROTOCOL = 'footfall.v1.binary';
export const FrameType = { state: 1, input: 2, mapPart: 3 } as const;

const TURN = 2 * Math.PI;
const UNITS_A_METRE = 128;
const MOVE_UNITS = 32767;
const INPUT_BYTES = 12;

export interface Input extends Required<Controls> {
  seq: number;
  /** How many ticks it lasts, ending with tick `seq`; 0 holds it. */
  ticks: number;
}

/** The controls as the server will read them, which is what prediction must use. */
export function quantise({ move: [x, z], run = false, jump = false, yaw = 0 }: Controls): Required<Controls> {
  const length = Math.hypot(x, z);
  if (!Number.isFinite(length + yaw)) throw new RangeError('move and yaw must be finite numbers.');
  const scale = MOVE_UNITS / Math.max(1, length);
  // Towards zero, so that rounding never makes a move longer than 1.
  const axis = (value: number) => ((value * scale * (1 + 1e-12)) | 0) / MOVE_UNITS;
  return { move: [axis(x), axis(z)], run, jump, yaw: (yawUnits(yaw) / 65536) * TURN };
}

function yawUnits(yaw: number): number {
  return Math.round((yaw / TURN) * 65536) & 0xffff;
}

export function encodeInputs(inputs: readonly Input[]): Uint8Array {
  const view = new DataView(new ArrayBuffer(1 + INPUT_BYTES * inputs.length));
  view.setUint8(0, FrameType.input);
  inputs.forEach((input, index) => {
    const at = 1 + INPUT_BYTES * index;
    view.setUint32(at, input.seq, true);
    view.setInt16(at + 4, Math.round(input.move[0] * MOVE_UNITS), true);
    view.setInt16(at + 6, Math.round(input.move[1] * MOVE_UNITS), true);
    view.setUint16(at + 8, yawUnits(input.yaw), true);
    view.setUint8(at + 10, (input.run ? 1 : 0) | (input.jump ? 2 : 0));
    view.setUint8(at + 11, input.ticks);
  });
  return new Uint8Array(view.buffer);
}

/** Turns state frames into what the JSON protocol would have said. One serves one welcome. */
export class StateDecoder {
  readonly #slots = new Map<number, AvatarEntity>();

  decode(frame: Uint8Array): State {
    const reader = new Reader(frame);
    reader.u8();
    const grounded = (reader.u8() & 1) !== 0;
    const tick = reader.u32();
    const ack = reader.u32();
    const position: Vec3 = [reader.f64(), reader.f64(), reader.f64()];
    const rise = reader.f64();
    const support = reader.f64();
    const velocity: Vec3 = [reader.f32(), rise, reader.f32()];
    const gone = this.#readGone(reader);
    const entities: Entity[] = [];
    this.#readNew(reader, entities);
    this.#readMoves(reader, entities);
    const state = { tick, ack, you: { position, velocity, support, grounded }, entities, gone };
    if (reader.remaining > 0) {
      const objects: Partial<Pick<State, 'entities' | 'gone'>> = JSON.parse(reader.text(reader.remaining));
      state.entities = entities.concat(objects.entities ?? []);
      state.gone = gone.concat(objects.gone ?? []);
    }
    return state;
  }

  #readGone(reader: Reader): string[] {
    const gone: string[] = [];
    for (let left = reader.varint(); left > 0; left--) {
      const slot = reader.varint();
      gone.push(this.#held(slot).id);
      this.#slots.delete(slot);
    }
    return gone;
  }

  #readNew(reader: Reader, entities: Entity[]): void {
    for (let left = reader.varint(); left > 0; left--) {
      const slot = reader.varint();
      const avatar = readPose(reader, {
        id: reader.text(),
        name: reader.text(),
        position: [0, 0, 0],
        yaw: 0,
      });
      this.#slots.set(slot, avatar);
      entities.push(avatar);
    }
  }

  #readMoves(reader: Reader, entities: Entity[]): void {
    let slot = -1;
    for (let left = reader.varint(); left > 0; left--) {
      slot += 1 + reader.varint();
      const avatar = readPose(reader, this.#held(slot));
      this.#slots.set(slot, avatar);
      entities.push(avatar);
    }
  }

  #held(slot: number): AvatarEntity {
    const avatar = this.#slots.get(slot);
    if (!avatar) throw new RangeError(`Slot ${slot} holds no avatar.`);
    return avatar;
  }
}

/** Multiples of 1/128 add exactly in a double, so positions can be held in metres. */
function readPose(
  reader: Reader,
  held: Pick<AvatarEntity, 'id' | 'name' | 'position' | 'yaw'>,
): AvatarEntity {
  const mask = reader.u8();
  const x = held.position[0] + (mask & 1 ? reader.zigzag() / UNITS_A_METRE : 0);
  const y = held.position[1] + (mask & 2 ? reader.zigzag() / UNITS_A_METRE : 0);
  const z = held.position[2] + (mask & 4 ? reader.zigzag() / UNITS_A_METRE : 0);
  return {
    kind: 'avatar',
    id: held.id,
    name: held.name,
    position: [x, y, z],
    yaw: mask & 8 ? (reader.u8() / 256) * TURN : held.yaw,
    grounded: (mask & 16) !== 0,
    moving: (mask & 32) !== 0,
  };
}

export interface MapMessage {
  kind: MapKind;
  asset: string;
  patch: Uint8Array;
}

/** Joins map parts. */
export class MapAssembler {
  #parts: Uint8Array[] = [];

  /** Returns the message once its last part is in. */
  add(frame: Uint8Array): MapMessage | undefined {
    const part = new Reader(frame);
    part.u8();
    const last = (part.u8() & 1) !== 0;
    this.#parts.push(part.bytes(part.remaining));
    if (!last) return undefined;
    const whole = new Uint8Array(this.#parts.reduce((size, bytes) => size + bytes.length, 0));
    let at = 0;
    for (const bytes of this.#parts) {
      whole.set(bytes, at);
      at += bytes.length;
    }
    this.#parts = [];
    const reader = new Reader(whole);
    const kind = reader.u8() === 0 ? 'learned' : 'exact';
    return { kind, asset: reader.text(), patch: reader.bytes(reader.remaining) };
  }
}
