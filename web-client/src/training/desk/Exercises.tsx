import { Pencil, Play, Plus, Users } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { counted } from '../../base/text';
import type { ExerciseProgress } from '../../sdk';
import { Alert, Button, Choice, IconButton } from '../../ui/controls';
import { useAction } from '../../ui/hooks';
import { Picture } from '../benches/BenchView';
import { type Family, familiesOf } from '../families';
import { KIND_NAMES } from '../kinds';
import { FromTop } from '../parts';
import type { School } from '../school';
import { Editing } from '../setup/Editing';
import { Gallery } from '../setup/Gallery';
import { useResults } from './use-results';

interface TileProps {
  school: School;
  family: Family;
  progress: ExerciseProgress[];
  onTeach(exercise: string): void;
  onEdit(): void;
}

function Tile({ school, family, progress, onTeach, onEdit }: TileProps): VNode {
  const action = useAction();
  const [picked, setPicked] = useState<string>();
  const tried = family.flatMap(({ id }) => progress.filter(({ exercise }) => exercise === id));
  const first = family.reduce((oldest, each) => (each.created < oldest.created ? each : oldest));
  const suggested = family.find(({ level }) => level === tried.at(-1)?.next.level);
  const exercise = family.find(({ id }) => id === picked) ?? suggested ?? first;
  const own = tried.find((each) => each.exercise === exercise.id);
  const record = own ? ` · passed ${own.passed} of ${counted(own.attempts, 'try', 'tries')}` : '';
  return (
    <li class="tile" aria-label={exercise.name}>
      <Picture visit={school.visit} exercise={exercise} />
      <div class="stack">
        <div class="row heading">
          <span class="grow">
            <strong>{exercise.name}</strong>
            <span class="note">
              {KIND_NAMES[exercise.kind]}, level {exercise.level}
              {record}
            </span>
          </span>
          {school.visit.may('editor') && (
            <IconButton icon={Pencil} label="Change or delete" onClick={onEdit} />
          )}
        </div>
        {family.length > 1 && (
          <Choice
            label="Level"
            value={exercise.id}
            options={family.map(({ id, level }) => ({ value: id, label: `${level}` }))}
            onChange={setPicked}
          />
        )}
        <div class="row actions">
          {school.instructs && (
            <Button kind="primary" icon={Users} onClick={() => onTeach(exercise.id)}>
              Teach
            </Button>
          )}
          <Button
            kind={school.instructs ? 'plain' : 'primary'}
            icon={Play}
            busy={action.busy}
            onClick={() => action.run(() => school.training.start(exercise.id))}
          >
            {school.instructs ? 'Try it' : 'Practise'}
          </Button>
        </div>
        <Alert>{action.error}</Alert>
      </div>
    </li>
  );
}

export function Exercises({ school, onTeach }: { school: School; onTeach(exercise: string): void }): VNode {
  const families = familiesOf(school.exercises.value ?? []);
  const mayAdd = school.visit.may('editor');
  const [adding, setAdding] = useState(mayAdd && families.length === 0);
  const [editing, setEditing] = useState<string>();
  const me = useResults(school, () => school.training.trainee());
  const edited = families.find((family) => family.some(({ id }) => id === editing));
  if (adding) return <Gallery school={school} onDone={() => setAdding(false)} />;
  if (edited) return <Editing school={school} family={edited} onDone={() => setEditing(undefined)} />;
  return (
    <>
      {families.length === 0 && !mayAdd && (
        <p class="empty">There are no exercises yet. When your instructor starts one, it opens by itself.</p>
      )}
      <FromTop />
      <ul class="tiles">
        {families.map((family) => (
          <Tile
            key={family[0].id}
            {...{ school, family, onTeach }}
            progress={me.value?.progress ?? []}
            onEdit={() => setEditing(family[0].id)}
          />
        ))}
        {mayAdd && (
          <li class="tile blank">
            <Button kind="quiet" icon={Plus} onClick={() => setAdding(true)}>
              New exercise
            </Button>
          </li>
        )}
      </ul>
    </>
  );
}
