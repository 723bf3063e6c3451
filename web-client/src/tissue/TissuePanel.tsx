import { RotateCcw, SlidersHorizontal } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { counted } from '../base/text';
import { inspect } from '../editing/inspector/Inspector';
import type { TissueState, WorldObject } from '../sdk';
import { Alert, Button, Choice } from '../ui/controls';
import { useAction, useLoaded } from '../ui/hooks';
import { Slider } from '../ui/Slider';
import type { Visit } from '../world/visit';
import { Legend } from './Legend';
import { type Overlay, overlay } from './overlays';
import type { Grip, Probe } from './probe';
import { tissuesOf } from './tissues';

const FIGURES_MS = 700;
const TOOLS: { value: Grip | 'look'; label: string; note: string }[] = [
  { value: 'look', label: 'Look', note: 'Drag to circle it, and scroll to come closer.' },
  {
    value: 'press',
    label: 'Press',
    note: 'Hold on it to press, and move to slide. The right button circles it.',
  },
  {
    value: 'grasp',
    label: 'Grasp',
    note: 'Hold on it to grasp, and move to pull. The right button circles it.',
  },
];
const OVERLAYS: { value: Overlay; label: string }[] = [
  { value: 'none', label: 'None' },
  { value: 'strain', label: 'Strain' },
  { value: 'level', label: 'Level' },
];

function Force({ probe }: { probe: Probe }): VNode {
  return <>{probe.newtons.value.toFixed(2)} N</>;
}

function Readings({ probe, figures }: { probe: Probe; figures: TissueState | undefined }): VNode {
  return (
    <dl class="tissue-readings">
      <div>
        <dt>Force</dt>
        <dd>
          <Force probe={probe} />
        </dd>
      </div>
      <div>
        <dt>Volume</dt>
        <dd>
          {figures?.rest_volume ? `${((100 * figures.volume) / figures.rest_volume).toFixed(1)}%` : '–'}
        </dd>
      </div>
      <div>
        <dt>Tetrahedra</dt>
        <dd title={figures && counted(figures.active_tetrahedra, 'active tetrahedron', 'active tetrahedra')}>
          {figures?.active_tetrahedra.toLocaleString('en') ?? '–'}
        </dd>
      </div>
    </dl>
  );
}

export function TissuePanel({
  visit,
  probe,
  object,
}: {
  visit: Visit;
  probe: Probe;
  object: WorldObject;
}): VNode {
  const tissues = tissuesOf(visit);
  const action = useAction();
  const figures = useLoaded(() => tissues.api.state(object.id), FIGURES_MS);
  const tool = probe.grip.value ?? 'look';
  useEffect(() => {
    if (!visit.tool.peek()) probe.take('press');
  }, []);
  return (
    <>
      <Choice
        label="Tool"
        value={tool}
        options={TOOLS}
        note={TOOLS.find(({ value }) => value === tool)?.note}
        onChange={(grip) => probe.take(grip === 'look' ? undefined : grip)}
      />
      {tool === 'press' && (
        <Slider
          label="Depth"
          reading={`${Math.round(1000 * probe.depth.value)} mm`}
          value={probe.depth.value}
          range={[0.002, 0.05, 0.001]}
          onInput={(value) => Object.assign(probe.depth, { value })}
        />
      )}
      <Readings probe={probe} figures={figures.value} />
      <Choice
        label="Overlay"
        value={overlay.value}
        options={OVERLAYS}
        onChange={(value) => Object.assign(overlay, { value })}
      />
      <Legend levels={object.tissue?.levels.length ?? 1} />
      {visit.may('editor') && (
        <div class="pair">
          <Button icon={SlidersHorizontal} onClick={() => inspect(visit, object, 'Physics')}>
            Material
          </Button>
          <Button
            icon={RotateCcw}
            busy={action.busy}
            onClick={() => action.run(() => tissues.api.reset(object.id))}
          >
            Back to rest
          </Button>
        </div>
      )}
      <Alert>{action.error}</Alert>
    </>
  );
}
