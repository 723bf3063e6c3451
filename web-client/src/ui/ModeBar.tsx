import type { LucideIcon } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';

interface ModeBarProps {
  icon: LucideIcon;
  title: string;
  detail?: string | undefined;
  children: ComponentChildren;
}

/** Above the dock: says what has the camera, and holds the way out. */
export function ModeBar({ icon: Icon, title, detail, children }: ModeBarProps): VNode {
  return (
    <section class="sheet bar over-dock mode-bar" aria-label="Camera">
      <Icon aria-hidden />
      <p role="status">
        <strong>{title}</strong>
        {detail && <span class="note">{detail}</span>}
      </p>
      {children}
    </section>
  );
}
