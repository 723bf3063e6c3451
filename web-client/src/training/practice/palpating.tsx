import { signal } from '@preact/signals';
import { Flag } from 'lucide-preact';
import { MathUtils } from 'three';
import { MARK, type PalpationExercise, type Vec3 } from '../../sdk';
import { Button } from '../../ui/controls';
import type { Organ, Spot } from '../benches/organ';
import { millimetres } from '../kinds';
import type { Moment, Step } from '../moment';
import { DepthSlider, type Drill, Gauge, type Run } from './drill';

/** In metres, on an organ of life size. */
const DEEPEST = 0.02;
const HOVER = 0.002;
/** The finger sinks in at this rate a second, since a jab would read as force. */
const EASING = 9;

export function palpating({ exercise, bench, tool }: Run<PalpationExercise, Organ>): Drill {
  const trail: Step[] = [];
  const own = signal<Partial<Moment>>({ trail });
  const depth = signal(0.5);
  const pressedLast = signal<Spot | undefined>(undefined);
  let sunk = { metres: 0, at: performance.now() };
  const over = ({ point, normal }: Spot, metres: number): Vec3 =>
    point
      .clone()
      .addScaledVector(normal, bench.fingertip + HOVER * bench.scale - metres)
      .toArray();
  const deepest = (): number => depth.value * DEEPEST * bench.scale;

  bench.settle();
  tool.on('force', ({ proxy, force }) => {
    const newtons = Math.hypot(...force);
    if (newtons > 0) trail.push({ position: proxy, time: sunk.at / 1000, force: newtons });
    own.value = { trail, tools: [{ hand: 0, position: proxy, roll: 0, buttons: 0 }] };
  });

  return {
    own,
    place(point) {
      const [spot, now] = [bench.spotAt(point.x, point.y), performance.now()];
      depth.value = point.depth;
      if (!spot) {
        sunk = { metres: 0, at: now };
        return pressedLast.peek() && { position: over(pressedLast.peek() as Spot, 0), lift: true };
      }
      const wanted = deepest() + HOVER * bench.scale;
      const metres = point.pressed ? MathUtils.damp(sunk.metres, wanted, EASING, (now - sunk.at) / 1000) : 0;
      sunk = { metres, at: now };
      if (point.pressed) pressedLast.value = spot;
      // Without GRIP, which would take hold of the tissue.
      return { position: over(spot, metres), buttons: point.buttons & MARK, lift: !point.pressed };
    },
    Controls() {
      const spot = pressedLast.value;
      const newtons = Math.hypot(...(tool.force.value?.force ?? []));
      const limit = exercise.pass.peak_force ?? 5;
      return (
        <>
          <Button
            kind="primary"
            icon={Flag}
            disabled={!spot}
            onClick={() => spot && tool.send({ position: over(spot, 0), buttons: MARK, lift: true })}
          >
            Mark where I last pressed
          </Button>
          <Gauge
            label="Force"
            reading={`${newtons.toFixed(2)} N`}
            share={newtons / limit}
            alarm={newtons > limit}
          />
          <DepthSlider
            tool={tool}
            label="Depth of a press"
            reading={millimetres(deepest())}
            depth={depth.value}
          />
          <div class="stack tight note">
            <div class="ramp firmness" />
            <p class="row spread">
              <span>Soft</span>
              <span>Firmest so far</span>
            </p>
          </div>
        </>
      );
    },
  };
}
