import { ArrowRight, CircleCheck, CircleX, Play, RotateCcw } from 'lucide-preact';
import type { VNode } from 'preact';
import type { Attempt, Exercise } from '../../sdk';
import { Alert, Button } from '../../ui/controls';
import { useAction, useLoaded } from '../../ui/hooks';
import { ProgressChart } from '../desk/ProgressChart';
import { atLevel, provideLevel } from '../families';
import { wasBegun } from '../kinds';
import { ScoreSheet } from '../parts';
import type { School } from '../school';

const ENDINGS = {
  finished: '',
  stopped: '',
  limit: 'The time ran out.',
  abandoned: 'It was left unfinished for too long.',
};
const RECENT = 20;

function adviceOn({ next, level, passed }: Attempt): string {
  if (next.level > level) return `Suggested next: level ${next.level}, a harder one.`;
  if (next.level < level) return `Suggested next: level ${next.level}, an easier one.`;
  return passed && next.advice === 'harder'
    ? 'This is the top level.'
    : `Suggested next: level ${level} again.`;
}

export function Outcome(props: { school: School; exercise: Exercise; attempt: Attempt }): VNode {
  const { school, exercise, attempt } = props;
  const { level } = attempt.next;
  const action = useAction();
  const history = useLoaded(() =>
    school.training.attempts({ exercise: exercise.id, person: 'me', order: 'desc' }).page({ limit: RECENT }),
  );
  const attempts = history.value?.items ?? [];
  const start = (at: number): Promise<void> =>
    action.run(async () => school.training.start((await provideLevel(school, exercise, at)).id));
  if (!wasBegun(attempt)) {
    return (
      <>
        <p class="task" role="status">
          It was stopped before you began.
        </p>
        <Button kind="primary" icon={RotateCcw} busy={action.busy} onClick={() => start(exercise.level)}>
          Try again
        </Button>
        <Alert>{action.error}</Alert>
      </>
    );
  }
  const movesOn = level !== exercise.level;
  const mayMoveOn = movesOn && (school.visit.may('editor') || atLevel(school, exercise, level) !== undefined);
  const replay = (): void => {
    school.replaying.value = attempt.id;
  };
  return (
    <>
      <p class="verdict" role="status" data-passed={attempt.passed}>
        {attempt.passed ? <CircleCheck aria-hidden /> : <CircleX aria-hidden />}
        {attempt.passed ? 'Passed' : 'Not passed'}
      </p>
      <ScoreSheet attempt={attempt} exercise={exercise} />
      <p>
        {ENDINGS[attempt.ending ?? 'finished']} {adviceOn(attempt)}
        {movesOn && !mayMoveOn && ' Your instructor can start it for you.'}
      </p>
      <div class="row actions">
        {mayMoveOn && (
          <Button kind="primary" icon={ArrowRight} disabled={action.busy} onClick={() => start(level)}>
            Go to level {level}
          </Button>
        )}
        <Button
          kind={mayMoveOn ? 'plain' : 'primary'}
          icon={RotateCcw}
          disabled={action.busy}
          onClick={() => start(exercise.level)}
        >
          Try again
        </Button>
        <Button icon={Play} onClick={replay}>
          Replay
        </Button>
      </div>
      <Alert>{action.error}</Alert>
      {attempts.length > 1 && <ProgressChart attempts={attempts} measure="accuracy" />}
    </>
  );
}
