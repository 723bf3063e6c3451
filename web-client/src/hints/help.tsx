import { signal } from '@preact/signals';
import { Keyboard } from 'lucide-preact';
import type { VNode } from 'preact';
import type { Feature } from '../world/feature';
import type { Visit } from '../world/visit';

const TITLE = 'Help';
const CONTROLS: [action: string, keys: string[], words?: string][] = [
  ['Walk', ['W', 'A', 'S', 'D'], 'or arrows'],
  ['Run', ['Shift']],
  ['Jump', ['Space']],
  ['Look around', [], 'Drag'],
  ['Look without dragging', [], 'Click the scene'],
  ['Free the mouse', ['Esc']],
  ['Camera nearer or farther', [], 'Wheel'],
  ['First or third person', ['V']],
  ['Collision overlay', ['O']],
];

function Keys({ keys }: { keys: string[] }): VNode {
  return (
    <>
      {keys.map((key) => (
        <kbd key={key}>{key}</kbd>
      ))}
    </>
  );
}

function HelpPanel(): VNode {
  return (
    <>
      <dl class="shortcuts">
        {CONTROLS.map(([action, keys, words]) => (
          <div key={action}>
            <dt>{action}</dt>
            <dd>
              <Keys keys={keys} /> {words}
            </dd>
          </div>
        ))}
      </dl>
      <h3>How it learns</h3>
      <p>
        Every model starts as one solid box. Where that box stops someone in thin air, the contact is a{' '}
        <em>ghost</em>, and the server carves the box closer to the real shape. Real walls stay solid however
        hard you push.
      </p>
    </>
  );
}

export function help(visit: Visit): Feature {
  const walked = signal(false);
  const toggle = (): void => {
    visit.panel.value = visit.panel.value === TITLE ? undefined : TITLE;
  };
  return {
    keys: { '?': toggle },
    panel: { title: TITLE, icon: Keyboard, View: HelpPanel },
    Layer: () =>
      walked.value ||
      visit.panel.value ||
      visit.connection.people.value === 0 ||
      visit.rig.inspecting.value ? null : (
        <p class="over-dock whisper first-steps">
          <Keys keys={CONTROLS[0][1]} /> to walk · drag to look
        </p>
      ),
    frame() {
      if (visit.keyboard.holds('forward') || visit.keyboard.holds('back') || document.pointerLockElement)
        walked.value = true;
    },
  };
}
