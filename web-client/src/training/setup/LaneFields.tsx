import { signal } from '@preact/signals';
import type { TargetedMouseEvent, VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { ExerciseSpec, Metal, SweepExercise } from '../../sdk';
import { Choice, Switch } from '../../ui/controls';
import { Slider } from '../../ui/Slider';
import { BenchView } from '../benches/BenchView';
import { Lane } from '../benches/lane';
import { TARGETS } from '../kinds';
import { METALS } from '../Listen';
import { distance, UNTOUCHED } from '../moment';
import type { School } from '../school';
import type { Change } from './Setup';
import { SoundFitting } from './SoundFitting';

const METAL_OPTIONS = METALS.map((value) => ({ value, label: TARGETS[value].name }));
const BURIED = 0.04;
/** A click this near a target digs it up. */
const NEAR = 0.07;

interface LaneProps {
  lane: SweepExercise;
  spec: ExerciseSpec;
  onChange: Change;
}

/** The lane, on which targets are buried by clicking once the instructor asks to. */
export function LanePlan({ lane, spec: { targets }, onChange }: LaneProps): VNode {
  const [kind, setKind] = useState<Metal>('high');
  const bench = useMemo(() => new Lane(lane), [lane.size.join()]);
  const moment = useMemo(() => signal({ ...UNTOUCHED, hidden: targets }), [targets]);
  const bury = ({ offsetX, offsetY }: TargetedMouseEvent<HTMLCanvasElement>): void => {
    const position = bench.pointAt(offsetX, offsetY);
    if (!targets || !position) return;
    const isInside = lane.size.every(
      (side, at) => Math.abs(position[2 * at] - lane.origin[2 * at]) <= side / 2,
    );
    position[1] -= BURIED;
    const others = targets.filter((target) => distance(target.position, position) > NEAR);
    onChange({
      targets: others.length < targets.length || !isInside ? others : [...targets, { kind, position }],
    });
  };
  return (
    <>
      <BenchView
        bench={bench}
        moment={moment}
        data-drawable={targets && true}
        aria-label="Lane"
        onClick={bury}
      />
      {targets && (
        <Choice
          label="Click to bury, and again to dig up"
          value={kind}
          options={METAL_OPTIONS}
          onChange={setKind}
        />
      )}
    </>
  );
}

export function SignalFields({
  school,
  lane,
  onChange,
}: Omit<LaneProps, 'spec'> & { school: School }): VNode {
  return (
    <>
      <Switch
        label="Colour as well as sound"
        note="Shows how near a target is, and its kind"
        on={lane.colour}
        onChange={(colour) => onChange({ colour })}
      />
      <SoundFitting school={school} sound={lane.sound} onFit={(sound) => onChange({ sound })} />
    </>
  );
}

export function LaneFields({ school, lane, spec, onChange }: LaneProps & { school: School }): VNode {
  const count = (name: 'mines' | 'clutter', label: string): VNode => (
    <Slider
      label={label}
      reading={`${lane[name]}`}
      value={lane[name]}
      range={[0, 10, 1]}
      onInput={(value) => onChange({ [name]: value })}
    />
  );
  const [width, length] = lane.size;
  const lengthen = (longer: number): void =>
    onChange({
      size: [width, longer],
      targets: spec.targets?.filter(({ position }) => Math.abs(position[2]) <= longer / 2),
    });
  return (
    <>
      <details>
        <summary>Lane and targets</summary>
        <div class="stack">
          <Slider
            label="Length"
            reading={`${length} m`}
            value={length}
            range={[0.5, 5, 0.5]}
            onInput={lengthen}
          />
          <Switch
            label="Bury the targets by hand"
            note="Otherwise they move for every attempt"
            on={!!spec.targets}
            onChange={(on) => onChange({ targets: on ? [] : undefined })}
          />
          {!spec.targets && count('mines', 'Mines')}
          {!spec.targets && count('clutter', 'Pieces of clutter')}
        </div>
      </details>
      <SignalFields school={school} lane={lane} onChange={onChange} />
    </>
  );
}
