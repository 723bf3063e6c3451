import { computed, signal } from '@preact/signals';
import { MapPinPlus, StickyNote } from 'lucide-preact';
import type { VNode } from 'preact';
import { Vector3 } from 'three';
import { preference } from '../base/storage';
import { initialOf } from '../base/text';
import type { Note } from '../sdk';
import { Card } from '../ui/Card';
import { Alert, Button, Choice, Switch } from '../ui/controls';
import { Pin } from '../ui/pins';
import type { Feature } from '../world/feature';
import { LiveList } from '../world/live-list';
import type { Visit } from '../world/visit';
import { Byline, NoteCard, NoteForm } from './NoteCards';

const TOOL = 'note';
const TITLE = 'Notes';
const MOST_PINS = 200;
const MOST_REMEMBERED = 500;

const pinsShown = preference('note-pins', true);
/** The notes written in this browser: a visitor is offered changes only to those. */
const written = preference<string[]>('notes-written', []);

class Notes {
  readonly list: LiveList<'notes'>;
  readonly openId = signal<string | undefined>(undefined);
  readonly filter = signal<'open' | 'resolved'>('open');
  /** The note being written. Its text outlasts Escape, so that a slip loses nothing. */
  readonly place = signal<Vector3 | undefined>(undefined);
  readonly text = signal('');
  readonly placed = computed(() =>
    this.list.items.value.map((note) => ({
      note,

      at: new Vector3(...note.position),
    })),
  );

  constructor(readonly visit: Visit) {
    this.list = new LiveList(visit, 'notes');
    visit.pointer.onTap(({ x, y }) => {
      if (visit.tool.value === TOOL) this.place.value = visit.pick(x, y) ?? this.place.value;
    });
    visit.watch(() => {
      if (visit.tool.value !== TOOL) this.place.value = undefined;
      else this.openId.value = undefined;
    });
  }

  async pin(text: string, place: Vector3): Promise<void> {
    const { id } = await this.list.api.add({ text, position: place.toArray() });
    written.value = [...written.value, id].slice(-MOST_REMEMBERED);
    this.text.value = '';
    this.visit.tool.value = undefined;
    this.openId.value = id;
  }

  show(note: Note): void {
    this.openId.value = note.id;
    this.visit.rig.inspect(new Vector3(...note.position), 0.3);
    this.visit.uncoverScene();
  }
}

function NewNote({ notes }: { notes: Notes }): VNode {
  const { visit, place, text } = notes;
  const at = place.value;
  const cancel = (): void => visit.toggleTool(TOOL);
  const pinHere = (): void => {
    place.value = visit.rig.focus.clone().setY(visit.rig.focus.y - 0.3);
  };
  return (
    <Card title="Pin a note" onClose={cancel}>
      {at ? (
        <NoteForm
          key={at.toArray().join()}
          text={text.value}
          verb="Pin note"
          onInput={(latest) => {
            text.value = latest;
          }}
          onSave={(final) => notes.pin(final, at)}
          onCancel={cancel}
        />
      ) : (
        <>
          <p>Click or tap the place that the note is about.</p>
          <Button onClick={pinHere}>Pin it where I am</Button>
        </>
      )}
    </Card>
  );
}

function NoteList({ notes }: { notes: Notes }): VNode {
  const { visit, filter } = notes;
  const all = notes.placed.value;
  const resolved = all.filter(({ note }) => note.resolved);
  const shown = filter.value === 'resolved' ? resolved : all.filter(({ note }) => !note.resolved);
  const start = (): void => {
    visit.tool.value = TOOL;
    visit.panel.value = undefined;
  };
  return (
    <>
      <Button kind="primary" icon={MapPinPlus} onClick={start}>
        Pin a note
      </Button>
      <Alert>{notes.list.error.value}</Alert>
      {all.length === 0 ? (
        <p class="empty">No notes yet. A note stays at its place for everyone who comes.</p>
      ) : (
        <>
          <Choice
            label="Show"
            value={filter.value}
            options={[
              { value: 'open', label: `Open (${all.length - resolved.length})` },
              { value: 'resolved', label: `Resolved (${resolved.length})` },
            ]}
            onChange={(value) => {
              filter.value = value;
            }}
          />
          <ul class="items">
            {shown.map(({ note }) => (
              <li key={note.id}>
                <button
                  type="button"
                  class="item"
                  aria-current={note.id === notes.openId.value}
                  onClick={() => notes.show(note)}
                >
                  <span class="note-mark" data-resolved={note.resolved || undefined}>
                    {initialOf(note.author)}
                  </span>
                  <span class="grow">
                    <span class="excerpt" dir="auto">
                      {note.text}
                    </span>
                    <Byline note={note} />
                  </span>
                </button>
              </li>
            ))}
          </ul>
          <Switch
            label="Pins in the scene"
            on={pinsShown.value}
            onChange={(on) => {
              pinsShown.value = on;
            }}
          />
        </>
      )}
    </>
  );
}

function NotePins({ notes }: { notes: Notes }): VNode {
  const { visit, openId, place } = notes;
  const shown = notes.placed.value.filter(
    ({ note }) => note.id === openId.value || (pinsShown.value && !note.resolved),
  );
  return (
    <div class="pins" data-inert={visit.tool.value}>
      {shown.slice(-MOST_PINS).map(({ note, at }) => (
        <Pin key={note.id} pins={visit.pins} at={at} kind="note-pin">
          <button
            type="button"
            class="note-mark"
            // The panel lists the same notes, so Tab need not go through every pin.
            tabIndex={-1}
            aria-label={`Note by ${note.author}`}
            aria-expanded={note.id === openId.value}
            title={note.text.slice(0, 200)}
            data-resolved={note.resolved || undefined}
            onClick={() => {
              openId.value = openId.value === note.id ? undefined : note.id;
              visit.uncoverScene();
            }}
          >
            {initialOf(note.author)}
          </button>
        </Pin>
      ))}
      {place.value && (
        <Pin pins={visit.pins} at={place.value} kind="note-pin">
          <span class="note-mark">+</span>
        </Pin>
      )}
    </div>
  );
}

/** Notes pinned to places. */
export function notes(visit: Visit): Feature {
  const state = new Notes(visit);
  const close = (): void => {
    state.openId.value = undefined;
  };
  return {
    toggle: {
      menu: 'Tools',
      label: 'Pin a note',
      icon: MapPinPlus,
      key: 'n',
      isOn: () => visit.tool.value === TOOL,
      toggle: () => visit.toggleTool(TOOL),
    },
    panel: { title: TITLE, icon: StickyNote, place: 'dock', View: () => <NoteList notes={state} /> },
    Layer: () => <NotePins notes={state} />,
    Cards() {
      if (visit.tool.value === TOOL) return <NewNote notes={state} />;
      const note = state.list.find(state.openId.value);
      if (!note) return null;
      const mayChange = visit.may('editor') || written.value.includes(note.id);
      return <NoteCard key={note.id} note={note} notes={state.list} mayChange={mayChange} onClose={close} />;
    },
    escape() {
      const elsewhere = visit.rig.inspecting.value || document.activeElement?.closest('.panel');
      if (elsewhere || !state.list.find(state.openId.value)) return false;
      close();
      return true;
    },
  };
}
