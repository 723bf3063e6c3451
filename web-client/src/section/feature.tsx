import { FlipVertical2, Scan, Slice } from 'lucide-preact';
import type { VNode } from 'preact';
import type { Plane } from 'three';
import type { ObjectView } from '../objects/object-view';
import { nameOf } from '../objects/parts';
import { Card } from '../ui/Card';
import { Button, Choice } from '../ui/controls';
import { Slider } from '../ui/Slider';
import type { Feature } from '../world/feature';
import type { Visit } from '../world/visit';
import { SectionCaps } from './caps';
import { type Cut, faceCut, planeOf, rangeOf, sectionOf } from './cut';
import { SectionOutline } from './outline';

const RETRACE_MS = 150;

const KINDS: { value: Cut['kind']; label: string }[] = [
  { value: 'plan', label: 'Level' },
  { value: 'upright', label: 'Upright' },
];

function SectionCard({ visit, cut }: { visit: Visit; cut: Cut }): VNode {
  const section = sectionOf(visit);
  const subject = visit.connection.objects.value.get(cut.subject ?? '');
  const set = (latest: Cut): void => {
    section.cut.value = latest;
  };
  return (
    <Card title={subject ? `Section of ${nameOf(subject)}` : 'Section'} onClose={() => section.end()}>
      <Choice
        label="Cut"
        value={cut.kind}
        options={KINDS}
        onChange={(kind) => section.begin(kind, cut.subject)}
      />
      <Slider
        label={cut.kind === 'plan' ? 'Height' : 'Distance'}
        reading={`${cut.offset.toFixed(subject ? 3 : 2)} m`}
        value={cut.offset}
        range={rangeOf(visit, cut)}
        onInput={(offset) => set({ ...cut, offset })}
      />
      {cut.kind === 'upright' && (
        <Slider
          label="Direction"
          reading={`${cut.bearing}°`}
          value={cut.bearing}
          range={[0, 359, 1]}
          onInput={(bearing) => set({ ...cut, bearing })}
        />
      )}
      <div class="row">
        <Button icon={Scan} onClick={() => faceCut(visit, cut)}>
          Face the cut
        </Button>
        <Button icon={FlipVertical2} onClick={() => set({ ...cut, flipped: !cut.flipped })}>
          Other side
        </Button>
      </div>
    </Card>
  );
}

/** Returns what keeps the cut faces of patients and organs up to date, for each picture. */
function capsFor({ stage, scenery }: Visit): (cut: Cut | undefined) => void {
  const caps = new SectionCaps();
  let traced = '';
  stage.scene.add(caps);
  return (cut) => {
    if (!cut && !stage.section && !traced) return;
    const cuts: { view: ObjectView; plane: Plane }[] = [];
    for (const view of scenery.views.values()) {
      if (!view.deformed) continue;
      const own = cut?.subject === view.object.id ? planeOf(cut) : undefined;
      scenery.cutAlone(view, own);
      for (const plane of [own, stage.section]) if (plane) cuts.push({ view, plane });
    }
    const state = cuts
      .map(({ view, plane }) => [view.id, view.moves, ...plane.normal, plane.constant])
      .join();
    if (state === traced) return;
    traced = state;
    caps.trace(cuts.filter(({ view, plane }) => plane.intersectsBox(view.bounds)));
    stage.redraw();
  };
}

/** A plane that cuts the picture open. Walls stay solid. */
export function section(visit: Visit): Feature {
  const { stage, scenery, connection } = visit;
  const own = sectionOf(visit);
  const { cut } = own;
  const fillCuts = capsFor(visit);
  const outline = new SectionOutline();
  let stale = false;
  let tracedAt = 0;
  stage.marks.add(outline);
  visit.watch(() => {
    stage.section =
      visit.presentedSection.value ?? (cut.value && !cut.value.subject ? planeOf(cut.value) : undefined);
    outline.visible = false;
    stale = true;
  });
  for (const source of [connection.objects, scenery.loading]) {
    visit.onLeave(
      source.subscribe(() => {
        stale ||= stage.section !== undefined;
      }),
    );
  }
  visit.watch(() => {
    if (cut.value?.subject && !connection.objects.value.has(cut.value.subject)) own.end();
  });
  const toggle = (): void => (cut.value ? own.end() : own.begin('plan'));
  return {
    toggle: { menu: 'Tools', label: 'Section', icon: Slice, key: 'x', isOn: () => !!cut.value, toggle },
    Cards: () => (cut.value ? <SectionCard visit={visit} cut={cut.value} /> : null),
    frame({ now }) {
      fillCuts(cut.peek());
      if (!stale || now - tracedAt < RETRACE_MS) return;
      const still = [...scenery.views.values()].filter(({ object }) => object.body === 'static');
      outline.trace(still, stage.section);
      stage.redraw();
      stale = false;
      tracedAt = now;
    },
  };
}
