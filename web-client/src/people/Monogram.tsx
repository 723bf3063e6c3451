import type { VNode } from 'preact';
import { shirtFor } from '../avatars/walker';

/** A person's initial on the colour of their shirt. */
export function Monogram({ name }: { name: string }): VNode {
  return (
    <span class="initial" aria-hidden style={{ background: shirtFor(name).getStyle() }}>
      {name.match(/[\p{L}\p{N}]/u)?.[0] ?? [...name][0]}
    </span>
  );
}
