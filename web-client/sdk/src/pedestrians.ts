/** Every pedestrian in a world, from the binary frames that `watch({crowds: true})` asks for. */
import { Reader } from './reader.js';
import type { Session } from './session.js';
import { TICK_MS } from './timeline.js';
import type { Vec3 } from './types.js';

const CROWD_FRAME = 4;
const IS_WHOLE = 1;
const UNITS_A_METRE = 100;
const SMALL = 7;
const LARGE = 0xff;
const JITTER_MS = 70;
/** More frames than this are waiting only if none is being drawn. */
const MOST_WAITING = 12;
/** A turn is mostly made within this many metres, so that shuffling in a queue turns nobody round. */
const TURNING_DISTANCE = 0.25;

export class Pedestrian {
  /** In centimetres, as the frames count. */
  readonly at: Vec3 = [0, 0, 0];
  readonly step: Vec3 = [0, 0, 0];
  /** Rewritten in place by `Pedestrians.advance`. `speed` is in the crowd's own time, and holds in a pause. */
  readonly drawn: { position: Vec3; yaw: number; speed: number } = { position: [0, 0, 0], yaw: 0, speed: 0 };

  constructor(
    readonly crowd: string,
    readonly index: number,
  ) {}

  /** As in the contact log and in JSON states. */
  get id(): string {
    return `${this.crowd}p${this.index + 1}`;
  }

  /** The latest word from the server. */
  get position(): Vec3 {
    return [this.at[0] / UNITS_A_METRE, this.at[1] / UNITS_A_METRE, this.at[2] / UNITS_A_METRE];
  }
}

/** The way from one frame to the next: six numbers each, where it ends and how far that is. */
interface Leg {
  people: Pedestrian[];
  moves: Float32Array;
  duration: number;
}

function readStayers(reader: Reader, before: Pedestrian[]): Pedestrian[] {
  const gone = new Set<number>();
  for (let left = reader.varint(), index = 0; left > 0; left--) {
    index += reader.varint();
    gone.add(index);
  }
  const people = gone.size > 0 ? before.filter(({ index }) => !gone.has(index)) : before.slice();
  for (const { at, step } of people) {
    const byte = reader.u8();
    step[0] += byte === LARGE ? reader.zigzag() : (byte >> 4) - SMALL;
    step[1] += byte === LARGE ? reader.zigzag() : 0;
    step[2] += byte === LARGE ? reader.zigzag() : (byte & 15) - SMALL;
    at[0] += step[0];
    at[1] += step[1];
    at[2] += step[2];
  }
  return people;
}

function readCrowd(reader: Reader, crowd: string, before: Pedestrian[], isWhole: boolean): Pedestrian[] {
  const people = readStayers(reader, isWhole ? [] : before);
  const known = new Map(isWhole ? before.map((person) => [person.index, person]) : []);
  const fresh = reader.varint();
  let last = new Pedestrian(crowd, 0);
  for (let i = 0; i < fresh; i++) {
    const index = last.index + reader.varint();
    const person = known.get(index) ?? new Pedestrian(crowd, index);
    for (const axis of [0, 1, 2] as const) person.at[axis] = last.at[axis] + reader.zigzag();
    for (const axis of [0, 1, 2] as const) person.step[axis] = reader.zigzag();
    person.drawn.yaw = (reader.u8() * Math.PI) / 128;
    person.drawn.position = person.position;
    people.push(person);
    last = person;
  }
  return fresh > 0 ? people.sort((a, b) => a.index - b.index) : people;
}

function legOf(people: Pedestrian[], duration: number): Leg {
  const moves = new Float32Array(6 * people.length);
  people.forEach(({ at, step }, i) => {
    for (let axis = 0; axis < 3; axis++) {
      moves[6 * i + axis] = (at[axis] as number) / UNITS_A_METRE;
      moves[6 * i + 3 + axis] = (step[axis] as number) / UNITS_A_METRE;
    }
  });
  return { people, moves, duration };
}

