import { Camera, Pencil, Play, Plus, Trash2 } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { counted } from '../base/text';
import type { ItemFields, Viewpoint } from '../sdk';
import { Alert, Button, Confirm, IconButton } from '../ui/controls';
import { DraftInput } from '../ui/fields';
import { useAction } from '../ui/hooks';
import type { LiveList } from '../world/live-list';
import type { Visit } from '../world/visit';
import type { TourPlayer } from './player';
import { MOST_STOPS, TourEditor } from './TourEditor';

interface PanelProps {
  visit: Visit;
  viewpoints: LiveList<'viewpoints'>;
  tours: LiveList<'tours'>;
  play(tour: TourPlayer['tour']): void;
}

function presentView({ rig }: Visit): Omit<ItemFields['viewpoints'], 'name'> {
  const { position, yaw, pitch } = rig.shot;
  return { position: position.toArray(), yaw, pitch };
}

function unusedName(stem: string, taken: readonly { name: string }[]): string {
  let number = taken.length + 1;
  while (taken.some(({ name }) => name === `${stem} ${number}`)) number++;
  return `${stem} ${number}`;
}

function ViewpointRow({ visit, viewpoints, play, viewpoint }: PanelProps & { viewpoint: Viewpoint }): VNode {
  const [editing, setEditing] = useState(false);
  const action = useAction();
  const { id, name } = viewpoint;
  return (
    <li>
      <div class="entry">
        <button type="button" class="item" onClick={() => play({ name, stops: [viewpoint] })}>
          <Camera aria-hidden />
          <bdi class="grow">{name}</bdi>
        </button>
        {visit.may('editor') && (
          <IconButton
            icon={Pencil}
            label={`Edit ${name}`}
            aria-expanded={editing}
            onClick={() => setEditing(!editing)}
          />
        )}
      </div>
      {editing && (
        <div class="stack inspector">
          <DraftInput
            label="Name of the viewpoint"
            value={name}
            onCommit={(text) => action.run(() => viewpoints.api.update(id, { name: text }))}
          />
          <div class="row spread">
            <Button
              icon={Camera}
              onClick={() =>
                action.run(() => viewpoints.api.update(id, presentView(visit)).then(() => setEditing(false)))
              }
            >
              Set to this view
            </Button>
            <Confirm
              question="Delete this viewpoint? Tours will skip it."
              answer="Delete"
              onConfirm={() => action.run(() => viewpoints.api.delete(id))}
            >
              {(ask) => <IconButton icon={Trash2} label={`Delete ${name}`} onClick={ask} />}
            </Confirm>
          </div>
          <Alert>{action.error}</Alert>
        </div>
      )}
    </li>
  );
}

function Viewpoints(props: PanelProps): VNode {
  const { visit, viewpoints } = props;
  const [name, setName] = useState('');
  const action = useAction();
  const all = viewpoints.items.value;
  const save = (event: Event): void => {
    event.preventDefault();
    action.run(async () => {
      await viewpoints.api.add({ name: name.trim() || unusedName('View', all), ...presentView(visit) });
      setName('');
      // The next thing to do is to walk on, which a focused field would take for typing.
      if (document.activeElement instanceof HTMLInputElement) document.activeElement.blur();
    });
  };
  return (
    <section class="stack tight" aria-label="Viewpoints">
      <h3>Viewpoints</h3>
      {all.length === 0 && (
        <p class="note">
          {visit.may('editor')
            ? 'Walk or fly to a view worth showing, and save it.'
            : 'None has been saved yet.'}
        </p>
      )}
      <ul class="items">
        {all.map((viewpoint) => (
          <ViewpointRow key={viewpoint.id} {...props} viewpoint={viewpoint} />
        ))}
      </ul>
      {visit.may('editor') && (
        <form class="row" onSubmit={save}>
          <input
            class="grow"
            aria-label="Name of this view"
            placeholder={unusedName('View', all)}
            maxLength={100}
            value={name}
            onInput={(event) => setName(event.currentTarget.value)}
          />
          <Button type="submit" kind="primary" icon={Camera}>
            Save this view
          </Button>
        </form>
      )}
      <Alert>{action.error ?? viewpoints.error.value}</Alert>
    </section>
  );
}

function Tours({ visit, viewpoints, tours, play }: PanelProps): VNode {
  const [editing, setEditing] = useState<string>();
  const action = useAction();
  const all = tours.items.value;
  const views = viewpoints.items.value;
  const create = async (): Promise<void> => {
    const stops = views.slice(0, MOST_STOPS).map(({ id }) => id);
    setEditing((await tours.api.add({ name: unusedName('Tour', all), stops })).id);
  };
  return (
    <section class="stack tight" aria-label="Saved tours">
      <h3>Tours</h3>
      {all.length === 0 && (
        <p class="note">
          {visit.may('editor') ? 'A tour joins two or more viewpoints.' : 'None has been made yet.'}
        </p>
      )}
      <ul class="items">
        {all.map((tour) => {
          const stops = tour.stops.flatMap((id) => viewpoints.find(id) ?? []);
          const open = editing === tour.id;
          return (
            <li key={tour.id}>
              <div class="entry">
                <button
                  type="button"
                  class="item"
                  aria-label={`Play ${tour.name}`}
                  disabled={stops.length === 0}
                  onClick={() => play({ ...tour, stops })}
                >
                  <Play aria-hidden />
                  <span class="grow">
                    <strong>{tour.name}</strong>
                    <span class="note">{counted(stops.length, 'stop')}</span>
                  </span>
                </button>
                {visit.may('editor') && (
                  <IconButton
                    icon={Pencil}
                    label={`Edit ${tour.name}`}
                    aria-expanded={open}
                    onClick={() => setEditing(open ? undefined : tour.id)}
                  />
                )}
              </div>
              {open && <TourEditor tour={tour} stops={stops} tours={tours} viewpoints={views} />}
            </li>
          );
        })}
      </ul>
      {visit.may('editor') && (
        <Button icon={Plus} disabled={views.length < 2} onClick={() => action.run(create)}>
          New tour
        </Button>
      )}
      <Alert>{action.error ?? tours.error.value}</Alert>
    </section>
  );
}

export function ToursPanel(props: PanelProps): VNode {
  return (
    <>
      <Viewpoints {...props} />
      <Tours {...props} />
    </>
  );
}
