import { ArrowUpDown, DoorOpen } from 'lucide-preact';
import type { VNode } from 'preact';
import { massOf } from '../../handling/reach';
import type { Body, Collider } from '../../sdk';
import { Button, Choice } from '../../ui/controls';
import { door, lift } from '../presets';
import { Labelled, parseNumber, SliderField, type Subject, shown, TextInput } from './fields';
import { JointFields } from './JointFields';
import { SoftFields } from './SoftFields';

const BODIES: { value: Body; label: string; note: string }[] = [
  { value: 'static', label: 'Fixed', note: 'Part of the building: it stays where it is put.' },
  { value: 'kinematic', label: 'Driven', note: 'Moved by its script. It pushes things, and people ride it.' },
  { value: 'dynamic', label: 'Loose', note: 'It falls and can be pushed. Up to 50 kg can be picked up.' },
  { value: 'soft', label: 'Soft', note: 'Tissue that gives under tools, bodies and its own weight.' },
];

const COLLIDERS: Record<Collider, { label: string; note: string }> = {
  learned: { label: 'Learned', note: 'Starts as one box, and is refined where people meet invisible walls.' },
  box: { label: 'Box', note: 'Its bounding box, never refined.' },
  exact: { label: 'Exact', note: 'Every triangle.' },
  none: { label: 'None', note: 'People walk through it.' },
  opening: {
    label: 'Opening',
    note: 'Its bounding box is cut out of the objects that it overlaps, like a door in a wall.',
  },
};

const PATIENT_COLLIDERS = ['exact', 'box', 'none'];

function BodyFields(subject: Subject): VNode {
  const { object } = subject;
  const guess = massOf({ ...object, mass: undefined });
  return (
    <>
      <Labelled label="Mass" unit="kilograms">
        <TextInput
          positive
          {...subject}
          label="Mass"
          placeholder={guess ? `${Number(guess.toPrecision(3))}, from its size` : 'From its size'}
          value={object.mass ? shown(object.mass) : ''}
          write={(text) => ({ mass: text.trim() ? parseNumber(text) : null })}
        />
      </Labelled>
      <div class="pair">
        <SliderField
          {...subject}
          label="Friction"
          value={object.friction ?? 0.6}
          range={[0, Math.max(1.5, object.friction ?? 0), 0.05]}
          reading={(value) => value.toFixed(2)}
          write={(friction) => ({ friction })}
        />
        <SliderField
          {...subject}
          label="Bounce"
          value={object.restitution ?? 0}
          write={(restitution) => ({ restitution })}
        />
      </div>
      <JointFields {...subject} />
    </>
  );
}

function RigidFields(subject: Subject): VNode {
  const { bench, object } = subject;
  const { editor } = bench;
  const solidShape = object.shape && (object.collider === 'learned' || object.collider === 'exact');
  return (
    <>
      {object.body === 'dynamic' && <BodyFields {...subject} />}
      {!object.joint && !object.pose && (
        <div class="pair">
          <Button
            icon={DoorOpen}
            title="Hinge it on one edge"
            onClick={() => editor.update(object, door(object), 'make a door')}
          >
            Make a door
          </Button>
          <Button
            icon={ArrowUpDown}
            title="Put it on an upright rail, with a motor"
            onClick={() => editor.update(object, lift(object), 'make a lift')}
          >
            Make a lift
          </Button>
        </div>
      )}
      <label class="field">
        Collider
        <select
          value={object.collider}
          onChange={({ currentTarget: { value } }) =>
            editor.update(object, { collider: value as Collider }, 'collider')
          }
        >
          {Object.entries(COLLIDERS)
            .filter(([value]) => !object.pose || PATIENT_COLLIDERS.includes(value))
            .map(([value, { label }]) => (
              <option key={value} value={value}>
                {label}
              </option>
            ))}
        </select>
        <span class="note">
          {solidShape ? 'A shape is solid exactly as drawn.' : COLLIDERS[object.collider].note}
        </span>
      </label>
    </>
  );
}

export function PhysicsTab(subject: Subject): VNode {
  const { object } = subject;
  const { editor } = subject.bench;
  // A soft object's collider is none, and would stay so.
  const solidAgain = object.body === 'soft' ? { collider: 'learned' as const } : {};
  return (
    <>
      <Choice
        label="Body"
        value={object.body}
        options={object.pose ? BODIES.slice(0, 2) : BODIES}
        note={
          object.joint
            ? 'It moves only as its joint allows.'
            : BODIES.find(({ value }) => value === object.body)?.note
        }
        onChange={(body) => editor.update(object, { body, ...solidAgain }, 'body')}
      />
      {object.body === 'soft' ? <SoftFields {...subject} /> : <RigidFields {...subject} />}
    </>
  );
}
