import { signal } from '@preact/signals';
import { X } from 'lucide-preact';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { isWalking } from '../controls/intent';
import { IconButton } from '../ui/controls';
import type { Feature, HelpSection } from '../world/feature';
import type { Visit } from '../world/visit';

const WALK = ['W', 'A', 'S', 'D'];
const BASICS: HelpSection[] = [
  {
    title: 'Moving',
    rows: [
      ['Walk', WALK, 'or arrows'],
      ['Run', ['Shift']],
      ['Jump', ['Space']],
      ['Look around', [], 'Drag'],
      ['Look without dragging', [], 'Click the scene'],
      ['Camera nearer or farther', [], 'Wheel'],
    ],
  },
  {
    title: 'Getting around the page',
    rows: [
      ['Next button or field', ['Tab']],
      ['Close, stop, or free the mouse', ['Esc']],
      ['This help', ['?']],
    ],
  },
];

function sectionsOf(visit: Visit): Map<string, HelpSection['rows']> {
  const sections = new Map<string, HelpSection['rows']>();
  const add = ({ title, rows }: HelpSection): unknown =>
    sections.set(title, [...(sections.get(title) ?? []), ...rows]);
  if (matchMedia('(pointer: coarse)').matches) add({ title: 'Touch', rows: [] });
  BASICS.forEach(add);
  for (const { toggle, help: section } of visit.allowedFeatures) {
    if (toggle?.key) add({ title: toggle.menu, rows: [[toggle.label, [toggle.key.toUpperCase()]]] });
    if (section) add(section);
  }
  return sections;
}

function Keys({ keys }: { keys: string[] }): VNode {
  return (
    <>
      {keys.map((key) => (
        <kbd key={key}>{key}</kbd>
      ))}
    </>
  );
}

function HelpOverlay({ visit, onClose }: { visit: Visit; onClose: () => void }): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    document.exitPointerLock?.();
    dialog.current?.showModal();
  }, []);
  const close = (): void => dialog.current?.close();
  return (
    <dialog
      ref={dialog}
      class="sheet help"
      aria-label="Help"
      onClose={onClose}
      onClick={({ target }) => target === dialog.current && close()}
      onKeyDown={({ key }) => key === '?' && close()}
    >
      <header class="row spread">
        <h2>Help</h2>
        <IconButton icon={X} label="Close" onClick={close} />
      </header>
      <div class="columns">
        {[...sectionsOf(visit)].map(([title, rows]) => (
          <section key={title}>
            <h3>{title}</h3>
            <dl class="shortcuts">
              {rows.map(([action, keys, words]) => (
                <div key={action}>
                  <dt>{action}</dt>
                  <dd>
                    <Keys keys={keys} /> {words}
                  </dd>
                </div>
              ))}
            </dl>
          </section>
        ))}
        <section>
          <h3>How it learns</h3>
          <p>
            Every model starts as one solid box. Where that box stops someone in thin air, the contact is a{' '}
            <em>ghost</em>, and the server carves the box closer to the real shape. Real walls stay solid
            however hard you push.
          </p>
        </section>
      </div>
    </dialog>
  );
}

export function help(visit: Visit): Feature {
  const open = signal(false);
  const walked = signal(false);
  const show = (shown: boolean): void => {
    open.value = shown;
  };
  const busy = (): unknown => open.value || visit.panel.value || visit.tool.value || visit.rig.away;
  return {
    keys: { '?': () => show(true) },
    Layer: () => (
      <>
        {open.value && <HelpOverlay visit={visit} onClose={() => show(false)} />}
        {!walked.value && !busy() && (
          <p class="over-dock whisper first-steps">
            <Keys keys={WALK} /> to walk · drag to look · <kbd>?</kbd> for help
          </p>
        )}
      </>
    ),
    frame() {
      if (isWalking(visit.pilot.intent) || document.pointerLockElement) walked.value = true;
    },
  };
}
