import { Download, Play, Trash2 } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { saveFile } from '../../base/save-file';
import { counted, moment } from '../../base/text';
import { Monogram } from '../../people/Monogram';
import type { Attempt, Trainee } from '../../sdk';
import { Alert, Button, Confirm, IconButton } from '../../ui/controls';
import { useAction } from '../../ui/hooks';
import { readingsOf, titleOf } from '../kinds';
import { Select, Verdict } from '../parts';
import type { School } from '../school';
import { exerciseOptions } from './ClassView';
import { ProgressChart } from './ProgressChart';
import { useResults } from './use-results';

const PAGE = 100;
const LARGEST_PAGE = 10_000;
const FORMATS = [
  { format: 'csv', label: 'CSV', ending: 'csv' },
  { format: 'xapi', label: 'xAPI', ending: 'xapi.json' },
] as const;

function Row({ school, attempt }: { school: School; attempt: Attempt }): VNode {
  const action = useAction();
  const exercise = school.find(attempt.exercise);
  const title = exercise ? titleOf(exercise) : attempt.kind;
  const replay = (): void => {
    school.replaying.value = attempt.id;
  };
  return (
    <li class="row result">
      <span class="who">
        <strong>{school.instructs ? <bdi>{attempt.name}</bdi> : title}</strong>
        <span class="note">
          {school.instructs && `${title} · `}
          {moment(attempt.started)}
        </span>
      </span>
      <span class="figures">
        {readingsOf(attempt.score, attempt.state === 'done' ? exercise?.pass : {}).map(
          ({ label, text, missed }) => (
            <span key={label} data-missed={missed && true} title={missed && `Needs ${missed}`}>
              <strong>{text}</strong> <span class="note">{label}</span>
            </span>
          ),
        )}
      </span>
      <Verdict attempt={attempt} />
      <IconButton icon={Play} label="Replay" disabled={attempt.samples === 0} onClick={replay} />
      {school.instructs && (
        <Confirm
          question="This attempt and its recording are deleted for good."
          answer="Delete attempt"
          onConfirm={() => action.run(() => school.training.removeAttempt(attempt.id))}
        >
          {(ask) => <IconButton icon={Trash2} label="Delete this attempt" onClick={ask} />}
        </Confirm>
      )}
      <Alert>{action.error}</Alert>
    </li>
  );
}

function summaryOf({ attempts, passed, last }: Trainee): string {
  return `Passed ${passed} of ${counted(attempts, 'attempt')}${last ? ` · last ${moment(last)}` : ''}`;
}

function Person({ school, trainee }: { school: School; trainee: Trainee }): VNode {
  const action = useAction();
  return (
    <li class="row person" aria-label={trainee.name}>
      <Monogram name={trainee.name} />
      <span class="grow">
        <strong>
          <bdi>{trainee.name}</bdi>
        </strong>
        <span class="note">{summaryOf(trainee)}</span>
      </span>
      <Confirm
        question={`All scores and recordings of ${trainee.name}, in every exercise, are deleted for good.`}
        answer="Delete for good"
        onConfirm={() => action.run(() => school.training.erase(trainee.id))}
      >
        {(ask) => (
          <Button kind="quiet" icon={Trash2} busy={action.busy} onClick={ask}>
            Delete records
          </Button>
        )}
      </Confirm>
      <Alert>{action.error}</Alert>
    </li>
  );
}

/** People are told apart by their browsers, so two may bear one name. */
function personOptions(trainees: Trainee[]): { value: string; label: string }[] {
  return trainees.map((trainee) => {
    const isShared = trainees.some(({ id, name }) => name === trainee.name && id !== trainee.id);
    return { value: trainee.id, label: isShared ? `${trainee.name} (${summaryOf(trainee)})` : trainee.name };
  });
}

export function Results({ school }: { school: School }): VNode {
  const { training, visit } = school;
  const [picked, setPicked] = useState({ exercise: '', person: '' });
  const [limit, setLimit] = useState(PAGE);
  const action = useAction();
  const roll = useResults(school, () => training.trainees());
  const trainees = (roll.value ?? []).filter(({ last }) => last !== null);
  trainees.sort((a, b) => a.name.localeCompare(b.name));
  // A choice lapses when what was chosen is deleted.
  const filter = {
    exercise: school.find(picked.exercise)?.id,
    person: trainees.find(({ id }) => id === picked.person)?.id,
  };
  const inputs = [filter.exercise, filter.person, limit];
  const page = useResults(
    school,
    () => training.attempts({ ...filter, order: 'desc' }).page({ limit }),
    inputs,
  );
  const attempts = page.value?.items ?? [];
  const people = trainees.filter(({ id }) => school.instructs && id === (filter.person ?? id));
  const save = ({ format, ending }: (typeof FORMATS)[number]): Promise<void> =>
    action.run(async () =>
      saveFile(`${visit.client.name}-results.${ending}`, await training.export(format, filter)),
    );
  return (
    <>
      <div class="row end desk-bar">
        <Select
          label="Exercise"
          value={filter.exercise ?? ''}
          options={[{ value: '', label: 'All exercises' }, ...exerciseOptions(school)]}
          onChange={(exercise) => setPicked({ ...picked, exercise })}
        />
        {school.instructs && (
          <Select
            label="Person"
            value={filter.person ?? ''}
            options={[{ value: '', label: 'Everyone' }, ...personOptions(trainees)]}
            onChange={(person) => setPicked({ ...picked, person })}
          />
        )}
        {FORMATS.map((each) => (
          <Button
            key={each.format}
            icon={Download}
            disabled={action.busy || !attempts[0]}
            onClick={() => save(each)}
          >
            Export {each.label}
          </Button>
        ))}
      </div>
      <Alert>{action.error ?? page.error ?? roll.error}</Alert>
      {page.value && attempts.length === 0 && <p class="empty">No attempts yet.</p>}
      {attempts.length > 0 && (
        <>
          <div class="halves">
            <ProgressChart attempts={attempts} measure="accuracy" />
            <ProgressChart attempts={attempts} measure="seconds" />
          </div>
          <h3>{page.value?.next ? `The newest ${attempts.length} attempts` : 'Attempts'}</h3>
          <ul class="items results" aria-label="Attempts">
            {attempts.map((attempt) => (
              <Row key={attempt.id} school={school} attempt={attempt} />
            ))}
          </ul>
        </>
      )}
      {page.value?.next && limit < LARGEST_PAGE && (
        <Button onClick={() => setLimit(Math.min(2 * limit, LARGEST_PAGE))}>Show older ones</Button>
      )}
      {people.length > 0 && <h3>People</h3>}
      <ul class="items" aria-label="People">
        {people.map((trainee) => (
          <Person key={trainee.id} school={school} trainee={trainee} />
        ))}
      </ul>
    </>
  );
}
