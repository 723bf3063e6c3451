import { Check, Pencil, RotateCcw, Trash2 } from 'lucide-preact';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { moment } from '../base/text';
import { type Note, Problem } from '../sdk';
import { Card } from '../ui/Card';
import { Alert, Button, Confirm, IconButton } from '../ui/controls';
import { useAction } from '../ui/hooks';
import type { LiveList } from '../world/live-list';

interface FormProps {
  text: string;
  verb: string;
  onInput(text: string): void;
  onSave(text: string): Promise<unknown>;
  onCancel(): void;
}

export function NoteForm({ text, verb, onInput, onSave, onCancel }: FormProps): VNode {
  const action = useAction();
  const field = useRef<HTMLTextAreaElement>(null);
  useLayoutEffect(() => field.current?.focus(), []);
  const save = (event: Event): void => {
    event.preventDefault();
    if (text.trim() && !action.busy) action.run(() => onSave(text.trim()));
  };
  return (
    <form class="stack tight" onSubmit={save}>
      <textarea
        ref={field}
        aria-label="Note"
        placeholder="What should others know about this place?"
        rows={3}
        maxLength={2000}
        value={text}
        onInput={(event) => onInput(event.currentTarget.value)}
        onKeyDown={(event) => event.key === 'Enter' && !event.shiftKey && !event.isComposing && save(event)}
      />
      <Alert>{action.error}</Alert>
      <div class="row">
        <Button type="submit" kind="primary" busy={action.busy} disabled={!text.trim()}>
          {verb}
        </Button>
        <Button kind="quiet" onClick={onCancel}>
          Cancel
        </Button>
      </div>
    </form>
  );
}

export function Byline({ note }: { note: Note }): VNode {
  return (
    <span class="note">
      <bdi>{note.author}</bdi> · {moment(note.time)}
      {note.resolved && ' · resolved'}
    </span>
  );
}

interface CardProps {
  note: Note;
  notes: LiveList<'notes'>;
  mayChange: boolean;
  onClose(): void;
}

export function NoteCard({ note, notes, mayChange, onClose }: CardProps): VNode {
  const [draft, setDraft] = useState<{ text: string; version: number }>();
  const action = useAction();
  const save = async (text: string): Promise<void> => {
    try {
      await notes.api.update(note.id, { text }, draft?.version);
      setDraft(undefined);
    } catch (error) {
      if (!(error instanceof Problem && error.status === 412)) throw error;
      const latest = await notes.api.get(note.id);
      setDraft({ text, version: latest.version });
      throw new Error(
        `Someone changed this note meanwhile, to “${latest.text}”. Save again to replace that.`,
      );
    }
  };
  const resolve = (): unknown => action.run(() => notes.api.update(note.id, { resolved: !note.resolved }));
  return (
    <Card title="Note" onClose={onClose}>
      {draft ? (
        <NoteForm
          text={draft.text}
          verb="Save"
          onInput={(text) => setDraft({ ...draft, text })}
          onSave={save}
          onCancel={() => setDraft(undefined)}
        />
      ) : (
        <p class="written" dir="auto">
          {note.text}
        </p>
      )}
      <Byline note={note} />
      {mayChange && !draft && (
        <div class="row">
          <Button icon={note.resolved ? RotateCcw : Check} onClick={resolve}>
            {note.resolved ? 'Reopen' : 'Resolve'}
          </Button>
          <span class="grow" />
          <IconButton icon={Pencil} label="Edit note" onClick={() => setDraft(note)} />
          <Confirm
            question="Delete this note for everyone?"
            answer="Delete"
            onConfirm={() => action.run(() => notes.api.delete(note.id))}
          >
            {(ask) => <IconButton icon={Trash2} label="Delete note" onClick={ask} />}
          </Confirm>
        </div>
      )}
      <Alert>{action.error}</Alert>
    </Card>
  );
}
