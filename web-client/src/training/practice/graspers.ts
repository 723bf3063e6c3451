import { signal } from '@preact/signals';
import { Box3, MathUtils, Vector3 } from 'three';
import {
  type DevicePose,
  GRIP,
  grasperAxes,
  grasperTip,
  rollRotation,
  type TransferExercise,
} from '../../sdk';
import type { ToolState } from '../moment';

/** Tips ease towards where they are sent, at this rate and no faster than this, in metres a second. */
const EASING = 12;
const FASTEST = 0.25;
/** In pegs' heights. */
const HEADROOM = 3;

export interface Push {
  right?: number;
  ahead?: number;
  up?: number;
}

/** Where the two graspers are being steered. Each has five axes: yaw, pitch, insertion, roll and its jaws. */
export class Graspers {
  readonly steered = signal(0);
  readonly shut = signal([false, false]);
  /** Steering the handles, outside the ports, mirrors each movement as real instruments do. */
  byHandle = false;
  readonly room: Box3;
  private readonly hands: { tip: Vector3; wanted: Vector3; roll: number }[];

  /** `tools` are where they were left, in an attempt that goes on. */
  constructor(
    private readonly exercise: TransferExercise,
    tools: ToolState[],
  ) {
    const { size, piece, peg_height, tips } = exercise.board;
    this.room = new Box3(
      new Vector3(-size[0] / 2, piece.height / 2, -size[1] / 2),
      new Vector3(size[0] / 2, HEADROOM * peg_height, size[1] / 2),
    ).translate(new Vector3(...exercise.origin));
    const left = tips.map((position, hand) => tools[hand] ?? { position, roll: 0, buttons: 0 });
    this.hands = left.map(({ position, roll }) => ({
      tip: new Vector3(...position),
      wanted: new Vector3(...position),
      roll,
    }));
    this.shut.value = left.map(({ buttons }) => (buttons & GRIP) !== 0);
  }

  wanted(hand = this.steered.peek()): Vector3 {
    return this.hands[hand].wanted;
  }

  /** By metres, as the screen shows them. For a handle, `up` draws the shaft out. */
  push({ right = 0, ahead = 0, up = 0 }: Push, hand = this.steered.peek()): void {
    const wanted = this.wanted(hand);
    if (this.byHandle) {
      const port = this.exercise.board.ports[hand];
      const { yaw, pitch, insertion } = grasperAxes(port, wanted.toArray());
      const axes = {
        yaw: yaw + right / insertion,
        pitch: pitch - ahead / insertion,
        insertion: insertion - up,
      };
      wanted.fromArray(grasperTip(port, axes));
    } else {
      wanted.add(new Vector3(right, up, -ahead));
    }
    this.room.clampPoint(wanted, wanted);
  }

  roll(radians: number): void {
    const hand = this.hands[this.steered.peek()];
    hand.roll = MathUtils.clamp(hand.roll + radians, -3, 3);
  }

  setJaws(hand = this.steered.peek(), shut = !this.shut.peek()[hand]): void {
    this.shut.value = this.shut.peek().map((was, each) => (each === hand ? shut : was));
  }

  swap(): void {
    this.steered.value = 1 - this.steered.peek();
  }

  advance(seconds: number): DevicePose[] {
    return this.hands.map(({ tip, wanted, roll }, hand) => {
      const step = this.room.clampPoint(wanted, wanted).clone().sub(tip);
      tip.add(step.multiplyScalar(1 - Math.exp(-EASING * seconds)).clampLength(0, FASTEST * seconds));
      const buttons = this.shut.peek()[hand] ? GRIP : 0;
      return { hand: hand as 0 | 1, position: tip.toArray(), rotation: rollRotation(roll), buttons };
    });
  }
}
