import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Vec3 } from '../sdk';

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

/** Takes a decimal comma too. */
function parseNumber(text: string): number {
  const number = text.trim() === '' ? Number.NaN : Number(text.replace(',', '.').replace('−', '-'));
  if (!Number.isFinite(number)) throw new Error(`“${text}” is not a number.`);
  return number;
}

interface VectorProps {
  label: string;
  unit?: string;
  value: Vec3;
  /** Given a way to make the new vector from the newest one, which throws if the text is no number. */
  onCommit: (change: (latest: Vec3) => Vec3) => unknown;
}

export function VectorField({ label, unit, value, onCommit }: VectorProps): VNode {
  return (
    <fieldset class="field">
      <legend>
        {label} {unit && <span class="note">{unit}</span>}
      </legend>
      <div class="vector">
        {['X', 'Y', 'Z'].map((axis, index) => (
          <span key={axis} data-axis={axis}>
            <DraftInput
              numeric
              label={`${label} ${axis}`}
              value={String(Number(value[index].toFixed(4)))}
              onCommit={(text) =>
                onCommit((latest) => latest.map((old, i) => (i === index ? parseNumber(text) : old)) as Vec3)
              }
            />
          </span>
        ))}
      </div>
    </fieldset>
  );
}
