import type { ComponentChildren, VNode } from 'preact';
import { Spinner } from '../ui/controls';

/** The frame of every screen outside a world. */
export function Page({ title, children }: { title?: string; children: ComponentChildren }): VNode {
  return (
    <div class="page">
      <header class="brand">
        <h1>
          <img src="icon.svg" alt="" /> Footfall
        </h1>
        <p>Walk through any 3D model, together.</p>
      </header>
      <main class="sheet stack">
        {title && <h2>{title}</h2>}
        {children}
      </main>
    </div>
  );
}

export function Waiting({ children }: { children: string }): VNode {
  return (
    <p class="waiting" role="status">
      <Spinner /> {children}
    </p>
  );
}
