import { LoaderCircle, type LucideIcon } from 'lucide-preact';
import type { ButtonHTMLAttributes, ComponentChildren, VNode } from 'preact';
import { useId, useLayoutEffect, useRef, useState } from 'preact/hooks';

interface ButtonProps extends Omit<ButtonHTMLAttributes<HTMLButtonElement>, 'icon'> {
  kind?: 'primary' | 'plain' | 'quiet' | 'danger';
  icon?: LucideIcon;
  busy?: boolean;
}

export function Button({
  kind = 'plain',
  icon: Icon,
  busy,
  disabled,
  children,
  ...rest
}: ButtonProps): VNode {
  return (
    <button type="button" class={`button ${kind}`} disabled={busy || disabled} {...rest}>
      {busy ? <Spinner /> : Icon && <Icon aria-hidden />}
      {children && <span>{children}</span>}
    </button>
  );
}

export function IconButton({ label, ...rest }: ButtonProps & { label: string }): VNode {
  return <Button kind="quiet" aria-label={label} title={label} {...rest} />;
}

export function Spinner(): VNode {
  return <LoaderCircle class="spinner" aria-hidden />;
}

/** Without a share, it shows only that work is going on. */
export function Progress({ label, share }: { label: string; share?: number | undefined }): VNode {
  return (
    <label class="progress">
      <span>{label}</span>
      {share !== undefined && <span class="figure">{Math.floor(100 * share)}%</span>}
      <progress key={share === undefined} value={share} />
    </label>
  );
}

interface ChoiceProps<Value> {
  label: string;
  value: Value;
  options: { value: Value; label: string }[];
  onChange: (value: Value) => void;
  note?: string;
}

/** One of a few, side by side. */
export function Choice<Value extends string>({
  label,
  value,
  options,
  onChange,
  note,
}: ChoiceProps<Value>): VNode {
  const name = useId();
  return (
    <fieldset class="field">
      <legend>{label}</legend>
      <div class="choice">
        {options.map((option) => (
          <label key={option.value}>
            <input
              type="radio"
              name={name}
              checked={option.value === value}
              onChange={() => onChange(option.value)}
            />
            {option.label}
          </label>
        ))}
      </div>
      {note && <p class="note">{note}</p>}
    </fieldset>
  );
}

export function Switch(props: {
  label: string;
  note?: string;
  on: boolean;
  onChange: (on: boolean) => void;
}): VNode {
  return (
    <label class="switch">
      <span>
        {props.label}
        {props.note && <span class="note">{props.note}</span>}
      </span>
      <input
        type="checkbox"
        checked={props.on}
        onChange={(event) => props.onChange(event.currentTarget.checked)}
      />
    </label>
  );
}

export function Alert({ children }: { children: ComponentChildren }): VNode | null {
  if (!children) return null;
  return (
    <p class="alert" role="alert">
      {children}
    </p>
  );
}

interface QuestionProps {
  question: string;
  onCancel: () => void;
  /** The answers other than Cancel. */
  children: ComponentChildren;
}

/** It takes the keyboard's focus, and leaves it close by when it goes. */
export function Question({ question, onCancel, children }: QuestionProps): VNode {
  const box = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const around = box.current?.parentElement;
    box.current?.querySelector('button')?.focus();
    return () => {
      if (!box.current?.querySelector(':focus-visible')) return;
      queueMicrotask(() => [...(around?.querySelectorAll('button') ?? [])].at(-1)?.focus());
    };
  }, []);
  const cancelOnEscape = (event: KeyboardEvent): void => {
    if (event.key !== 'Escape') return;
    event.stopPropagation();
    onCancel();
  };
  return (
    <div ref={box} class="confirm" role="alertdialog" aria-label={question} onKeyDown={cancelOnEscape}>
      <p>{question}</p>
      <Button onClick={onCancel}>Cancel</Button>
      {children}
    </div>
  );
}

interface ConfirmProps {
  question: string;
  answer: string;
  onConfirm: () => void;
  /** Draws the button that asks. */
  children: (ask: () => void) => VNode;
}

/** Asks in place before something that cannot be undone. */
export function Confirm({ question, answer, onConfirm, children }: ConfirmProps): VNode {
  const [asking, setAsking] = useState(false);
  if (!asking) return children(() => setAsking(true));
  const confirm = (): void => {
    setAsking(false);
    onConfirm();
  };
  return (
    <Question question={question} onCancel={() => setAsking(false)}>
      <Button kind="danger" onClick={confirm}>
        {answer}
      </Button>
    </Question>
  );
}
