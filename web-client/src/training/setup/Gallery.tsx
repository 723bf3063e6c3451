import { ArrowLeft, Hand, PenLine } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Waiting } from '../../lobby/Page';
import type { Exercise, ExerciseExample } from '../../sdk';
import { Alert, Button } from '../../ui/controls';
import { useLoaded } from '../../ui/hooks';
import { Picture } from '../benches/BenchView';
import { KIND_NAMES } from '../kinds';
import { FromTop } from '../parts';
import type { School } from '../school';
import { organsOf } from './OrganFields';
import { Setup } from './Setup';

/** At the middle level, which shows best what each is like. */
const SHOWN_LEVEL = 3;

const DRAWN: ExerciseExample = {
  id: '',
  kind: 'trace',
  name: 'Your own path',
  description: 'Draw a letter, a shape or any line by hand.',
};

function Offer(props: { example: ExerciseExample; onChoose(): void; children: ComponentChildren }): VNode {
  const { name, kind, description } = props.example;
  return (
    <li class="tile">
      <button type="button" aria-label={name} onClick={props.onChoose}>
        {props.children}
        <span class="stack tight">
          <strong>{name}</strong>
          <span class="tag plain">{KIND_NAMES[kind]}</span>
          <span class="note">{description}</span>
        </span>
      </button>
    </li>
  );
}

async function loadOffers(
  school: School,
): Promise<{ example: ExerciseExample; exercise: Exercise | undefined }[]> {
  const { training } = school;
  const examples = await training.examples();
  const [organ] = organsOf(school.visit);
  examples.splice(examples.filter(({ kind }) => kind === 'trace').length, 0, DRAWN);
  const pictureOf = async ({ id, kind }: ExerciseExample): Promise<Exercise | undefined> => {
    if (!id || (kind === 'palpation' && !organ)) return undefined;
    return {
      ...(await training.preview(id, SHOWN_LEVEL)),
      ...(kind === 'palpation' && { object: organ.id }),
    };
  };
  return Promise.all(examples.map(async (example) => ({ example, exercise: await pictureOf(example) })));
}

/** The ready examples, and then the form for the chosen one. */
export function Gallery({ school, onDone }: { school: School; onDone(): void }): VNode {
  const offers = useLoaded(() => loadOffers(school));
  const [chosen, setChosen] = useState<ExerciseExample>();
  if (chosen)
    return <Setup school={school} example={chosen} onBack={() => setChosen(undefined)} onDone={onDone} />;
  return (
    <>
      <FromTop />
      <div class="row">
        {!!school.exercises.value?.length && (
          <Button kind="quiet" icon={ArrowLeft} onClick={onDone}>
            Back
          </Button>
        )}
        <strong>Choose an exercise to set up</strong>
      </div>
      {offers.loading && <Waiting>Loading the examples…</Waiting>}
      <Alert>{offers.error}</Alert>
      <ul class="tiles offers">
        {offers.value?.map(({ example, exercise }) => (
          <Offer key={example.id} example={example} onChoose={() => setChosen(example)}>
            {exercise ? (
              <Picture visit={school.visit} exercise={exercise} />
            ) : (
              <span class={`bench idle ${example.kind}`}>{example.id ? <Hand /> : <PenLine />}</span>
            )}
          </Offer>
        ))}
      </ul>
    </>
  );
}
