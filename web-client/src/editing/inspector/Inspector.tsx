import { signal } from '@preact/signals';
import { ChevronLeft, CopyPlus, Focus, Trash2 } from 'lucide-preact';
import type { ComponentType, VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { Sphere } from 'three';
import { CloseUp, spanOf } from '../../objects/close-up';
import { worldBounds } from '../../objects/transform';
import { ScriptTab } from '../../scripting/ScriptTab';
import { ShaderTab } from '../../scripting/ShaderTab';
import type { WorldObject } from '../../sdk';
import { Alert, Button, Choice, IconButton } from '../../ui/controls';
import type { Visit } from '../../world/visit';
import { PANEL, type Workbench, workbenchOf } from '../workbench';
import { type Subject, TextInput } from './fields';
import { LookTab } from './LookTab';
import { PhysicsTab } from './PhysicsTab';
import { PlaceTab } from './PlaceTab';

const TABS: Record<string, ComponentType<Subject>> = {
  Place: PlaceTab,
  Look: LookTab,
  Physics: PhysicsTab,
  Script: ScriptTab,
  Shader: ShaderTab,
};
const POSE_MS = 250;
/** Kept from one object to the next, as people tend to do one kind of work at a time. */
const tab = signal('Place');

/** Opens the inspector on one of its tabs. */
export function inspect(visit: Visit, object: WorldObject, aspect: string): void {
  workbenchOf(visit).select(object);
  tab.value = aspect;
  visit.panel.value = PANEL;
}

/** Motion changes an object in place and raises no signal, so its pose is read a few times a second. */
function useLive(object: WorldObject): WorldObject {
  const [, setPose] = useState('');
  useEffect(() => {
    const timer = setInterval(() => setPose(`${object.position} ${object.rotation}`), POSE_MS);
    return () => clearInterval(timer);
  }, [object]);
  return { ...object };
}

export function Inspector({ bench, holder }: { bench: Workbench; holder: string | undefined }): VNode | null {
  const { visit, editor } = bench;
  const section = useRef<HTMLElement>(null);
  // The selection may change a moment before this is taken away.
  const own = useRef(bench.selected.value as WorldObject);
  if (bench.selected.value?.id === own.current.id) own.current = bench.selected.value;
  const object = useLive(own.current);
  const mayEdit = visit.may('editor');
  const gone = bench.selectedIsGone.value;
  const open = mayEdit ? tab.value : 'Place';
  const Tab = TABS[open];
  // On a small screen the inspector replaces the outline, and with it the row that had the focus.
  useEffect(() => {
    if (document.activeElement?.closest('.outline')?.clientHeight === 0) section.current?.focus();
  }, []);
  const show = (): void => {
    const { center, radius } = worldBounds(object).getBoundingSphere(new Sphere());
    if (visit.scenery.views.get(object.id)?.deformed) CloseUp.of(visit, spanOf(worldBounds(object)));
    else visit.rig.inspect(center, radius / 2);
  };
  return (
    <section ref={section} class="stack inspector" aria-label="Inspector" tabIndex={-1}>
      <div class="title">
        <IconButton icon={ChevronLeft} label="All objects" onClick={() => bench.select(undefined)} />
        <fieldset class="grow" disabled={!mayEdit}>
          <TextInput
            {...{ bench, object }}
            label="Name"
            placeholder="Name"
            value={object.name}
            write={(name) => ({ name })}
          />
        </fieldset>
        <IconButton icon={Focus} label="Show me" onClick={show} />
        {mayEdit && !gone && (
          <IconButton icon={CopyPlus} label="Duplicate" onClick={() => bench.duplicate()} />
        )}
        {mayEdit && !gone && <IconButton icon={Trash2} label="Delete" onClick={() => bench.remove()} />}
      </div>
      {holder !== undefined && (
        <p class="held" role="status">
          <bdi>{holder}</bdi> is moving this.
        </p>
      )}
      {gone && (
        <div class="alert row" role="alert">
          <span class="grow">Someone else has deleted this.</span>
          {mayEdit && <Button onClick={() => editor.restore(object)}>Bring it back</Button>}
        </div>
      )}
      <Alert>{object.body_error}</Alert>
      {open !== 'Script' && (
        <Alert>{object.script_error && `Its script has stopped. ${object.script_error}`}</Alert>
      )}
      {mayEdit && (
        <div class="tabs">
          <Choice
            label="Aspect"
            value={open}
            options={Object.keys(TABS).map((label) => ({ value: label, label }))}
            onChange={(chosen) => {
              tab.value = chosen;
            }}
          />
        </div>
      )}
      <Tab bench={bench} object={object} />
    </section>
  );
}
