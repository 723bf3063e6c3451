import { Fingerprint, PersonStanding, Rotate3d, TriangleAlert, WandSparkles } from 'lucide-preact';
import type { VNode } from 'preact';
import { Vector3 } from 'three';
import { counted, metres } from '../base/text';
import { inspect } from '../editing/inspector/Inspector';
import { workbenchOf } from '../editing/workbench';
import { GoInside, Scouting } from '../objects/parts';
import { boxOf } from '../objects/transform';
import { patientsOf } from '../patient/feature';
import type { Unit, WorldObject } from '../sdk';
import { Card } from '../ui/Card';
import { Alert, Button, Progress } from '../ui/controls';
import type { Visit } from '../world/visit';
import type { ImportJob, Reading } from './job';

const UNITS: Record<Unit, string> = {
  m: 'metres',
  cm: 'centimetres',
  mm: 'millimetres',
  in: 'inches',
  ft: 'feet',
};
/** These say nothing of their axes, and no guess is sure, so the turn is always on offer. */
const UNDECLARED = /\.(obj|stl|ply|msh|zip)$/i;

function MendButton({ job, reading }: { job: ImportJob; reading: Reading }): VNode {
  const unit = reading.unit && `Read as ${UNITS[reading.unit]}`;
  const label = unit ? `${unit}${reading.up ? ', upright' : ''}` : 'Turn upright';
  return (
    <Button kind="primary" icon={unit ? WandSparkles : Rotate3d} onClick={() => job.run(reading)}>
      {label}
    </Button>
  );
}

function NextStep({
  visit,
  object,
  isVolume,
  onDone,
}: {
  visit: Visit;
  object: WorldObject;
  isVolume: boolean;
  onDone: () => void;
}): VNode {
  const soften = (): void => {
    inspect(visit, object, 'Physics');
    workbenchOf(visit).editor.update(object, { body: 'soft' }, 'body');
  };
  const pose = (): void => {
    onDone();
    patientsOf(visit).examine(object.id);
  };
  if (object.pose) {
    return (
      <Button kind="primary" icon={PersonStanding} onClick={pose}>
        Pose it
      </Button>
    );
  }
  if (!isVolume) return <GoInside visit={visit} object={object} />;
  return (
    <Button icon={Fingerprint} disabled={object.body === 'soft'} onClick={soften}>
      Make it soft
    </Button>
  );
}

function Outcome({ visit, job, onDone }: { visit: Visit; job: ImportJob; onDone: () => void }): VNode | null {
  if (!job.result.value) return null;
  const { asset, object: id, reading, warnings } = job.result.value;
  const object = visit.connection.objects.value.get(id);
  const size = boxOf(asset.bounds).getSize(new Vector3());
  const suggestion = asset.suggest?.unit || asset.suggest?.up ? asset.suggest : undefined;
  const turnable = !suggestion?.up && job.bundle.files.some(({ path }) => UNDECLARED.test(path));
  return (
    <>
      <p class="note">
        {metres(size.x)} × {metres(size.z)} m, {metres(size.y)} m high ·{' '}
        {counted(asset.triangles, 'triangle')}
        {asset.patient && ` · ${counted(asset.patient.bones.length, 'bone')}`}
      </p>
      {warnings.length > 0 && (
        <ul class="warnings">
          {warnings.map((warning) => (
            <li key={warning}>
              <TriangleAlert aria-label="Warning" /> {warning}
            </li>
          ))}
        </ul>
      )}
      <Scouting map={visit.connection.maps.value.get(id)} />
      {object && (
        <div class="row">
          {suggestion && <MendButton job={job} reading={suggestion} />}
          {turnable && (
            <Button
              icon={Rotate3d}
              title="For a model made with Z up"
              onClick={() => job.run({ up: reading.up === 'z' ? 'y' : 'z' })}
            >
              {reading.up === 'z' ? 'Turn back' : 'Turn upright'}
            </Button>
          )}
          {!suggestion?.unit && (
            <NextStep
              onDone={onDone}
              visit={visit}
              object={object}
              isVolume={/\.msh$/i.test(job.bundle.name)}
            />
          )}
        </div>
      )}
    </>
  );
}

export function ImportCard({
  visit,
  job,
  onClose,
}: {
  visit: Visit;
  job: ImportJob;
  onClose: () => void;
}): VNode {
  const step = job.step.value;
  const error = job.error.value;
  // A model too large to import at all is refused with the unit that would fit.
  const unit = /\bunit=(mm|cm|in|ft)\b/.exec(error ?? '')?.[1] as Unit | undefined;
  return (
    <Card title={job.bundle.name} closeLabel={step ? 'Cancel' : 'Close'} onClose={onClose}>
      {step ? <Progress {...step} /> : <Outcome onDone={onClose} visit={visit} job={job} />}
      <Alert>{error}</Alert>
      {unit && <MendButton job={job} reading={{ unit }} />}
    </Card>
  );
}
