import { signal } from '@preact/signals';
import type { VNode } from 'preact';
import { messageOf } from '../base/text';
import type { Examiner } from '../objects/examining';
import type { ObjectView } from '../objects/object-view';
import type { Roster } from '../objects/roster';
import { Patients, type Rig, type WorldObject } from '../sdk';
import { Alert, Progress } from '../ui/controls';
import type { LiveList } from '../world/live-list';
import type { Visit } from '../world/visit';
import { POSING, tab } from './examination';
import { Handles } from './Handles';
import { PatientPanel } from './PatientPanel';
import { PatientShape } from './patient-shape';
import { Poser } from './poser';

/** Fetches what drawing patients needs, each thing once. What failed is tried again on reconnecting. */
class Supplies {
  readonly failure = signal<string | undefined>(undefined);
  private readonly patients: Patients;
  private fetched = new WeakMap<object, { key: string; value?: unknown }>();

  constructor(visit: Visit) {
    this.patients = new Patients(visit.client);
    visit.connection.on('welcome', () => {
      if (this.failure.peek()) this.fetched = new WeakMap();
      this.failure.value = undefined;
    });
  }

  rigOf(view: ObjectView): Rig | undefined {
    return this.once(view, '', () => this.patients.rig(view.object.asset ?? ''));
  }

  relaxedOf(shape: PatientShape, { id, pose, relaxed }: WorldObject): Float32Array[] | undefined {
    if (!relaxed) this.fetched.delete(shape);
    return relaxed
      ? this.once(shape, JSON.stringify(pose), () => this.patients.vertices(id, shape.rig))
      : undefined;
  }

  private once<Value>(owner: object, key: string, fetch: () => Promise<Value>): Value | undefined {
    const known = this.fetched.get(owner);
    if (known?.key === key) return known.value as Value | undefined;
    const entry = { key };
    this.fetched.set(owner, entry);
    fetch().then(
      (value) => Object.assign(entry, { value }),
      (error) => Object.assign(this.failure, { value: messageOf(error) }),
    );
    return undefined;
  }
}

export function patientExaminer(roster: Roster, saved: LiveList<'poses'>): Examiner {
  const { visit } = roster;
  const { scenery, stage, connection } = visit;
  const supplies = new Supplies(visit);
  const poser = new Poser(visit);
  const picture = signal('');
  const shapeOf = (object: WorldObject | undefined): PatientShape | undefined =>
    roster.shapes.value.get(object?.id ?? '') as PatientShape | undefined;
  const posedView = (): ObjectView | undefined =>
    visit.tool.value === POSING && visit.may('editor')
      ? scenery.views.get(roster.chosen.value?.id ?? '')
      : undefined;
  visit.watch(() => {
    if (!roster.chosen.value && visit.tool.value === POSING) visit.tool.value = undefined;
  });

  const shapeFor = (view: ObjectView): PatientShape | undefined => {
    // The session's is a step ahead of the view's.
    const object = connection.session.objects.get(view.object.id) ?? view.object;
    const rig = supplies.rigOf(view);
    if (!rig || !view.model || !object.pose) return undefined;
    const shape =
      view.deformed instanceof PatientShape
        ? view.deformed
        : new PatientShape(rig, view.model.parts, object.pose);
    const changing = poser.inProgress(object.id);
    shape.target = changing ?? object.pose;
    shape.relaxed = changing ? undefined : supplies.relaxedOf(shape, object);
    return shape;
  };

  const View = ({ object }: { object: WorldObject }): VNode => {
    const shape = shapeOf(object);
    return (
      <>
        <Alert>{supplies.failure.value}</Alert>
        {shape && <PatientPanel {...{ visit, poser, saved, object, shape }} />}
        {!shape && !supplies.failure.value && <Progress label="Loading" />}
      </>
    );
  };
  const Layer = (): VNode | null => {
    const view = posedView();
    const shape = shapeOf(view?.object);
    // They would hide what the other tabs are about.
    const wanted = tab.value === 'Joints' || visit.panel.value !== roster.panel;
    return view && shape && wanted ? (
      <Handles {...{ visit, poser, view, shape }} picture={picture.value} />
    ) : null;
  };
  return {
    View,
    Layer,
    escape: () => poser.cancel(),
    frame(frame) {
      roster.frame(frame, shapeFor);
      const view = posedView();
      const { matrixWorld, projectionMatrix } = stage.camera;
      if (view)
        picture.value = [
          view.moves,
          stage.size.height,
          matrixWorld.elements,
          projectionMatrix.elements,
        ].join();
    },
  };
}
