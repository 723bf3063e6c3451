import { X } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { IconButton } from './controls';

interface CardProps {
  title: string;
  onClose?: () => void;
  closeLabel?: string;
  kind?: 'card' | 'panel';
  wide?: boolean | undefined;
  /** Takes the keyboard's focus, to `data-autofocus` if there is one, and gives it back on closing. */
  takesFocus?: boolean;
  children: ComponentChildren;
}

/** A titled sheet that floats over the scene. */
export function Card({
  title,
  onClose,
  closeLabel = 'Close',
  kind = 'card',
  wide,
  takesFocus = kind === 'panel',
  children,
}: CardProps): VNode {
  const sheet = useRef<HTMLElement>(null);
  useLayoutEffect(() => {
    const element = sheet.current;
    if (!takesFocus || !element) return undefined;
    // A button that was clicked must not get the focus back, or Space would press it and not jump.
    const opener = document.querySelector<HTMLElement>(':focus-visible');
    (element.querySelector<HTMLElement>('[data-autofocus]') ?? element).focus({ preventScroll: true });
    return () => {
      if (element.contains(document.activeElement) || document.activeElement === document.body)
        opener?.focus();
    };
  }, []);
  return (
    <section
      ref={sheet}
      class={`sheet ${kind}`}
      data-wide={wide}
      aria-label={title}
      tabIndex={takesFocus ? -1 : undefined}
    >
      <header>
        <h2>{title}</h2>
        {onClose && <IconButton icon={X} label={closeLabel} onClick={onClose} />}
      </header>
      <div class="stack">{children}</div>
    </section>
  );
}
