import { Trash2 } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ExerciseSpec } from '../../sdk';
import { Button, Confirm } from '../../ui/controls';
import { useAction } from '../../ui/hooks';
import { Picture } from '../benches/BenchView';
import type { Family } from '../families';
import type { School } from '../school';
import { AidFields } from './AidFields';
import { Form } from './Form';
import { SignalFields } from './LaneFields';

/** Changes all the levels of an exercise together. */
export function Editing({
  school,
  family,
  onDone,
}: {
  school: School;
  family: Family;
  onDone(): void;
}): VNode {
  const { training } = school;
  const [first] = family;
  const [name, setName] = useState(first.name);
  const [aids, setAids] = useState(first.aids);
  const [spec, setSpec] = useState<ExerciseSpec>({});
  const action = useAction();
  const save = async (): Promise<void> => {
    await Promise.all(family.map(({ id }) => training.update(id, { ...spec, name: name.trim(), aids })));
    onDone();
  };
  const remove = async (): Promise<void> => {
    // The form stays open, to show a refusal, for as long as the first is there.
    for (const { id } of [...family].reverse()) await training.remove(id);
    onDone();
  };
  const whole = family.length > 1 ? `All ${family.length} levels of ${first.name}` : first.name;
  return (
    <Form
      preview={
        <>
          <Picture visit={school.visit} exercise={first} />
          <p class="note">Its shape and pass marks are fixed, so that stored scores keep their meaning.</p>
        </>
      }
      name={name}
      onName={setName}
      submit="Save"
      action={action}
      onSubmit={save}
      onBack={onDone}
    >
      {first.kind === 'sweep' && (
        <SignalFields
          school={school}
          lane={{ ...first, ...spec } as typeof first}
          onChange={(fields) => setSpec({ ...spec, ...fields })}
        />
      )}
      <AidFields kind={first.kind} aids={aids} onChange={setAids} />
      <Confirm
        question={`${whole}, with everyone's attempts, will be deleted for good.`}
        answer="Delete for good"
        onConfirm={() => action.run(remove)}
      >
        {(ask) => (
          <Button kind="quiet" icon={Trash2} onClick={ask}>
            Delete the exercise
          </Button>
        )}
      </Confirm>
    </Form>
  );
}
