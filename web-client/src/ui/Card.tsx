import { X } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { IconButton } from './controls';

interface CardProps {
  title: string;
  onClose?: () => void;
  closeLabel?: string;
  kind?: 'card' | 'panel';
  children: ComponentChildren;
}

/** A titled sheet that floats over the scene. */
export function Card({ title, onClose, closeLabel = 'Close', kind = 'card', children }: CardProps): VNode {
  return (
    <section class={`sheet ${kind}`} aria-label={title}>
      <header>
        <h2>{title}</h2>
        {onClose && <IconButton icon={X} label={closeLabel} onClick={onClose} />}
      </header>
      <div class="stack">{children}</div>
    </section>
  );
}
