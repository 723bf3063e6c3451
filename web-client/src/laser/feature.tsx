import { signal } from '@preact/signals';
import { Crosshair } from 'lucide-preact';
import { MathUtils, Vector3 } from 'three';
import { preference } from '../base/storage';
import type { Vec3 } from '../sdk';
import { Card } from '../ui/Card';
import { Pin } from '../ui/pins';
import { Slider } from '../ui/Slider';
import type { Feature } from '../world/feature';
import type { Visit } from '../world/visit';
import { TremorFilter } from './tremor-filter';

const TOOL = 'laser';
/** Avatars' ids are never empty. */
const YOU = '';
const STILL_METRES = 0.001;

const smoothing = preference('laser-smoothing', 0.4);

interface Dot {
  name: string;
  target: Vector3;
  /** Glides after the target, which comes only 20 times a second. */
  drawn: Vector3;
}

/** A laser pointer that everyone sees. */
export function laser(visit: Visit): Feature {
  const { connection, pointer } = visit;
  const dots = signal<ReadonlyMap<string, Dot>>(new Map());
  const isOn = (): boolean => visit.tool.value === TOOL;
  const toggle = (): void => visit.toggleTool(TOOL);
  let filter: TremorFilter | undefined;

  const place = (who: string, name: string, position: Vec3 | null): void => {
    const known = dots.peek().get(who);
    if (known && position) known.target.fromArray(position);
    if (Boolean(known) === Boolean(position)) return;
    const latest = new Map(dots.peek());
    if (position)
      latest.set(who, { name, target: new Vector3(...position), drawn: new Vector3(...position) });
    else latest.delete(who);
    dots.value = latest;
  };
  const shine = (point: Vector3 | undefined): void => {
    // A dot at rest is not sent again and again.
    if (point && (dots.peek().get(YOU)?.target.distanceTo(point) ?? Infinity) < STILL_METRES) return;
    const position = point?.toArray() ?? null;
    place(YOU, '', position);
    connection.session.point(position);
  };
  connection.on('point', ({ who, name, position }) => place(who, name, position));
  connection.on('welcome', () => place(YOU, '', null));
  visit.watch(() => {
    pointer.fingerAims = isOn();
    filter = undefined;
    if (!isOn()) shine(undefined);
  });

  return {
    toggle: { menu: 'Tools', label: 'Laser pointer', icon: Crosshair, key: 'l', isOn, toggle },
    Cards: () =>
      isOn() ? (
        <Card title="Laser pointer" onClose={toggle}>
          <p>Everyone sees where you point.</p>
          <Slider
            label="Tremor smoothing"
            reading={smoothing.value > 0 ? `${Math.round(100 * smoothing.value)}%` : 'Off'}
            value={smoothing.value}
            range={[0, 1, 0.05]}
            onInput={(value) => {
              smoothing.value = value;
            }}
          />
        </Card>
      ) : null,
    Layer: () => (
      <div class="pins">
        {[...dots.value].map(([who, { name, drawn }]) => (
          <Pin key={who} pins={visit.pins} at={drawn} kind="laser-dot">
            {name && <bdi>{name}</bdi>}
          </Pin>
        ))}
      </div>
    ),
    frame({ seconds }) {
      if (isOn()) {
        filter ??= new TremorFilter(pointer.aim);
        const { x, y } = filter.next(pointer.aim, seconds, smoothing.value);
        shine(visit.pick(x, y));
      }
      for (const [who, { drawn, target }] of dots.value)
        drawn.lerp(target, who === YOU ? 1 : MathUtils.damp(0, 1, 22, seconds));
    },
  };
}
