import type { DetectorSignal } from '../sdk';

/** A detector's sound is a base note with a few harmonics. */
const HARMONICS = [0, 1, 0.35, 0.18, 0.06];
const LOUDEST = 0.35;
const GLIDE_SECONDS = 0.02;

/** Make one in answer to a click or a key: browsers keep a page silent until then. */
export class Beeper {
  private readonly context = new AudioContext();
  private readonly gain = new GainNode(this.context, { gain: 0 });
  private readonly oscillator = new OscillatorNode(this.context, {
    periodicWave: new PeriodicWave(this.context, { imag: HARMONICS }),
  });

  constructor() {
    this.oscillator.connect(this.gain).connect(this.context.destination);
    this.oscillator.start();
  }

  /** `after` is in seconds from now. */
  sound({ volume, pitch }: DetectorSignal, after = 0): void {
    const { context } = this;
    if (context.state === 'suspended') context.resume().catch(() => {});
    this.gain.gain.setTargetAtTime(LOUDEST * volume, context.currentTime + after, GLIDE_SECONDS);
    if (volume > 0)
      this.oscillator.frequency.setTargetAtTime(pitch, context.currentTime + after, GLIDE_SECONDS);
  }

  close(): void {
    this.context.close().catch(() => {});
  }
}

export const SILENCE: DetectorSignal = { volume: 0, pitch: 0 };
