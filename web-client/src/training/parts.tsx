import { X } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Attempt, Exercise } from '../sdk';
import { IconButton } from '../ui/controls';
import type { Visit } from '../world/visit';
import { type Reading, readingsOf, wasBegun } from './kinds';

interface ScreenProps {
  visit: Visit;
  title: string;
  detail?: string | undefined;
  onClose(): void;
  /** Escape closes the screen unless this is given. */
  onEscape?: (() => void) | undefined;
  children: ComponentChildren;
}

/** Takes the whole window, and rests the world behind it. */
export function Screen({ visit, title, detail, onClose, onEscape, children }: ScreenProps): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const { scene, marks } = visit.stage;
    const showWorld = (shown: boolean): void => {
      scene.visible = shown;
      marks.visible = shown;
      visit.stage.redrawScenery();
    };
    document.exitPointerLock?.();
    dialog.current?.showModal();
    showWorld(false);
    return () => showWorld(true);
  }, []);
  const cancel = (event: Event): void => {
    if (onEscape) event.preventDefault();
    onEscape?.();
  };
  return (
    <dialog ref={dialog} class="training-screen" aria-label={title} onCancel={cancel} onClose={onClose}>
      {children}
      <header>
        <div class="grow">
          <h2>{title}</h2>
          <p class="note">{detail}</p>
        </div>
        <IconButton icon={X} label="Close" onClick={onClose} />
      </header>
    </dialog>
  );
}

export function Readings({ readings }: { readings: Reading[] }): VNode {
  return (
    <dl class="scores">
      {readings.map(({ label, text, missed }) => (
        <div key={label} data-missed={missed && true}>
          <dt>{label}</dt>
          <dd>{text}</dd>
          {missed && <dd class="note">needs {missed}</dd>}
        </div>
      ))}
    </dl>
  );
}

export function Verdict({ attempt }: { attempt: Attempt }): VNode {
  if (attempt.state !== 'done') return <span class="tag waiting">Under way</span>;
  if (!wasBegun(attempt)) return <span class="tag waiting">Not begun</span>;
  return (
    <span class={`tag ${attempt.passed ? 'passed' : 'failed'}`}>
      {attempt.passed ? 'Passed' : 'Not passed'}
    </span>
  );
}

/** The score with the marks that it missed, or the server's reasons where no mark explains a failure. */
export function ScoreSheet({ attempt, exercise }: { attempt: Attempt; exercise: Exercise }): VNode {
  const readings = readingsOf(attempt.score, attempt.state === 'done' ? exercise.pass : {});
  const isExplained = attempt.passed || readings.some(({ missed }) => missed);
  return (
    <>
      <Readings readings={readings} />
      {!isExplained && <p class="note">{attempt.reasons?.join(' ')}</p>}
    </>
  );
}

interface SelectProps {
  label: string;
  value: string;
  options: { value: string; label: string }[];
  onChange(value: string): void;
}

export function Select({ label, value, options, onChange }: SelectProps): VNode {
  return (
    <label class="field select">
      {label}
      <select aria-label={label} value={value} onChange={(event) => onChange(event.currentTarget.value)}>
        {options.map((option) => (
          <option key={option.value} value={option.value}>
            {option.label}
          </option>
        ))}
      </select>
    </label>
  );
}

/** Goes in each page of the panel, which would otherwise open scrolled as far as the last was. */
export function FromTop(): VNode {
  const anchor = useRef<HTMLElement>(null);
  useLayoutEffect(() => {
    anchor.current?.closest('.panel > .stack')?.scrollTo(0, 0);
  }, []);
  return <span ref={anchor} hidden />;
}
