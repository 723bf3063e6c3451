import { signal } from '@preact/signals';
import { Eraser, Ruler } from 'lucide-preact';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Vector3 } from 'three';
import { preference } from '../base/storage';
import { Card } from '../ui/Card';
import { Button, Choice } from '../ui/controls';
import { Pin, type Pins } from '../ui/pins';
import type { Feature } from '../world/feature';
import type { Visit } from '../world/visit';
import { pickWithCorners } from './corners';

const TOOL = 'tape';
const MOST_TAPES = 20;
const METRES_AN_INCH = 0.0254;

type Units = 'metric' | 'imperial';
type Tape = [from: Vector3, to: Vector3];

const units = preference<Units>('units', 'metric');
const UNITS: { value: Units; label: string }[] = [
  { value: 'metric', label: 'Metres' },
  { value: 'imperial', label: 'Feet and inches' },
];

function reading(length: number): string {
  if (units.value === 'metric')
    return length < 0.9995 ? `${Math.round(1000 * length)} mm` : `${length.toFixed(2)} m`;
  const quarters = Math.round((4 * length) / METRES_AN_INCH);
  return `${Math.floor(quarters / 48)}′ ${Math.floor((quarters % 48) / 4)}${['', '¼', '½', '¾'][quarters % 4]}″`;
}

function TapeMarks({ pins, tape: [from, to] }: { pins: Pins; tape: Tape }): VNode {
  const middle = useMemo(() => from.clone().lerp(to, 0.5), [from, to]);
  return (
    <>
      <Pin pins={pins} at={from} to={to} kind="tape-line" />
      <Pin pins={pins} at={from} kind="tape-end" />
      <Pin pins={pins} at={to} kind="tape-end" />
      {!from.equals(to) && (
        <Pin pins={pins} at={middle} kind="tape-reading">
          <span>{reading(from.distanceTo(to))}</span>
        </Pin>
      )}
    </>
  );
}

function Readings({ tape: [from, to] }: { tape: Tape }): VNode {
  const { x, y, z } = to.clone().sub(from);
  const lengths = { Length: Math.hypot(x, y, z), Level: Math.hypot(x, z), Rise: Math.abs(y) };
  return (
    <dl class="totals readings">
      {Object.entries(lengths).map(([label, length]) => (
        <div key={label}>
          <dt>{label}</dt>
          <dd>{reading(length)}</dd>
        </div>
      ))}
    </dl>
  );
}

/** A tape between two points on the drawn surfaces, which are true even where the collision map is rough. */
export function measuring(visit: Visit): Feature {
  const tapes = signal<Tape[]>([]);
  const start = signal<Vector3 | undefined>(undefined);
  const hover = signal<Vector3 | undefined>(undefined);
  const isOn = (): boolean => visit.tool.value === TOOL;
  const toggle = (): void => visit.toggleTool(TOOL);
  const pulled = (): Tape | undefined => start.value && [start.value, hover.value ?? start.value];
  const clear = (): void => {
    tapes.value = [];
    start.value = undefined;
  };
  visit.pointer.onTap(({ x, y }) => {
    const point = isOn() && pickWithCorners(visit, x, y);
    if (!point || start.value?.equals(point)) return;
    if (start.value) tapes.value = [...tapes.value.slice(1 - MOST_TAPES), [start.value, point]];
    start.value = start.value ? undefined : point;
  });
  visit.watch(() => {
    if (!isOn()) clear();
  });

  return {
    toggle: { menu: 'Tools', label: 'Measure', icon: Ruler, key: 'm', isOn, toggle },
    Cards() {
      if (!isOn()) return null;
      const latest = start.value ? hover.value && pulled() : tapes.value.at(-1);
      return (
        <Card title="Measure" onClose={toggle}>
          <p>
            {start.value ? 'Now the other end.' : 'Click or tap where the tape starts. It snaps to corners.'}
          </p>
          {latest && <Readings tape={latest} />}
          <div class="row end">
            <div class="grow">
              <Choice
                label="Units"
                value={units.value}
                options={UNITS}
                onChange={(chosen) => {
                  units.value = chosen;
                }}
              />
            </div>
            <Button
              icon={Eraser}
              aria-label="Clear the tapes"
              title="Clear the tapes"
              disabled={!latest && !start.value}
              onClick={clear}
            />
          </div>
        </Card>
      );
    },
    Layer() {
      if (!isOn()) return null;
      const loose = pulled() ?? (hover.value && ([hover.value, hover.value] as Tape));
      return (
        <div class="pins">
          {[...tapes.value, ...(loose ? [loose] : [])].map((tape, index) => (
            <TapeMarks key={index} pins={visit.pins} tape={tape} />
          ))}
        </div>
      );
    },
    escape() {
      if (!start.value) return false;
      start.value = undefined;
      return true;
    },
    frame() {
      if (!isOn()) return;
      const { aim, hovers } = visit.pointer;
      const point = hovers ? pickWithCorners(visit, aim.x, aim.y) : undefined;
      if (!point || !hover.value?.equals(point)) hover.value = point;
    },
  };
}
