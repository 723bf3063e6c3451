import { useComputed, useSignal } from '@preact/signals';
import { Play, Square } from 'lucide-preact';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { InputChooser } from '../../devices/InputChooser';
import { takeTool } from '../../devices/tool';
import { Waiting } from '../../lobby/Page';
import type { Exercise, ExerciseKind } from '../../sdk';
import { Alert, Button } from '../../ui/controls';
import { useAction } from '../../ui/hooks';
import { BenchView, useBench } from '../benches/BenchView';
import type { Bench } from '../benches/bench';
import { Organ } from '../benches/organ';
import { KIND_NAMES, passMarksOf, readingsOf, taskOf } from '../kinds';
import { Listen } from '../Listen';
import { Readings, Screen } from '../parts';
import { type School, traineeKey, type Watched } from '../school';
import type { Drill, Run } from './drill';
import { HowTo, Pairs } from './HowTo';
import { Outcome } from './Outcome';
import { palpating } from './palpating';
import { sweeping } from './sweeping';
import { tracing } from './tracing';
import { transferring } from './transferring';

/** Each is given its own kind of exercise and of bench. */
const DRILLS = { trace: tracing, transfer: transferring, sweep: sweeping, palpation: palpating } as Record<
  ExerciseKind,
  unknown
> as Record<ExerciseKind, (run: Run<Exercise, Bench>) => Drill>;

const TIP_RADIUS = 0.002;

interface PracticeProps {
  school: School;
  watched: Watched;
  exercise: Exercise;
}

function Briefing({ school, watched, exercise, onBegin }: PracticeProps & { onBegin(): void }): VNode {
  const { visit } = school;
  return (
    <>
      <p class="task">{taskOf(exercise)}</p>
      <Button kind="primary" icon={Play} autofocus onClick={onBegin}>
        {watched.progress.value?.time ? 'Go on' : 'Begin'}
      </Button>
      <HowTo visit={visit} kind={exercise.kind} />
      {exercise.kind === 'sweep' && <Listen sound={exercise.sound} />}
      <h3>To pass</h3>
      <Pairs rows={passMarksOf(exercise).map(({ label, text }) => [label, text])} />
      <details>
        <summary>Use a gamepad or a phone</summary>
        <InputChooser visit={visit} />
      </details>
      <details>
        <summary>Use a haptic arm or a joystick bridge</summary>
        <div class="stack tight">
          <label class="field">
            Your trainee key
            <input readOnly value={traineeKey(visit)} onFocus={(event) => event.currentTarget.select()} />
          </label>
          <p class="note">
            Give it to the device's program, and to nobody else. Then work with the device instead of pressing
            Begin: this bench shows what you do.
          </p>
        </div>
      </details>
    </>
  );
}

function LiveScore({ watched }: { watched: Watched }): VNode | null {
  const score = watched.progress.value?.score;
  return score ? <Readings readings={readingsOf(score).filter(({ text }) => text !== '–')} /> : null;
}

/** One attempt of your own: what to do, doing it, and how it went. */
export function Practice(props: PracticeProps): VNode {
  const { school, watched, exercise } = props;
  const { visit } = school;
  const outcome = watched.outcome.value;
  const isOver = outcome !== undefined;
  const canvas = useRef<HTMLCanvasElement>(null);
  // An instructor may rename it meanwhile, which must not take the bench from under the hand.
  const bench = useBench(visit, useRef(exercise).current);
  const drill = useSignal<Drill | undefined>(undefined);
  const begin = useRef(() => {});
  const action = useAction();
  const moment = useComputed(() => ({
    ...watched.moment.value,
    ...(!watched.outcome.value && drill.value?.own.value),
  }));

  useLayoutEffect(() => {
    if (isOver) return undefined;
    const ending = new AbortController();
    const element = canvas.current as HTMLCanvasElement;
    const tool = takeTool(visit, {
      name: 'Training',
      kind: exercise.device,
      radius: bench instanceof Organ ? bench.fingertip : TIP_RADIUS,
      element,
      keep: true,
      place: (point) => drill.peek()?.place(point),
    });
    begin.current = () => {
      begin.current = () => {};
      const run = { school, watched, exercise, bench, tool, canvas: element, ended: ending.signal };
      drill.value = DRILLS[exercise.kind](run);
      element.focus();
    };
    // Setting to work begins it too. A button that would mark or grip does so only once it is let go.
    let wasPressed = false;
    tool.on('point', ({ pressed, source }) => {
      const waits = exercise.kind !== 'trace' && (source === 'mouse' || source === 'gamepad');
      const begins = waits ? wasPressed && !pressed : pressed;
      wasPressed = pressed;
      if (begins) begin.current();
    });
    return () => {
      ending.abort();
      tool.release();
    };
  }, [isOver]);

  const finish = (): Promise<void> => action.run(() => school.training.stop(exercise.id));
  const close = (): void => {
    // If the link is down, the attempt stays open, and its screen comes back with the next visit.
    if (!isOver) school.training.stop(exercise.id).catch(() => {});
    school.practice.value = undefined;
  };
  const Controls = drill.value?.Controls;
  return (
    <Screen
      visit={visit}
      title={exercise.name}
      detail={`${KIND_NAMES[exercise.kind]} · level ${exercise.level}`}
      onClose={close}
      onEscape={Controls && !isOver ? finish : undefined}
    >
      <aside key={isOver} class="stack">
        {outcome ? (
          <Outcome school={school} exercise={exercise} attempt={outcome} />
        ) : Controls ? (
          <>
            <Controls />
            <LiveScore watched={watched} />
            <HowTo visit={visit} kind={exercise.kind} />
            <div class="stack tight finish">
              <Alert>{action.error}</Alert>
              <Button icon={Square} busy={action.busy} onClick={finish}>
                Finish
              </Button>
            </div>
          </>
        ) : (
          <Briefing {...props} onBegin={() => begin.current()} />
        )}
      </aside>
      <div class="work" data-live={Controls && !isOver}>
        <BenchView
          bench={bench}
          moment={moment}
          canvas={canvas}
          tabIndex={-1}
          aria-label={taskOf(exercise)}
        />
        {visit.connection.link.value.status !== 'live' && (
          <div class="sheet banner">
            <Waiting>Connection lost. Your attempt is kept.</Waiting>
          </div>
        )}
      </div>
    </Screen>
  );
}
