import { signal } from '@preact/signals';
import type { VNode } from 'preact';
import type { Deformed } from '../objects/deformed';
import type { Examiner } from '../objects/examining';
import type { ObjectView } from '../objects/object-view';
import { nameOf } from '../objects/parts';
import type { Roster } from '../objects/roster';
import type { WorldObject } from '../sdk';
import { Card } from '../ui/Card';
import { Legend } from './Legend';
import { overlay } from './overlays';
import { Probe } from './probe';
import { SoftShape } from './soft-shape';
import { TissuePanel } from './TissuePanel';
import { tissuesOf } from './tissues';

/** Says when a tissue has blown up and been put back, unless that was before you came. */
function resetNotice({ visit, objects }: Roster): () => VNode | null {
  const reset = signal<WorldObject | undefined>(undefined);
  let counts = new Map<string, number>();
  visit.watch(() => {
    const latest = objects.value.find(
      ({ id, tissue, tissue_error }) => tissue_error && (tissue?.resets ?? 0) > (counts.get(id) ?? Infinity),
    );
    counts = new Map(objects.value.map(({ id, tissue }) => [id, tissue?.resets ?? 0]));
    if (latest) reset.value = latest;
  });
  return () =>
    reset.value ? (
      <Card
        title={`${nameOf(reset.value)} was reset`}
        onClose={() => Object.assign(reset, { value: undefined })}
      >
        <p role="alert">{reset.value.tissue_error}</p>
      </Card>
    ) : null;
}

export function tissueExaminer(roster: Roster): Examiner {
  const { visit } = roster;
  const tissues = tissuesOf(visit);
  const probe = new Probe(roster);
  const ResetNotice = resetNotice(roster);
  tissues.on('change', ({ id }) => (roster.shapes.peek().get(id) as SoftShape | undefined)?.receive());
  visit.watch(() => {
    if (roster.objects.value.length === 0) probe.take(undefined);
  });

  /** An edit brings a new object and a new tissue, in either order, and the shape depends on both. */
  const madeAt = new WeakMap<Deformed, string>();
  const shapeFor = (view: ObjectView): Deformed | undefined => {
    const { deformed, object } = view;
    const tissue = tissues.get(object.id);
    const place = [object.position, object.rotation, object.scale].join();
    if (!tissue) return undefined;
    if (deformed instanceof SoftShape && deformed.tissue === tissue && madeAt.get(deformed) === place)
      return deformed;
    const shape = new SoftShape(tissue, view, visit.models.reflections);
    madeAt.set(shape, place);
    return shape;
  };

  const Key = (): VNode | null => {
    const object = roster.chosen.value;
    if (!object || overlay.value === 'none' || visit.panel.value === roster.panel) return null;
    return (
      <Card
        title={overlay.value === 'strain' ? 'Strain' : 'Active level'}
        onClose={() => Object.assign(overlay, { value: 'none' })}
      >
        <Legend levels={object.tissue?.levels.length ?? 1} />
      </Card>
    );
  };
  return {
    View: ({ object }) => <TissuePanel visit={visit} probe={probe} object={object} />,
    Cards: () => (
      <>
        <ResetNotice />
        <Key />
      </>
    ),
    frame: (frame) => roster.frame(frame, shapeFor),
  };
}
