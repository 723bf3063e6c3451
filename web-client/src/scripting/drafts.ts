import { useEffect, useState } from 'preact/hooks';
import { forTab } from '../base/storage';
import type { Subject } from '../editing/inspector/fields';
import type { ObjectChange, WorldObject } from '../sdk';

interface Draft {
  text: string;
  /** The object as it was when the typing began. */
  seen: WorldObject;
}

export interface CodeDraft {
  text: string;
  unsaved: boolean;
  type(text: string): void;
  /** Stores `text` by way of `change`. If that is refused or declined, the text stays in the editor. */
  save(text: string, change: ObjectChange): Promise<void>;
  discard(): void;
}

/** Code that is being written. It outlasts the panel, the selection and a reload of the tab. */
export function useCodeDraft({ bench, object }: Subject, kind: string, stored: string): CodeDraft {
  const key = `draft:${bench.visit.client.name}:${object.id}:${kind}`;
  const [draft, setDraft] = useState(() => forTab.read<Draft>(key));
  const keep = (next: Draft | undefined): void => {
    forTab.write(key, next);
    setDraft(next);
  };
  const seen = (): WorldObject => forTab.read<Draft>(key)?.seen ?? object;
  useEffect(() => {
    if (draft?.text === stored && forTab.read<Draft>(key)?.text === stored) keep(undefined);
  }, [draft, stored]);
  return {
    text: draft?.text ?? stored,
    unsaved: draft !== undefined && draft.text !== stored,
    type: (text) => keep({ text, seen: seen() }),
    async save(text, change) {
      const from = seen();
      keep({ text, seen: from });
      if (!(await bench.editor.update(from, change, kind))) return;
      // Whatever has been typed since builds on what was just stored.
      const later = forTab.read<Draft>(key);
      if (later) keep({ ...later, seen: bench.editor.newest(object.id) ?? from });
    },
    discard: () => keep(undefined),
  };
}
