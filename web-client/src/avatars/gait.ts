import {
  DataTexture,
  DataUtils,
  HalfFloatType,
  LinearFilter,
  MathUtils,
  RepeatWrapping,
  RGBAFormat,
} from 'three';
import { builtInRun, builtInWalk, FRAMES, leaping } from './built-in';
import {
  BONES,
  between,
  boneOf,
  jointsOf,
  LIMB,
  type Posture,
  type Stride,
  soleHeight,
  standing,
} from './skeleton';

/** The speeds at which a stride is baked. A figure's pace is a place among them. */
const SPEEDS = [0, 0.08, 0.3, 0.6, 1, 1.4, 2, 3, 4, 5];
const FASTEST_WALK = 2;
const MOST_STRETCH = 1.2;
/** A sole that is never higher than this is on the floor, and only the figure's other build lifts it. */
const SOLE_SLACK = 0.035;
const SHORTEST_STRIDE = 0.25;
/** One more than the speeds: the last is a leap. */
export const PACES = SPEEDS.length + 1;
export const ROWS = 2 * BONES.length * PACES;

function ankleRange(postures: Posture[]): number {
  const places = postures.map((posture) => jointsOf(posture)[boneOf(LIMB.foot, -1)].z);
  return Math.max(...places) - Math.min(...places);
}

/** How far off the floor each frame is, which only a run ever is. */
function flightOf({ postures }: Stride): number[] {
  const heights = postures.map(soleHeight);
  return heights.map((height) => Math.max(height - Math.min(...heights) - SOLE_SLACK, 0));
}

/** People go faster by longer and by quicker steps in equal parts, so a stride grows with the root of the speed. */
export function strideAt(speed: number, walk: Stride, run: Stride): Stride {
  const stretch = Math.min(Math.sqrt(Math.min(speed, FASTEST_WALK) / walk.speed), MOST_STRETCH);
  const running = MathUtils.smoothstep(speed, FASTEST_WALK, 4);
  const walked = walk.postures.map((posture) => between(standing(), posture, stretch));
  const [walkFlight, runFlight] = [flightOf(walk), flightOf(run)];
  const postures = walked.map((posture, frame) => {
    const mixed = between(posture, run.postures[frame], running);
    mixed.hips.y +=
      MathUtils.lerp(stretch * walkFlight[frame], runFlight[frame], running) - soleHeight(mixed);
    return mixed;
  });
  const metres = (walk.metres * ankleRange(walked)) / ankleRange(walk.postures);
  return { postures, speed, metres: MathUtils.lerp(metres, run.metres, running) };
}

/** A walk at every speed, as a texture that the figures' shader reads: each bone's turn and shift, frame by frame. */
export class Gait {
  readonly texture = new DataTexture(
    new Uint16Array(4 * FRAMES * ROWS),
    FRAMES,
    ROWS,
    RGBAFormat,
    HalfFloatType,
  );
  /** The id of the clip in use; undefined for the built-in walk. */
  clip: string | undefined;
  private lengths: number[] = [];

  constructor() {
    Object.assign(this.texture, { wrapS: RepeatWrapping, minFilter: LinearFilter, magFilter: LinearFilter });
    this.use(builtInWalk(), undefined);
  }

  use(walk: Stride, clip: string | undefined): void {
    const run = builtInRun();
    const strides = SPEEDS.map((speed) => strideAt(speed, walk, run));
    this.lengths = strides.map(({ metres }) => Math.max(metres, SHORTEST_STRIDE) || SHORTEST_STRIDE);
    this.clip = clip;
    for (let frame = 0; frame < FRAMES; frame++)
      for (let pace = 0; pace < PACES; pace++)
        this.bake(strides[pace]?.postures[frame] ?? leaping(), pace, frame);
    this.texture.needsUpdate = true;
  }

  paceAt(speed: number): number {
    let below = 0;
    while (below < SPEEDS.length - 2 && SPEEDS[below + 1] < speed) below++;
    return below + Math.min((speed - SPEEDS[below]) / (SPEEDS[below + 1] - SPEEDS[below]), 1);
  }

  /** The metres that two steps cover, which keeps the feet from sliding. */
  strideLength(pace: number): number {
    const below = Math.min(Math.floor(pace), SPEEDS.length - 2);
    return MathUtils.lerp(this.lengths[below], this.lengths[below + 1], pace - below);
  }

  private bake(posture: Posture, pace: number, frame: number): void {
    const texels = this.texture.image.data as Uint16Array;
    jointsOf(posture).forEach((place, bone) => {
      const turn = posture.turns[bone];
      const shift = place.clone().sub(BONES[bone].joint.clone().applyQuaternion(turn));
      // Neighbouring texels are blended, so they must agree in sign.
      const rows = [turn.toArray().map((part) => (turn.w < 0 ? -part : part)), [...shift.toArray(), 0]];
      rows.forEach((row, i) => {
        texels.set(row.map(DataUtils.toHalfFloat), 4 * (((2 * bone + i) * PACES + pace) * FRAMES + frame));
      });
    });
  }
}
