import { signal } from '@preact/signals';
import { Focus, type LucideIcon, Slice } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { messageOf } from '../base/text';
import type { WorldObject } from '../sdk';
import { sectionOf } from '../section/cut';
import { Card } from '../ui/Card';
import { Alert, Button, Progress } from '../ui/controls';
import type { Feature } from '../world/feature';
import { nameOf } from './parts';
import type { Roster } from './roster';

/** The part of a feature that is loaded once the world has something for it. */
export interface Examiner extends Pick<Feature, 'frame' | 'escape' | 'Cards' | 'Layer'> {
  View(props: { object: WorldObject }): VNode | null;
}

interface Kind {
  roster: Roster;
  icon: LucideIcon;
  /** What can be done with one. */
  invitation: string;
  /** How to get one. */
  whenEmpty: string;
  load(): Promise<Examiner>;
}

function Subject({ roster, object }: { roster: Roster; object: WorldObject }): VNode {
  const section = sectionOf(roster.visit);
  const cut = section.cut.value?.subject === object.id;
  return (
    <div class="row examined">
      <select
        class="grow"
        aria-label="Subject"
        value={object.id}
        onChange={(event) => roster.examine(event.currentTarget.value)}
      >
        {roster.objects.value.map((each) => (
          <option key={each.id} value={each.id}>
            {nameOf(each)}
          </option>
        ))}
      </select>
      <Button
        kind="quiet"
        icon={Focus}
        aria-label="Look closely"
        title="Look closely"
        onClick={() => roster.lookAt(object.id)}
      />
      <Button
        kind="quiet"
        icon={Slice}
        aria-pressed={cut}
        title="A section through it alone"
        onClick={() => (cut ? section.end() : section.begin('upright', object.id))}
      >
        Cut
      </Button>
    </div>
  );
}

/** A panel about one object at a time, and a card that offers it to whoever walks up to one. */
export function examining({ roster, icon, invitation, whenEmpty, load }: Kind): Feature {
  const { visit } = roster;
  const examiner = signal<Examiner | undefined>(undefined);
  const failure = signal<string | undefined>(undefined);
  const declined = signal<string | undefined>(undefined);
  let asked = false;
  visit.watch(() => {
    if (asked || roster.objects.value.length === 0) return;
    asked = true;
    load().then(
      (loaded) => Object.assign(examiner, { value: loaded }),
      (error) => Object.assign(failure, { value: `${messageOf(error)} Load the page again.` }),
    );
  });

  const View = (): VNode => {
    const [object, loaded] = [roster.chosen.value, examiner.value];
    useEffect(() => {
      const shown = roster.chosen.peek();
      if (shown && !visit.rig.away) roster.lookAt(shown.id);
    }, []);
    if (!object) return <p class="empty">{whenEmpty}</p>;
    if (!loaded) return failure.value ? <Alert>{failure.value}</Alert> : <Progress label="Loading" />;
    return (
      <>
        <Subject roster={roster} object={object} />
        <loaded.View key={object.id} object={object} />
      </>
    );
  };
  const Offer = (): VNode | null => {
    const object = roster.objects.value.find(({ id }) => id === roster.near.value);
    const busy = visit.panel.value || visit.tool.value || visit.rig.away;
    if (!object || busy || declined.value === object.id) return null;
    return (
      <Card title={nameOf(object)} onClose={() => Object.assign(declined, { value: object.id })}>
        <p>{invitation}</p>
        <Button kind="primary" icon={icon} onClick={() => roster.examine(object.id)}>
          Examine {nameOf(object)}
        </Button>
      </Card>
    );
  };
  const Slot = ({ name }: { name: 'Cards' | 'Layer' }): VNode | null => {
    const Loaded = examiner.value?.[name];
    return Loaded ? <Loaded /> : null;
  };
  return {
    panel: { title: roster.panel, icon, View },
    Cards: () => (
      <>
        <Offer />
        <Slot name="Cards" />
      </>
    ),
    Layer: () => <Slot name="Layer" />,
    escape: () => examiner.peek()?.escape?.() ?? false,
    frame: (frame) => examiner.peek()?.frame?.(frame),
  };
}
