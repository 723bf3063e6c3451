import { type Signal, signal } from '@preact/signals';
import { ScanLine } from 'lucide-preact';
import type { VNode } from 'preact';
import { Group } from 'three';
import { preference } from '../base/storage';
import { nameOf, piecesOf } from '../objects/parts';
import { Button } from '../ui/controls';
import type { Feature } from '../world/feature';
import type { Visit } from '../world/visit';
import { ContactMarks } from './contact-marks';
import { MapSketch } from './map-sketch';

export const overlayOn = preference('overlay', false);

const KEY = [
  ['box', 'Box'],
  ['ghost', 'Invisible wall'],
  ['triangles', 'Triangles'],
  ['contact', 'Real contact'],
  ['refined', 'Just refined'],
];

function Legend({ news }: { news: Signal<string> }): VNode | null {
  if (!overlayOn.value) return null;
  return (
    <section class="sheet legend" aria-label="Overlay">
      <ul>
        {KEY.map(([kind, label]) => (
          <li key={kind}>
            <i class={`swatch ${kind}`} /> {label}
          </li>
        ))}
      </ul>
      {news.value && <p class="note">{news.value}</p>}
    </section>
  );
}

/** A line about the latest refinement. */
function followRefinements({ connection }: Visit): Signal<string> {
  const news = signal('');
  const versions = new Map<string, number>();
  connection.on('map', (map) => {
    const key = `${map.object} ${map.asset}`;
    const object = connection.session.objects.get(map.object);
    if (object && map.version > (versions.get(key) ?? Infinity))
      news.value = `${nameOf(object)} refined: ${piecesOf(map)}`;
    versions.set(key, map.version);
  });
  return news;
}

/** Shows what people really collide with, where they touch it, and how it changes. */
export function overlay(visit: Visit): Feature {
  const { connection, rig, stage } = visit;
  const pieces = new MapSketch(stage);
  const contacts = new ContactMarks(stage);
  const group = new Group().add(pieces, contacts);
  const news = followRefinements(visit);
  const toggle = (): void => {
    overlayOn.value = !overlayOn.value;
  };
  group.name = 'overlay';
  stage.marks.add(group);
  connection.on('contact', (contact) => contacts.mark(contact));
  connection.on('patch', (change) => pieces.patched(change));
  visit.onLeave(connection.objects.subscribe(() => pieces.invalidate()));
  visit.watch(() => {
    group.visible = overlayOn.value;
    stage.redraw();
    connection.watch({ contacts: overlayOn.value ? 'all' : 'own' });
  });

  return {
    keys: { o: toggle },
    help: { title: 'View', rows: [['Collision overlay', ['O']]] },
    Cards: () => <Legend news={news} />,
    Dock: () => (
      <Button
        kind="quiet"
        icon={ScanLine}
        title="Show the collision map (O)"
        aria-pressed={overlayOn.value}
        onClick={toggle}
      >
        Overlay
      </Button>
    ),
    frame({ now }) {
      if (!group.visible) return;
      pieces.update(connection.session, rig.focus, now);
      contacts.update(now);
    },
  };
}
