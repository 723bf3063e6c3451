import { signal } from '@preact/signals';
import { preference } from '../base/storage';
import { workbenchOf } from '../editing/workbench';
import type { PatientPose, WorldObject } from '../sdk';
import type { Visit } from '../world/visit';

/** The edit that ends someone's drag comes a little after their letting go. */
const LINGER_MS = 250;
const STREAM_PATIENCE_MS = 2000;

interface Draft {
  /** The object as it was when the change began. */
  seen: WorldObject;
  pose: PatientPose;
}

/** Changes to poses: shown to everyone as they are made, and stored as edits that can be undone. */
export class Poser {
  readonly draft = signal<Draft | undefined>(undefined);
  /** The name of the selected bone. */
  readonly bone = signal<string | undefined>(undefined);
  readonly relaxesAlways = preference('relax-always', false);
  /** Goes up when a change is given up, so that whatever was making it stops. */
  cancellations = 0;
  private storing: Draft | undefined;
  private readonly others = new Map<string, { pose: PatientPose; until: number }>();

  constructor(private readonly visit: Visit) {
    const { connection } = visit;
    connection.on('drag', ({ object, pose }) => {
      if (pose) this.others.set(object, { pose, until: Infinity });
    });
    connection.on('drop', ({ object }) => {
      Object.assign(this.others.get(object) ?? {}, { until: performance.now() + LINGER_MS });
    });
    connection.on('error', (problem) => {
      if (problem.status === 409 && this.cancel()) workbenchOf(visit).editor.fail(problem);
    });
    connection.on('status', ({ status }) => status === 'live' || this.cancel());
    connection.on('objectGone', ({ id }) => id === this.draft.peek()?.seen.id && this.cancel());
  }

  /** What someone is making of it, which is drawn in place of the stored pose. */
  inProgress(id: string): PatientPose | undefined {
    const [own, other] = [this.draft.value, this.others.get(id)];
    if (own?.seen.id === id) return own.pose;
    return other && other.until > performance.now() ? other.pose : undefined;
  }

  poseOf(object: WorldObject): PatientPose {
    return this.inProgress(object.id) ?? object.pose ?? {};
  }

  show(object: WorldObject, pose: PatientPose): void {
    const draft = this.draft.peek();
    this.draft.value = { seen: draft?.seen.id === object.id ? draft.seen : { ...object }, pose };
    this.visit.connection.session.drag(object.id, { pose });
  }

  /** Stores what is being shown. */
  async commit(label: string): Promise<void> {
    const draft = this.draft.peek();
    if (!draft || draft === this.storing) return;
    const { editor } = workbenchOf(this.visit);
    const { session } = this.visit.connection;
    const { id } = draft.seen;
    this.storing = draft;
    const stored = await editor.update(draft.seen, { pose: draft.pose }, label);
    const version = editor.newest(id)?.version ?? 0;
    // Until the stream has the edit, the patient would flick back.
    await session
      .until(() => (session.objects.get(id)?.version ?? version) >= version, STREAM_PATIENCE_MS)
      .catch(() => {});
    if (this.draft.peek() !== draft) return;
    this.end();
    if (stored && this.relaxesAlways.peek()) this.relax(id);
  }

  set(object: WorldObject, pose: PatientPose, label: string): void {
    this.cancel();
    this.show(object, pose);
    this.commit(label);
  }

  /** Its progress comes with the object. */
  relax(id: string): void {
    const { client, connection } = this.visit;
    connection.session.request('PATCH', `${client.path}/objects/${id}`, { relax: true }).catch((error) => {
      // A newer pose has taken its place, which is no failure.
      if (error.status !== 409) workbenchOf(this.visit).editor.fail(error);
    });
  }

  /** Gives up the change in hand, if there is one, and says whether there was. */
  cancel(): boolean {
    const draft = this.draft.peek();
    if (!draft || draft === this.storing) return false;
    this.cancellations++;
    this.end();
    return true;
  }

  private end(): void {
    this.draft.value = undefined;
    this.visit.connection.session.drop();
  }
}
