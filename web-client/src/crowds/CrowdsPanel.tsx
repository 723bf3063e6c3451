import { FastForward, Pause, Play, Plus, Square } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { Waiting } from '../lobby/Page';
import type { Crowd } from '../sdk';
import { Alert, Button, IconButton } from '../ui/controls';
import { useAction } from '../ui/hooks';
import { CrowdForm, newDraft } from './CrowdForm';
import type { Drawing } from './drawing';
import { Findings } from './Findings';
import { isOver, type Study } from './study';
import { colourOf } from './throng';
import { WalkList } from './WalkList';

const TICKS_A_SECOND = 60;
const SKIP_SECONDS = 5;

const canEnd = (crowd: Crowd): boolean =>
  !crowd.endless && !isOver(crowd) && !(crowd.walking > 0 && crowd.stranded === crowd.walking);

/** Runs, pauses and steps the whole world. */
function Clock({ study }: { study: Study }): VNode {
  const { client, connection } = study.visit;
  const { paused } = connection.world.value;
  const action = useAction();
  const [skipping, setSkipping] = useState(false);
  const goesOn = useRef(false);
  const halt = (): void => {
    goesOn.current = false;
  };
  useEffect(() => halt, []);
  const stepping = (work: () => Promise<unknown>): Promise<void> =>
    action.run(async () => {
      if (!paused) await client.update({ paused: true });
      await work().finally(() => study.refresh());
    });
  const skipToEnd = async (): Promise<void> => {
    goesOn.current = true;
    setSkipping(true);
    await stepping(async () => {
      while (goesOn.current && (await study.api.list().all()).some(canEnd))
        await client.step(SKIP_SECONDS * TICKS_A_SECOND);
    });
    setSkipping(false);
  };
  return (
    <>
      <div class="row crowd-clock">
        <Button
          kind={paused ? 'primary' : 'plain'}
          icon={paused ? Play : Pause}
          disabled={action.busy}
          onClick={() => action.run(() => client.update({ paused: !paused }))}
        >
          {paused ? 'Run' : 'Pause'}
        </Button>
        {[1, 10].map((seconds) => (
          <Button
            key={seconds}
            aria-label={`Step ${seconds} s`}
            title={`Step ${seconds} s`}
            disabled={action.busy}
            onClick={() => stepping(() => client.step(seconds * TICKS_A_SECOND))}
          >
            +{seconds} s
          </Button>
        ))}
        {skipping ? (
          <IconButton kind="plain" icon={Square} label="Stop skipping" onClick={halt} />
        ) : (
          <IconButton
            kind="plain"
            icon={FastForward}
            label="Skip to the end"
            disabled={action.busy || !study.crowds.value?.some(canEnd)}
            onClick={skipToEnd}
          />
        )}
      </div>
      <Alert>{action.error}</Alert>
    </>
  );
}

function summary(crowd: Crowd): string {
  if (crowd.endless) return `${crowd.rate} a second`;
  const count = crowd.count.toLocaleString('en');
  return isOver(crowd)
    ? `${count} in ${crowd.seconds.toFixed(1)} s`
    : `${crowd.arrived.toLocaleString('en')} of ${count}`;
}

export function CrowdsPanel({ study, drawing }: { study: Study; drawing: Drawing }): VNode {
  const [crowds, chosen, draft] = [study.crowds.value, study.chosen.value, study.draft.value];
  const mayEdit = study.visit.may('editor');
  if (!crowds)
    return study.error.value ? <Alert>{study.error.value}</Alert> : <Waiting>Counting heads…</Waiting>;
  if (draft) return <CrowdForm study={study} drawing={drawing} draft={draft} />;
  const create = (): void => {
    study.draft.value = newDraft(`Crowd ${crowds.length + 1}`);
    drawing.begin('from');
  };
  return (
    <>
      <Alert>{study.error.value}</Alert>
      {mayEdit && <Clock study={study} />}
      {crowds.length === 0 && (
        <p class="note">
          {mayEdit
            ? 'Draw where people start and where they go, to see where this place jams and how long it takes to empty.'
            : 'There are no crowds here. An editor can add one.'}
        </p>
      )}
      <div class="stack tight">
        <ul class="items crowd-list">
          {[...crowds].reverse().map((crowd) => (
            <li key={crowd.id}>
              <button
                type="button"
                class="item"
                aria-current={crowd === chosen}
                onClick={() => study.choose(crowd.id)}
              >
                <i class="swatch contact" style={{ '--contact': colourOf(crowd.id) }} />
                <strong class="grow">{crowd.name}</strong>
                <span class="note">{summary(crowd)}</span>
              </button>
            </li>
          ))}
        </ul>
        {mayEdit && (
          <Button icon={Plus} kind={crowds.length === 0 ? 'primary' : 'plain'} onClick={create}>
            New crowd
          </Button>
        )}
      </div>
      {chosen && <Findings key={chosen.id} study={study} drawing={drawing} crowd={chosen} />}
      {mayEdit && <WalkList visit={study.visit} />}
    </>
  );
}
