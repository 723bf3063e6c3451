import { ArrowDown, ArrowUp, Trash2, X } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { type ItemFields, Problem, type Tour, type Viewpoint } from '../sdk';
import { Alert, Button, Confirm, IconButton } from '../ui/controls';
import { DraftInput } from '../ui/fields';
import { useAction } from '../ui/hooks';
import { Slider } from '../ui/Slider';
import type { LiveList } from '../world/live-list';
import { USUAL_LINGER_SECONDS } from './player';

export const MOST_STOPS = 200;

interface EditorProps {
  tour: Tour;
  stops: Viewpoint[];
  tours: LiveList<'tours'>;
  viewpoints: readonly Viewpoint[];
}

export function TourEditor({ tour, stops, tours, viewpoints }: EditorProps): VNode {
  const action = useAction();
  const [sliding, setSliding] = useState<number>();
  const seconds = sliding ?? tour.seconds ?? USUAL_LINGER_SECONDS;
  const change = (fields: Partial<ItemFields['tours']>): Promise<void> =>
    action.run(() =>
      // Only the stops are built on what was there before, and so could undo someone else's change.
      tours.api.update(tour.id, fields, fields.stops && tour.version).catch((error) => {
        const late = error instanceof Problem && error.status === 412;
        throw late ? new Error('The tour had just been changed. This is the new one: try again.') : error;
      }),
    );
  const ids = stops.map(({ id }) => id);
  const without = (index: number): string[] => ids.filter((_, at) => at !== index);
  const move = (index: number, to: number): void => {
    const moved = without(index);
    moved.splice(to, 0, ids[index]);
    change({ stops: moved });
  };
  return (
    <div class="stack inspector">
      <DraftInput label="Name of the tour" value={tour.name} onCommit={(name) => change({ name })} />
      <ol class="stops">
        {stops.map(({ name }, index) => (
          <li key={index}>
            <bdi class="grow">{name}</bdi>
            <IconButton
              icon={ArrowUp}
              label={`Move ${name} earlier`}
              disabled={index === 0}
              onClick={() => move(index, index - 1)}
            />
            <IconButton
              icon={ArrowDown}
              label={`Move ${name} later`}
              disabled={index === stops.length - 1}
              onClick={() => move(index, index + 1)}
            />
            <IconButton
              icon={X}
              label={`Leave out ${name}`}
              onClick={() => change({ stops: without(index) })}
            />
          </li>
        ))}
      </ol>
      <select
        aria-label="Add a stop"
        disabled={ids.length >= MOST_STOPS}
        value=""
        onChange={({ currentTarget }) => change({ stops: [...ids, currentTarget.value] })}
      >
        <option value="" disabled>
          Add a stop…
        </option>
        {viewpoints.map(({ id, name }) => (
          <option key={id} value={id}>
            {name}
          </option>
        ))}
      </select>
      <Slider
        label="Stay at each stop"
        reading={`${seconds} s`}
        value={seconds}
        range={[1, 30, 1]}
        onInput={setSliding}
        onCommit={(chosen) => change({ seconds: chosen }).then(() => setSliding(undefined))}
      />
      <Alert>{action.error}</Alert>
      <Confirm
        question="Delete this tour? Its viewpoints stay."
        answer="Delete"
        onConfirm={() => action.run(() => tours.api.delete(tour.id))}
      >
        {(ask) => (
          <Button icon={Trash2} onClick={ask}>
            Delete tour
          </Button>
        )}
      </Confirm>
    </div>
  );
}
