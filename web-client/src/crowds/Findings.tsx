import { Download, Eraser, Minus, RotateCcw, Trash2 } from 'lucide-preact';
import type { VNode } from 'preact';
import { saveFile } from '../base/save-file';
import { counted } from '../base/text';
import type { Crowd } from '../sdk';
import { Alert, Button, Choice, Confirm, IconButton } from '../ui/controls';
import { useAction } from '../ui/hooks';
import { DENSEST, RAMP } from './density-map';
import type { Drawing } from './drawing';
import { EmptyingChart } from './EmptyingChart';
import { type HeatKind, isOver, type Study } from './study';

const HEAT_OPTIONS: { value: HeatKind; label: string }[] = [
  { value: 'mean', label: 'Average' },
  { value: 'peak', label: 'Worst 5 s' },
  { value: 'off', label: 'Off' },
];

function Totals({ figures }: { figures: Record<string, string> }): VNode {
  return (
    <dl class="totals">
      {Object.keys(figures).map((label) => (
        <div key={label}>
          <dt>{label}</dt>
          <dd>{figures[label]}</dd>
        </div>
      ))}
    </dl>
  );
}

function DensityControl({ study }: { study: Study }): VNode {
  const choose = (kind: HeatKind): void => {
    study.heat.value = kind;
  };
  return (
    <div class="stack tight">
      <Choice label="Density" value={study.heat.value} options={HEAT_OPTIONS} onChange={choose} />
      {study.heat.value !== 'off' && (
        <p class="row note">
          0 <i class="ramp grow" style={{ background: `linear-gradient(90deg, ${RAMP.join()})` }} /> {DENSEST}
          + people/m²
        </p>
      )}
    </div>
  );
}

function FlowControl({ study, drawing }: { study: Study; drawing: Drawing }): VNode {
  const flow = study.line.value && study.report.value.flow;
  const erase = (): void => {
    study.line.value = undefined;
  };
  return (
    <section class="stack tight" aria-label="Flow">
      <div class="row">
        <h3 class="grow">Flow</h3>
        <Button icon={Minus} onClick={() => drawing.begin('line')}>
          Draw a line
        </Button>
        {study.line.value && <IconButton icon={Eraser} label="Remove the line" onClick={erase} />}
      </div>
      {flow && (
        <>
          <Totals
            figures={{
              Crossed: flow.people.toLocaleString('en'),
              'People/s': flow.flow.toFixed(2),
              'People/s/m': flow.specific_flow.toFixed(2),
            }}
          />
          <p class="note">
            Across {flow.width.toFixed(2)} m in {flow.seconds.toFixed(1)} s.
            {flow.forward > 0 &&
              flow.backward > 0 &&
              ` ${flow.forward} went one way and ${flow.backward} the other.`}
          </p>
        </>
      )}
    </section>
  );
}

/** What one crowd's run shows. Density and flow take in the crowds that walked at the same time. */
export function Findings({ study, drawing, crowd }: { study: Study; drawing: Drawing; crowd: Crowd }): VNode {
  const [download, edit] = [useAction(), useAction()];
  const { emptying } = study.report.value;
  const { id, name, from, to, speed, rate, group_size, seed, count } = crowd;
  const save = async (): Promise<void> =>
    saveFile(`${study.visit.client.name}-${id}.txt`, await study.api.trajectories(id));
  const again = (): Promise<void> => study.add({ name, from, to, speed, rate, group_size, seed, count });
  return (
    <>
      <Totals
        figures={{
          Walking: crowd.walking.toLocaleString('en'),
          Arrived: crowd.arrived.toLocaleString('en'),
          [isOver(crowd) ? 'Emptied in' : 'So far']:
            `${crowd.seconds.toFixed(crowd.seconds < 1000 ? 1 : 0)} s`,
        }}
      />
      <Alert>
        {crowd.stranded > 0 && `${counted(crowd.stranded, 'person has', 'people have')} no way to the goal.`}
      </Alert>
      {crowd.cut_off >= 0.01 && (
        <p class="warnings">
          {Math.round(100 * crowd.cut_off)}% of the start has no way to the goal, so nobody started there.
          Look for a shut door, a tight stair or the tops of furniture.
        </p>
      )}
      {crowd.truncated && (
        <p class="warnings">
          The trajectories end early, as this world has no room for more. Delete old crowds.
        </p>
      )}
      {emptying && emptying.length > 1 && <EmptyingChart crowd={crowd} points={emptying} />}
      <DensityControl study={study} />
      <FlowControl study={study} drawing={drawing} />
      <div class="row">
        <Button
          icon={Download}
          title="As text that PedPy reads"
          busy={download.busy}
          onClick={() => download.run(save)}
        >
          Trajectories
        </Button>
        {study.visit.may('editor') && isOver(crowd) && (
          <IconButton
            icon={RotateCcw}
            label="Run it again"
            busy={edit.busy}
            onClick={() => edit.run(again)}
          />
        )}
        {study.visit.may('editor') && (
          <Confirm
            question={`Delete “${name}” and its trajectories?`}
            answer="Delete"
            onConfirm={() => edit.run(() => study.remove(id))}
          >
            {(ask) => <IconButton icon={Trash2} label="Delete the crowd" onClick={ask} />}
          </Confirm>
        )}
      </div>
      <Alert>{download.error ?? edit.error}</Alert>
    </>
  );
}
