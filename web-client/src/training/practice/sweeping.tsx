import { effect, signal } from '@preact/signals';
import { Flag } from 'lucide-preact';
import { preference } from '../../base/storage';
import { type DetectorSignal, MARK, type SweepExercise, type Vec3 } from '../../sdk';
import { Button, Switch } from '../../ui/controls';
import type { Lane } from '../benches/lane';
import { millimetres, percent, TARGETS } from '../kinds';
import { distance, type Moment } from '../moment';
import { Beeper, SILENCE } from '../tone';
import { DepthSlider, type Drill, Gauge, Key, type Run } from './drill';

const soundOn = preference('detector-sound', true);
/** The server's colours, right over a target. */
const LEGEND = [
  ['#e10014', TARGETS.high.name],
  ['#c800d2', TARGETS.low.name],
  ['#145aeb', TARGETS.clutter.name],
];
const SPEED_OVER_STEPS = 5;

export function sweeping({ school, watched, exercise, bench, tool, ended }: Run<SweepExercise, Lane>): Drill {
  const own = signal<Partial<Moment>>({});
  const heard = signal<DetectorSignal>(SILENCE);
  const depth = signal(0.5);
  const [lowest, highest] = exercise.height;
  const height = (): number => depth.value * Math.max(lowest + highest, 1.25 * highest);
  const beeper = new Beeper();
  const stops = [
    school.training.on('signal', (latest) => {
      heard.value = latest;
    }),
    effect(() => {
      const isAudible = soundOn.value && school.visit.connection.link.value.status === 'live';
      beeper.sound(isAudible ? heard.value : SILENCE);
    }),
    () => beeper.close(),
  ];
  for (const stop of stops) ended.addEventListener('abort', stop);

  const speed = (): number => {
    const steps = watched.moment.value.trail.slice(-SPEED_OVER_STEPS);
    const moved = steps.reduce(
      (sum, step, at) => sum + (at && distance(step.position, steps[at - 1].position)),
      0,
    );
    return moved && moved / Math.max(steps[steps.length - 1].time - steps[0].time, 0.05);
  };

  return {
    own,
    place({ x, y, source, pressed, buttons, depth: share }) {
      const ground = bench.pointAt(x, y);
      if (!ground) return undefined;
      depth.value = share;
      const position: Vec3 = [ground[0], ground[1] + height(), ground[2]];
      own.value = { tools: [{ hand: 0, position, roll: 0, buttons }] };
      // A finger or a pen must be down to sweep at all, so only the others mark by pressing.
      const marks = buttons & MARK || (pressed && (source === 'mouse' || source === 'gamepad'));
      return { position, buttons: marks ? MARK : 0 };
    },
    Controls() {
      const { volume, kind } = heard.value;
      const advice = height() < lowest ? ', too low' : height() > highest ? ', too high' : '';
      const isFast = speed() > exercise.speed;
      return (
        <>
          <Button icon={Flag} disabled={!own.value.tools} onClick={() => school.training.mark()}>
            Mark here
          </Button>
          <Gauge
            label="Signal"
            reading={kind && volume > 0 ? TARGETS[kind].name : percent(volume)}
            share={volume}
          />
          {exercise.colour && <Key entries={LEGEND} />}
          <Gauge
            label="Speed"
            reading={`${speed().toFixed(1)} m/s${isFast ? ', too fast' : ''}`}
            share={speed() / exercise.speed}
            alarm={isFast}
          />
          <DepthSlider
            tool={tool}
            label="Height"
            reading={millimetres(height()) + advice}
            depth={depth.value}
          />
          <Switch
            label="Sound"
            on={soundOn.value}
            onChange={(on) => {
              soundOn.value = on;
            }}
          />
        </>
      );
    },
  };
}
