import type { Signal } from '@preact/signals';
import { ArrowRight, History, Play, Square, UserPlus } from 'lucide-preact';
import type { VNode } from 'preact';
import { counted } from '../../base/text';
import { Monogram } from '../../people/Monogram';
import type { Exercise, Trainee } from '../../sdk';
import { Alert, Button } from '../../ui/controls';
import { useAction } from '../../ui/hooks';
import { Picture } from '../benches/BenchView';
import { familiesOf, provideLevel } from '../families';
import { readingsOf, titleOf, wasBegun } from '../kinds';
import { Readings, Select, Verdict } from '../parts';
import type { School, Watched } from '../school';
import { useResults } from './use-results';

const REFRESH_MS = 3000;
const STATES = { waiting: 'Getting ready', running: 'Working', away: 'Link lost', done: 'Scoring' };

export function exerciseOptions(school: School): { value: string; label: string }[] {
  const exercises = familiesOf(school.exercises.value ?? []).flat();
  return exercises.map((exercise) => ({ value: exercise.id, label: titleOf(exercise) }));
}

function State({ watched }: { watched: Watched }): VNode {
  const state = watched.progress.value?.state ?? 'waiting';
  const outcome = watched.outcome.value;
  return outcome ? <Verdict attempt={outcome} /> : <span class={`tag ${state}`}>{STATES[state]}</span>;
}

function Figures({ watched, exercise }: { watched: Watched; exercise: Exercise }): VNode | null {
  const outcome = watched.outcome.value;
  const score = (outcome ?? watched.progress.value)?.score;
  return score && (!outcome || wasBegun(outcome)) ? (
    <Readings readings={readingsOf(score, outcome && exercise.pass)} />
  ) : null;
}

function Seat({ school, trainee, chosen }: { school: School; trainee: Trainee; chosen: Exercise }): VNode {
  const { training } = school;
  const action = useAction();
  const watched = school.watched.value.get(trainee.id);
  const exercise = school.find(watched?.exercise);
  const outcome = watched?.outcome.value;
  const isLive = exercise && !outcome;
  const isScored = outcome && wasBegun(outcome);
  const next = isScored && outcome.next.level !== outcome.level ? outcome.next.level : undefined;
  const disabled = action.busy || !trainee.avatar;
  const start = (wanted: Exercise, level = wanted.level): Promise<void> =>
    action.run(async () => training.start((await provideLevel(school, wanted, level)).id, [trainee.id]));
  const replay = (): void => {
    school.replaying.value = watched?.id;
  };
  return (
    <li class="tile" aria-label={trainee.name}>
      <div class="row heading seat">
        <Monogram name={trainee.name} />
        <span class="grow">
          <strong>
            <bdi>{trainee.name}</bdi>
          </strong>
          <span class="note">{exercise ? titleOf(exercise) : 'Here, and waiting'}</span>
        </span>
        {watched && <State watched={watched} />}
      </div>
      {watched && exercise ? (
        <Picture key={watched.id} visit={school.visit} exercise={exercise} moment={watched.moment} />
      ) : (
        <div class="bench idle">No attempt yet</div>
      )}
      <div class="stack">
        {watched && exercise && <Figures watched={watched} exercise={exercise} />}
        <div class="row actions">
          {isLive ? (
            <Button
              icon={Square}
              busy={action.busy}
              onClick={() => action.run(() => training.stop(exercise.id, [trainee.id]))}
            >
              Stop
            </Button>
          ) : (
            <Button icon={Play} title={titleOf(chosen)} disabled={disabled} onClick={() => start(chosen)}>
              Start
            </Button>
          )}
          {isScored && (
            <Button icon={History} onClick={replay}>
              Replay
            </Button>
          )}
          {exercise && next && (
            <Button icon={ArrowRight} disabled={disabled} onClick={() => start(exercise, next)}>
              Start level {next}, as suggested
            </Button>
          )}
        </div>
        <Alert>{action.error}</Alert>
      </div>
    </li>
  );
}

/** Everyone who is here or at work, live. */
export function ClassView({ school, chosen }: { school: School; chosen: Signal<string> }): VNode {
  const { training, visit } = school;
  const action = useAction();
  const watched = school.watched.value;
  const roll = useResults(
    school,
    () => training.trainees(),
    [watched, visit.connection.people.value],
    REFRESH_MS,
  );
  const exercise = school.find(chosen.value) ?? school.exercises.value?.[0];
  if (!exercise) return <p class="empty">Add an exercise first, under Exercises.</p>;

  const isPresent = ({ avatar, role }: Trainee): boolean => avatar !== null && role !== 'owner';
  const trainees = (roll.value ?? [])
    .filter((each) => each.id !== training.person && (isPresent(each) || watched.has(each.id)))
    .sort((a, b) => a.name.localeCompare(b.name) || a.id.localeCompare(b.id));
  const present = trainees.filter(isPresent).length;
  const live = [...watched].filter(([, { outcome }]) => !outcome.value);
  const stopAll = (): Promise<unknown> =>
    Promise.all(live.map(([person, attempt]) => training.stop(attempt.exercise, [person])));
  return (
    <>
      <div class="row end desk-bar">
        <Select
          label="Exercise"
          value={exercise.id}
          options={exerciseOptions(school)}
          onChange={(id) => {
            chosen.value = id;
          }}
        />
        <Button
          kind="primary"
          icon={Play}
          disabled={action.busy || present === 0}
          onClick={() => action.run(() => training.start(exercise.id, 'all'))}
        >
          Start for everyone
        </Button>
        <Button icon={Square} disabled={action.busy || live.length === 0} onClick={() => action.run(stopAll)}>
          Stop everyone
        </Button>
        <p class="note" role="status">
          {counted(present, 'trainee')} here, {live.length} at work
        </p>
      </div>
      <Alert>{action.error ?? roll.error}</Alert>
      {roll.value && trainees.length === 0 && (
        <div class="empty stack centred">
          <p>Nobody is here yet. Send your trainees a visitor's link: they appear here as they join.</p>
          <Button icon={UserPlus} onClick={() => visit.togglePanel('Invite')}>
            Invite trainees
          </Button>
        </div>
      )}
      <ul class="tiles seats">
        {trainees.map((trainee) => (
          <Seat key={trainee.id} school={school} trainee={trainee} chosen={exercise} />
        ))}
      </ul>
    </>
  );
}
