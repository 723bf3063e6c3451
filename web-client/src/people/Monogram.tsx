import type { VNode } from 'preact';
import { shirtFor } from '../avatars/walker';
import { initialOf } from '../base/text';

/** A person's initial on the colour of their shirt. */
export function Monogram({ name }: { name: string }): VNode {
  return (
    <span class="initial" aria-hidden style={{ background: shirtFor(name).getStyle() }}>
      {initialOf(name)}
    </span>
  );
}
