import type { VNode } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { type Exercise, type ExerciseExample, type ExerciseSpec, harder } from '../../sdk';
import { Alert, Choice, Switch } from '../../ui/controls';
import { useAction, useLoaded } from '../../ui/hooks';
import { Slider } from '../../ui/Slider';
import { Picture } from '../benches/BenchView';
import { LEVELS } from '../kinds';
import type { School } from '../school';
import { AidFields, NO_AIDS } from './AidFields';
import { Form } from './Form';
import { LaneFields, LanePlan } from './LaneFields';
import { OrganFields, organsOf } from './OrganFields';
import { CorridorFields, DRAWN_CORRIDOR, PathDrawing } from './PathDrawing';

const LEVEL_OPTIONS = LEVELS.map((level) => ({ value: `${level}`, label: `${level}` }));
const LEVEL_NOTES = {
  trace: 'Higher levels are narrower and longer.',
  transfer: 'Higher levels have more rings.',
  sweep: 'Higher levels hide more mines and clutter.',
  palpation: 'Higher levels have a smaller, softer lump.',
};

export type Change = (fields: ExerciseSpec) => void;

function unusedName(school: School, wanted: string): string {
  const taken = new Set(school.exercises.peek()?.map(({ name }) => name));
  let name = wanted;
  for (let count = 2; taken.has(name); count++) name = `${wanted} ${count}`;
  return name;
}

interface SetupProps {
  school: School;
  /** With no id, a path that is drawn by hand. */
  example: ExerciseExample;
  onBack(): void;
  onDone(): void;
}

export function Setup({ school, example, onBack, onDone }: SetupProps): VNode {
  const { training, visit } = school;
  const { id, kind } = example;
  const [name, setName] = useState(() => unusedName(school, id ? example.name : 'My path'));
  const [aids, setAids] = useState(NO_AIDS);
  const [minutes, setMinutes] = useState(10);
  const [withLevels, setWithLevels] = useState(true);
  /** Only what the instructor has set: the rest follows the level. */
  const [spec, setSpec] = useState<ExerciseSpec>(id ? { example: id, level: 1 } : DRAWN_CORRIDOR);
  const change: Change = (fields) => setSpec((last) => ({ ...last, ...fields }));
  const action = useAction();

  const object = kind === 'palpation' ? (spec.object ?? organsOf(visit)[0]?.id) : undefined;
  const ready = useLoaded(async () =>
    id && kind !== 'palpation' ? training.preview(id, spec.level) : undefined,
  );
  useEffect(ready.reload, [spec.level]);
  const shown = useMemo(
    () => (object ? { kind, object } : ready.value && { ...ready.value, ...spec }) as Exercise | undefined,
    [ready.value, spec, object],
  );

  const create = async (): Promise<void> => {
    const made = await training.create({ ...spec, object, aids, name: name.trim(), limit: 60 * minutes });
    school.note({ id: made.id, exercise: made });
    const others = withLevels && !spec.targets ? LEVELS.filter((level) => level !== made.level) : [];
    for (const level of others) await training.create({ ...harder(made, level), colour: spec.colour });
    onDone();
  };
  const lacking =
    (!id && (spec.path?.length ?? 0) < 2 && 'Draw the path first.') ||
    (kind === 'palpation' && !object && 'Add an organ first.') ||
    (spec.targets?.length === 0 && 'Click on the lane to bury a target.') ||
    undefined;
  const picture = (): VNode => {
    if (!id) return <PathDrawing spec={spec} onChange={change} />;
    if (shown?.kind === 'sweep') return <LanePlan lane={shown} spec={spec} onChange={change} />;
    return shown ? <Picture visit={visit} exercise={shown} /> : <div class={`bench idle ${kind}`} />;
  };
  return (
    <Form
      {...{ name, action, lacking, onBack }}
      preview={
        <>
          {picture()}
          {id && <p class="note">{example.description}</p>}
          <Alert>{ready.error}</Alert>
        </>
      }
      onName={setName}
      submit="Add the exercise"
      onSubmit={create}
    >
      {id ? (
        <Choice
          label="Level"
          value={`${spec.level}`}
          options={LEVEL_OPTIONS}
          note={LEVEL_NOTES[kind]}
          onChange={(level) => change({ level: Number(level) })}
        />
      ) : (
        <CorridorFields spec={spec} onChange={change} />
      )}
      {!spec.targets && (
        <Switch
          label="Add the other levels too"
          note="So that trainees can follow the suggested level by themselves"
          on={withLevels}
          onChange={setWithLevels}
        />
      )}
      {kind === 'palpation' && <OrganFields visit={visit} object={object} onChange={change} />}
      {shown?.kind === 'sweep' && <LaneFields school={school} lane={shown} spec={spec} onChange={change} />}
      <Slider
        label="Time limit"
        reading={`${minutes} min`}
        value={minutes}
        range={[1, 30, 1]}
        onInput={setMinutes}
      />
      <AidFields kind={kind} aids={aids} onChange={setAids} />
    </Form>
  );
}
