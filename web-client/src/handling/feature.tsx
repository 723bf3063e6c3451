import type { VNode } from 'preact';
import { Highlight } from '../objects/highlight';
import type { Feature } from '../world/feature';
import type { Visit } from '../world/visit';
import { type Hands, handsOf } from './hands';

function Prompt({ hands }: { hands: Hands }): VNode | null {
  const text = hands.refusal.value ?? hands.subject.value;
  if (!text) return null;
  return (
    <section class="reach" aria-label="In reach">
      <bdi role="status">{text}</bdi>
      {hands.offers.value.map(({ key, label }) => (
        <button key={key} type="button" onClick={() => (key === 'e' ? hands.use() : hands.throw())}>
          <kbd class="for-keyboards">{key.toUpperCase()}</kbd> {label}
        </button>
      ))}
    </section>
  );
}

export function handling(visit: Visit): Feature {
  const hands = handsOf(visit);
  const highlight = new Highlight(visit.stage, '#ffffff');
  return {
    keys: { e: () => hands.use(), f: () => hands.throw() },
    help: {
      title: 'Handling things',
      rows: [
        ['Use, pick up or put down', ['E']],
        ['Throw', ['F']],
      ],
    },
    Layer: () => <Prompt hands={hands} />,
    frame({ now }) {
      hands.frame(now);
      highlight.show(hands.inReach);
    },
  };
}
