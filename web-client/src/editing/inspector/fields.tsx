import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { ObjectChange, Vec3, WorldObject } from '../../sdk';
import { Slider } from '../../ui/Slider';
import type { Workbench } from '../workbench';

export interface Subject {
  bench: Workbench;
  /** A copy, so it stays as it was when drawn. */
  object: WorldObject;
}

/** `write` is given the object as it was when the typing began, which is what a conflict is judged from. */
interface FieldProps<Value> extends Subject {
  label: string;
  value: Value;
  write(value: Value, seen: WorldObject): ObjectChange;
}

/** What is being typed or dragged. It is the user's own until it is stored or they give it up. */
export function useDraft<Value>({ bench, object, label, write }: Omit<FieldProps<Value>, 'value'>): {
  draft: Value | undefined;
  change(value: Value): void;
  commit(value: Value): Promise<void>;
  discard(): void;
} {
  const [draft, setDraft] = useState<Value>();
  const seen = useRef<WorldObject | undefined>(undefined);
  const change = (value: Value): void => {
    seen.current ??= object;
    setDraft(value);
  };
  const discard = (): void => {
    seen.current = undefined;
    setDraft(undefined);
  };
  const commit = async (value: Value): Promise<void> => {
    const { editor, visit } = bench;
    const from = seen.current ?? object;
    seen.current = undefined;
    try {
      // A refusal leaves the draft in place, to be mended or sent again.
      if (
        !(await editor.update(from, write(value, from), label.toLowerCase())) &&
        editor.notice.peek()?.failed
      ) {
        seen.current ??= from;
        return;
      }
    } catch (error) {
      seen.current ??= from;
      editor.fail(error);
      return;
    }
    // Until the stream has the edit, the field would flick back to the old value.
    const { session } = visit.connection;
    const stored = editor.newest(object.id)?.version ?? 0;
    await session
      .until(() => (session.objects.get(object.id)?.version ?? stored) >= stored, 2000)
      .catch(() => {});
    setDraft((latest) => (latest === value ? undefined : latest));
  };
  return { draft, change, commit, discard };
}

export function TextInput(props: FieldProps<string> & { positive?: boolean; placeholder?: string }): VNode {
  const { draft, change, commit, discard } = useDraft(props);
  const unsent = useRef<(() => void) | undefined>(undefined);
  const send = (): void => {
    const sending = unsent.current;
    unsent.current = undefined;
    sending?.();
  };
  // Selecting something else takes the field away before it is left.
  useEffect(() => send, []);
  const type = (text: string): void => {
    change(text);
    unsent.current = () => commit(text);
  };
  const press = (event: KeyboardEvent): void => {
    if (event.key === 'Enter' && draft !== undefined && !event.isComposing) {
      unsent.current = undefined;
      commit(draft);
    } else if (event.key === 'Escape' && draft !== undefined) {
      event.stopPropagation();
      unsent.current = undefined;
      discard();
    }
  };
  return (
    <input
      aria-label={props.label}
      // Phones' number pads have no minus sign.
      inputMode={props.positive ? 'decimal' : 'text'}
      autocomplete="off"
      placeholder={props.placeholder}
      data-settled={String(draft === undefined)}
      value={draft ?? props.value}
      onInput={(event) => type(event.currentTarget.value)}
      onKeyDown={press}
      onBlur={send}
    />
  );
}

/** Takes a decimal comma too. */
export function parseNumber(text: string): number {
  const number = text.trim() === '' ? Number.NaN : Number(text.replace(',', '.').replace('−', '-'));
  if (!Number.isFinite(number)) throw new Error(`“${text}” is not a number.`);
  return number;
}

export const shown = (value: number): string => String(Number(value.toFixed(3)) + 0);

export function Labelled(props: { label: string; unit?: string; children: ComponentChildren }): VNode {
  return (
    <div class="field">
      <span>
        {props.label} {props.unit && <small>{props.unit}</small>}
      </span>
      {props.children}
    </div>
  );
}

export function NumberField({ unit, write, ...props }: FieldProps<number> & { unit?: string }): VNode {
  return (
    <Labelled label={props.label} unit={unit}>
      <TextInput
        {...props}
        value={shown(props.value)}
        write={(text, seen) => write(parseNumber(text), seen)}
      />
    </Labelled>
  );
}

interface VectorProps extends Subject {
  label: string;
  unit?: string;
  read(object: WorldObject): Vec3;
  write(value: Vec3, seen: WorldObject): ObjectChange;
  /** For values that are stored as one field: each axis then builds on this person's own last edit. */
  whole?: boolean;
}

export function VectorField({ bench, object, label, unit, read, write, whole }: VectorProps): VNode {
  const withAxis = (index: number, text: string, seen: WorldObject): ObjectChange => {
    const from = (whole && bench.editor.newest(seen.id)) || seen;
    return write(read(from).map((old, i) => (i === index ? parseNumber(text) : old)) as Vec3, from);
  };
  return (
    <Labelled label={label} unit={unit}>
      <div class="vector">
        {['X', 'Y', 'Z'].map((axis, index) => (
          <span key={axis} data-axis={axis}>
            <TextInput
              {...{ bench, object }}
              label={`${label} ${axis}`}
              value={shown(read(object)[index])}
              write={(text, seen) => withAxis(index, text, seen)}
            />
          </span>
        ))}
      </div>
    </Labelled>
  );
}

interface SliderProps extends FieldProps<number> {
  range?: [least: number, most: number, step: number];
  reading?(value: number): string;
  /** Told each value as the handle moves, and undefined once it is settled. */
  onTry?(value: number | undefined): void;
}

export function SliderField({ range = [0, 1, 0.05], reading, onTry, ...props }: SliderProps): VNode {
  const { draft, change, commit } = useDraft(props);
  const value = draft ?? props.value;
  useEffect(() => {
    onTry?.(draft);
    return () => onTry?.(undefined);
  }, [draft]);
  return (
    <Slider
      label={props.label}
      reading={reading?.(value) ?? `${Math.round(100 * value)}%`}
      {...{ value, range }}
      onInput={change}
      onCommit={commit}
    />
  );
}
