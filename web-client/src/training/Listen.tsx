import { Volume2 } from 'lucide-preact';
import type { VNode } from 'preact';
import { type Metal, soundAt, type Tone } from '../sdk';
import { Button } from '../ui/controls';
import { TARGETS } from './kinds';
import { Beeper, SILENCE } from './tone';

export const METALS: Metal[] = ['high', 'low', 'clutter'];

const PASS = { seconds: 1.2, steps: 40, height: 0.08 };

function passOver(tone: Tone): void {
  const beeper = new Beeper();
  for (let step = 0; step < PASS.steps; step++) {
    const share = step / PASS.steps;
    beeper.sound(soundAt(tone, 4 * tone.reach * Math.abs(share - 0.5), PASS.height), share * PASS.seconds);
  }
  beeper.sound(SILENCE, PASS.seconds);
  setTimeout(() => beeper.close(), 1000 * PASS.seconds + 500);
}

/** Plays one pass of the head over each kind of target. */
export function Listen({ sound }: { sound: Record<Metal, Tone> }): VNode {
  return (
    <fieldset class="field">
      <legend>How they sound</legend>
      <div class="row listen">
        {METALS.map((metal) => (
          <Button key={metal} icon={Volume2} onClick={() => passOver(sound[metal])}>
            {TARGETS[metal].name}
          </Button>
        ))}
      </div>
    </fieldset>
  );
}