function draw({ people, moves, duration }: Leg, played: number): void {
  const rest = duration > 0 ? 1 - played / duration : 0;
  const move = (at: number): number => moves[at] as number;
  people.forEach(({ drawn }, i) => {
    const { position } = drawn;
    const dx = move(6 * i + 3);
    const dz = move(6 * i + 5);
    const x = move(6 * i) - rest * dx;
    const z = move(6 * i + 2) - rest * dz;
    const walked = Math.abs(x - position[0]) + Math.abs(z - position[2]);
    position[0] = x;
    position[1] = move(6 * i + 1) - rest * move(6 * i + 4);
    position[2] = z;
    if (duration > 0) drawn.speed = (1000 * Math.sqrt(dx * dx + dz * dz)) / duration;
    if (dx === 0 && dz === 0) return;
    const turn = Math.atan2(-dx, -dz) - drawn.yaw;
    drawn.yaw +=
      (turn - 2 * Math.PI * Math.round(turn / (2 * Math.PI))) * Math.min(1, walked / TURNING_DISTANCE);
  });
}

export class Pedestrians {
  /** By crowd id, each in order of index, as of the latest frame. */
  crowds = new Map<string, Pedestrian[]>();
  /** The world's tick at that frame. */
  tick = 0;
  #leg: Leg = legOf([], 0);
  #played = 0;
  #waiting: Leg[] = [];
  #isDrawn = true;

  /** Asks a binary session for the frames, and follows them. */
  static of(session: Session): Pedestrians {
    const pedestrians = new Pedestrians();
    session.on('frame', (frame) => pedestrians.receive(frame));
    session.on('welcome', () => pedestrians.clear());
    session.watch({ crowds: true });
    return pedestrians;
  }

  /** Those to draw, who lag the latest frame a little. */
  get shown(): readonly Pedestrian[] {
    return this.#leg.people;
  }

  /** Ignores frames of other kinds. */
  receive(frame: Uint8Array): void {
    const reader = new Reader(frame);
    if (reader.u8() !== CROWD_FRAME) return;
    const isWhole = (reader.u8() & IS_WHOLE) !== 0;
    const duration = reader.u8() * TICK_MS;
    this.tick = reader.u32();
    const crowds = new Map<string, Pedestrian[]>();
    for (let left = reader.varint(); left > 0; left--) {
      const id = `c${reader.varint()}`;
      crowds.set(id, readCrowd(reader, id, this.crowds.get(id) ?? [], isWhole));
    }
    this.crowds = crowds;
    const leg = legOf(([] as Pedestrian[]).concat(...crowds.values()), duration);
    if (isWhole || this.#waiting.length >= MOST_WAITING) this.#cutTo(leg);
    else this.#waiting.push(leg);
  }

  /** For a new welcome, after which a world without crowds sends no frame. */
  clear(): void {
    this.crowds = new Map();
    this.#cutTo(legOf([], 0));
  }

  /** Moves each `drawn` on by `elapsed` milliseconds. Returns whether anything changed. */
  advance(elapsed: number): boolean {
    const ahead = this.#waiting.reduce((sum, leg) => sum + leg.duration, this.#leg.duration - this.#played);
    if (ahead === 0 && this.#waiting.length === 0 && this.#isDrawn) return false;
    // Plays faster or slower to keep a little in hand. With nothing ahead it waits, and never guesses.
    const excess = ahead - this.#leg.duration / 2 - JITTER_MS;
    this.#played += elapsed * Math.max(0.8, Math.min(2, 1 + excess / 1000));
    while (this.#played >= this.#leg.duration && this.#waiting.length > 0) {
      this.#played -= this.#leg.duration;
      this.#leg = this.#waiting.shift() as Leg;
    }
    this.#played = Math.min(this.#played, this.#leg.duration);
    draw(this.#leg, this.#played);
    this.#isDrawn = true;
    return true;
  }

  #cutTo(leg: Leg): void {
    this.#leg = leg;
    this.#played = leg.duration;
    this.#waiting = [];
    this.#isDrawn = false;
  }
}
