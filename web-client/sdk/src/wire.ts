/** The frames of footfall.v1.binary, as docs/binary-protocol.md specifies them. */
import type { MapKind } from './maps.js';
import { Reader } from './reader.js';
import type { AvatarEntity, BodyEntity, Controls, Entity, OwnState, Quat, State, Vec3 } from './types.js';

export const BINARY_PROTOCOL = 'footfall.v1.binary';
export const FrameType = { state: 1, input: 2, mapPart: 3 } as const;

const TURN = 2 * Math.PI;
const StateFlag = { grounded: 1, riding: 2, hasBodies: 4 } as const;
const AVATAR_UNITS_A_METRE = 128;
const BODY_UNITS_A_METRE = 1024;
const ROTATION_UNITS = 511 * Math.SQRT2;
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
  readonly #avatars = new Slots<AvatarEntity>(readAvatar, (reader) => ({
    kind: 'avatar',
    id: reader.text(),
    name: reader.text(),
    position: [0, 0, 0],
    yaw: 0,
    grounded: false,
    moving: false,
  }));
  readonly #bodies = new Slots<BodyEntity>(readBody, (reader) => ({
    kind: 'body',
    id: reader.text(),
    position: [0, 0, 0],
    rotation: unpackRotation(0),
  }));

  decode(frame: Uint8Array): State {
    const reader = new Reader(frame);
    reader.u8();
    const flags = reader.u8();
    const tick = reader.u32();
    const ack = reader.u32();
    const position: Vec3 = [reader.f64(), reader.f64(), reader.f64()];
    const rise = reader.f64();
    const support = reader.f64();
    const velocity: Vec3 = [reader.f32(), rise, reader.f32()];
    const you: OwnState = { position, velocity, support, grounded: (flags & StateFlag.grounded) !== 0 };
    if (flags & StateFlag.riding) you.riding = true;
    const avatars = this.#avatars.read(reader);
    const bodies = flags & StateFlag.hasBodies ? this.#bodies.read(reader).told : [];
    const objects: Partial<Pick<State, 'entities' | 'gone'>> =
      reader.remaining > 0 ? JSON.parse(reader.text(reader.remaining)) : {};
    // Bodies come last, as in JSON: one may belong to an object that this frame brings.
    const entities = (avatars.told as Entity[]).concat(objects.entities ?? [], bodies);
    return { tick, ack, you, entities, gone: avatars.gone.concat(objects.gone ?? []) };
  }
}

/** What the three lists of a frame (gone, new and moves) add up to. */
class Slots<Held extends { id: string }> {
  readonly #held = new Map<number, Held>();
  readonly #readDelta: (reader: Reader, held: Held) => Held;
  readonly #readNew: (reader: Reader) => Held;

  constructor(readDelta: (reader: Reader, held: Held) => Held, readNew: (reader: Reader) => Held) {
    this.#readDelta = readDelta;
    this.#readNew = readNew;
  }

  read(reader: Reader): { gone: string[]; told: Held[] } {
    const gone: string[] = [];
    const told: Held[] = [];
    const move = (slot: number, from: Held) => {
      const moved = this.#readDelta(reader, from);
      this.#held.set(slot, moved);
      told.push(moved);
    };
    for (let left = reader.varint(); left > 0; left--) {
      const slot = reader.varint();
      gone.push(this.#at(slot).id);
      this.#held.delete(slot);
    }
    for (let left = reader.varint(); left > 0; left--) move(reader.varint(), this.#readNew(reader));
    for (let left = reader.varint(), slot = -1; left > 0; left--) {
      slot += 1 + reader.varint();
      move(slot, this.#at(slot));
    }
    return { gone, told };
  }

  #at(slot: number): Held {
    const held = this.#held.get(slot);
    if (!held) throw new RangeError(`Slot ${slot} is empty.`);
    return held;
  }
}

/** The units are powers of two and so add exactly in a double: positions can be held in metres. */
function readPosition(reader: Reader, mask: number, held: Vec3, unitsAMetre: number): Vec3 {
  return [
    held[0] + (mask & 1 ? reader.zigzag() / unitsAMetre : 0),
    held[1] + (mask & 2 ? reader.zigzag() / unitsAMetre : 0),
    held[2] + (mask & 4 ? reader.zigzag() / unitsAMetre : 0),
  ];
}

function readAvatar(reader: Reader, held: AvatarEntity): AvatarEntity {
  const mask = reader.u8();
  return {
    kind: 'avatar',
    id: held.id,
    name: held.name,
    position: readPosition(reader, mask, held.position, AVATAR_UNITS_A_METRE),
    yaw: mask & 8 ? (reader.u8() / 256) * TURN : held.yaw,
    grounded: (mask & 16) !== 0,
    moving: (mask & 32) !== 0,
  };
}

function readBody(reader: Reader, held: BodyEntity): BodyEntity {
  const mask = reader.u8();
  const position = readPosition(reader, mask, held.position, BODY_UNITS_A_METRE);
  const rotation = mask & 64 ? unpackRotation(reader.u32()) : held.rotation;
  return { kind: 'body', id: held.id, position, rotation };
}

function unpackRotation(packed: number): Quat {
  const a = (((packed >>> 20) & 1023) - 511) / ROTATION_UNITS;
  const b = (((packed >>> 10) & 1023) - 511) / ROTATION_UNITS;
  const c = ((packed & 1023) - 511) / ROTATION_UNITS;
  const rotation = [a, b, c];
  rotation.splice(packed >>> 30, 0, Math.sqrt(Math.max(0, 1 - a * a - b * b - c * c)));
  return rotation as Quat;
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
