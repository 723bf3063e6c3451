import { MathUtils, Vector2 } from 'three';

/** The cut-off of a resting pointer in hertz, at the weakest and the strongest setting. Tremor is 4 to 12. */
const RESTING_CUTOFF = { weakest: 8, strongest: 0.7 };
/** How the cut-off rises with deliberate speed, in hertz for each pixel a second. */
const RELEASE = { weakest: 0.05, strongest: 0.008 };
const DRIFT_SECONDS = 0.08;
const SHAKE_SECONDS = 1;
/** At most this share of a tremor's mean speed is left over in the drift. */
const SHAKE_IN_DRIFT = 0.4;
const STEP_SECONDS = 0.004;
const LONGEST_GAP_SECONDS = 1;

/** Two first-order stages, which fall off twice as steeply as one and never overshoot. */
class LowPass {
  readonly value: Vector2;
  private readonly between: Vector2;

  constructor(start: Vector2) {
    this.value = start.clone();
    this.between = start.clone();
  }

  follow(input: Vector2, timeConstants: number): void {
    const share = 1 - Math.exp(-timeConstants);
    this.value.lerp(this.between.lerp(input, share), share);
  }
}

/**
 * Steadies a pointer by adaptive gain: the faster the hand means to move, the more of its movement passes.
 * A tremor is fast too, but it goes to and fro, so intent is read from the averaged velocity, less what this
 * hand's own shaking would leave in that average. It therefore needs no calibration.
 */
export class TremorFilter {
  private readonly hand: Vector2;
  private readonly position: LowPass;
  private readonly drift = new LowPass(new Vector2());
  private shake = 0;

  constructor(start: Vector2) {
    this.hand = start.clone();
    this.position = new LowPass(start);
  }

  /** Where to draw the pointer, `seconds` after the last call. `strength` runs from 0, which is off, to 1. */
  next(hand: Vector2, seconds: number, strength: number): Vector2 {
    const span = MathUtils.clamp(seconds, 1e-4, LONGEST_GAP_SECONDS);
    const velocity = hand.clone().sub(this.hand).divideScalar(span);
    const setting = ({ weakest, strongest }: typeof RELEASE): number =>
      weakest * (strongest / weakest) ** strength;
    const steps = Math.ceil(span / STEP_SECONDS);
    const step = span / steps;
    for (let i = 0; i < steps; i++) {
      this.hand.addScaledVector(velocity, step);
      this.drift.follow(velocity, step / DRIFT_SECONDS);
      this.shake = MathUtils.damp(this.shake, velocity.length(), 1 / SHAKE_SECONDS, step);
      const meant = Math.max(this.drift.value.length() - SHAKE_IN_DRIFT * this.shake, 0);
      const cutoff = strength > 0 ? setting(RESTING_CUTOFF) + setting(RELEASE) * meant : Infinity;
      this.position.follow(this.hand, 2 * Math.PI * cutoff * step);
    }
    return this.position.value.clone();
  }
}
