import { ArrowLeftRight } from 'lucide-preact';
import type { VNode } from 'preact';
import { nameOf } from '../../objects/parts';
import type { Joint, ObjectChange, Vec3, WorldObject } from '../../sdk';
import { Button, Choice, Switch } from '../../ui/controls';
import { door, lift } from '../presets';
import { NumberField, SliderField, type Subject, shown, VectorField } from './fields';

const KINDS = [
  { value: 'none', label: 'None' },
  { value: 'hinge', label: 'Hinge' },
  { value: 'slider', label: 'Slider' },
];
const AXES = ['X', 'Y', 'Z'].map((label) => ({ value: label, label }));
const UNITS = {
  hinge: { name: 'degrees', sign: '°', each: 180 / Math.PI, step: 5, limits: [-Math.PI / 2, Math.PI / 2] },
  slider: { name: 'metres', sign: ' m', each: 1, step: 0.05, limits: [0, 1] },
};
const MOST_PARTNERS = 200;

type JointChange = NonNullable<ObjectChange['joint']>;

/** The anchor as far on the other side of the object's middle. */
function otherEdge({ local_bounds: { min, max } }: WorldObject, { anchor }: Joint): Vec3 {
  return anchor.map((value, axis) => min[axis] + max[axis] - value) as Vec3;
}

function Travel({ joint, ...subject }: Subject & { joint: Joint }): VNode {
  const { bench, object } = subject;
  const { name, sign, each, step, limits: usual } = UNITS[joint.type];
  const { limits, target } = joint;
  const [low, high] = limits ?? usual;
  const edit = (change: JointChange, label: string): unknown =>
    bench.editor.update(object, { joint: change }, label);
  const limit =
    (end: number) =>
    (value: number, seen: WorldObject): ObjectChange => {
      const [from, to] = (bench.editor.newest(seen.id) ?? seen).joint?.limits ?? usual;
      return { joint: { limits: end === 0 ? [value / each, to] : [from, value / each] } };
    };
  return (
    <>
      <Switch
        label="Stops"
        on={Boolean(limits)}
        onChange={(on) => edit({ limits: on ? [low, high] : null }, 'stops')}
      />
      {limits && (
        <div class="pair">
          <NumberField {...subject} label="From" unit={name} value={low * each} write={limit(0)} />
          <NumberField {...subject} label="To" unit={name} value={high * each} write={limit(1)} />
        </div>
      )}
      <Switch
        label="Motor"
        note="Drives it to a place, and holds it there."
        on={typeof target === 'number'}
        onChange={(on) => edit({ target: on ? Math.min(Math.max(0, low), high) : null }, 'motor')}
      />
      {typeof target === 'number' ? (
        <>
          <SliderField
            {...subject}
            label="Drive to"
            value={target * each}
            range={[Number(shown(low * each)), Number(shown(high * each)), step]}
            reading={(value) => shown(value) + sign}
            write={(value) => ({ joint: { target: value / each } })}
          />
          <NumberField
            {...subject}
            label="Speed"
            unit={`${name} a second`}
            value={joint.speed * each}
            write={(value) => ({ joint: { speed: value / each } })}
          />
        </>
      ) : (
        <SliderField
          {...subject}
          label="Damping"
          value={joint.damping}
          write={(damping) => ({ joint: { damping } })}
        />
      )}
    </>
  );
}

function Mounting({ joint, ...subject }: Subject & { joint: Joint }): VNode {
  const { bench, object } = subject;
  const edit = (change: JointChange, label: string): unknown =>
    bench.editor.update(object, { joint: change }, label);
  const along = joint.axis.filter(Boolean).length === 1 ? 'XYZ'[joint.axis.findIndex(Boolean)] : '';
  const partners = [...bench.visit.connection.objects.value.values()]
    .filter(({ id, body }) => id !== object.id && (body === 'dynamic' || id === joint.to))
    .filter(({ id }, index) => index < MOST_PARTNERS || id === joint.to);
  return (
    <details>
      <summary>Mounting</summary>
      <div class="stack">
        <Choice
          label={joint.type === 'hinge' ? 'Turns about its own' : 'Slides along its own'}
          value={along}
          options={AXES}
          onChange={(chosen) =>
            edit({ axis: AXES.map(({ value }) => Number(value === chosen)) as Vec3 }, 'axis')
          }
        />
        {joint.type === 'hinge' && (
          <>
            <VectorField
              {...subject}
              whole
              label="Pivot"
              unit="before scaling"
              read={(latest) => latest.joint?.anchor ?? joint.anchor}
              write={(anchor) => ({ joint: { anchor } })}
            />
            <Button icon={ArrowLeftRight} onClick={() => edit({ anchor: otherEdge(object, joint) }, 'pivot')}>
              Hinge on the other side
            </Button>
          </>
        )}
        <label class="field">
          Joined to
          <select
            value={joint.to ?? ''}
            onChange={(event) => edit({ to: event.currentTarget.value || null }, 'joint')}
          >
            <option value="">The world</option>
            {partners.map((partner) => (
              <option key={partner.id} value={partner.id}>
                {nameOf(partner)}
              </option>
            ))}
          </select>
        </label>
      </div>
    </details>
  );
}

export function JointFields(subject: Subject): VNode {
  const { bench, object } = subject;
  const { joint } = object;
  const choose = (kind: string): unknown => {
    const preset = kind === 'hinge' ? door(object) : lift(object);
    return bench.editor.update(object, { joint: kind === 'none' ? null : preset.joint }, 'joint');
  };
  return (
    <>
      <Choice label="Joint" value={joint?.type ?? 'none'} options={KINDS} onChange={choose} />
      {joint && <Travel {...subject} joint={joint} />}
      {joint && <Mounting {...subject} joint={joint} />}
    </>
  );
}
