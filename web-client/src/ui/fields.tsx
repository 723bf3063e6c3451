import type { VNode } from 'preact';
import { useState } from 'preact/hooks';

interface DraftProps {
  value: string;
  label: string;
  numeric?: boolean;
  onCommit: (text: string) => unknown;
}

/** A field whose text is the user's own while they type, and is handed over on Enter or on leaving it. */
export function DraftInput({ value, label, numeric, onCommit }: DraftProps): VNode {
  const [draft, setDraft] = useState<string>();
  const commit = async (text: string): Promise<void> => {
    if (text !== value) await onCommit(text);
    setDraft((latest) => (latest === text ? undefined : latest));
  };
  return (
    <input
      aria-label={label}
      inputMode={numeric ? 'decimal' : 'text'}
      autocomplete="off"
      value={draft ?? value}
      onInput={(event) => setDraft(event.currentTarget.value)}
      onChange={(event) => commit(event.currentTarget.value)}
    />
  );
}
