import { Fingerprint, Shrink } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { Color, Matrix4, Vector3 } from 'three';
import { metres } from '../../base/text';
import { boxOf, worldBounds } from '../../objects/transform';
import { boxFaces } from '../../overlay/polyhedra';
import { Sketch } from '../../overlay/sketch';
import type { ObjectChange, Region, SoftMaterial, Vec3, WorldObject } from '../../sdk';
import { softObjectsOf } from '../../tissue/feature';
import { Alert, Button, Choice } from '../../ui/controls';
import { same } from '../merge';
import { slabOf } from '../pins';
import { NumberField, SliderField, type Subject, VectorField } from './fields';

const ORGAN_METRES = 0.2;
const LARGEST_ORGAN_METRES = 1;
const PIN_COLOUR = new Color('#1673d1');
const MODELS = {
  'neo-hookean': 'Neo-Hookean',
  'mooney-rivlin': 'Mooney-Rivlin',
  stvk: 'St Venant-Kirchhoff',
};
const PINS = [
  { value: 'none', label: 'Nowhere' },
  { value: 'base', label: 'Base' },
  { value: 'top', label: 'Top' },
  { value: 'box', label: 'Box' },
];

/** To an organ's size, standing where it stood. */
function shrunk(object: WorldObject, longest: number): ObjectChange {
  const bounds = worldBounds(object);
  const foot = bounds.getCenter(new Vector3()).setY(bounds.min.y);
  const factor = ORGAN_METRES / longest;
  return {
    position: foot.lerp(new Vector3(...object.position), factor).toArray(),
    scale: object.scale.map((value) => value * factor) as Vec3,
  };
}

function Pins(subject: Subject): VNode {
  const { bench, object } = subject;
  const { pinned } = object;
  const { stage } = bench.visit;
  useEffect(() => {
    if (!pinned) return undefined;
    const sketch = new Sketch(stage);
    stage.marks.add(sketch);
    sketch.draw([
      { faces: boxFaces(boxOf(pinned)), matrix: new Matrix4(), colour: PIN_COLOUR, line: 1, fill: 0.25 },
    ]);
    return () => {
      sketch.draw([]);
      sketch.removeFromParent();
    };
  }, [JSON.stringify(pinned)]);

  const regionFor = (choice: string): Region | null => {
    if (choice === 'none') return null;
    if (choice === 'base' || choice === 'top') return slabOf(object, choice);
    const { min, max } = worldBounds(object);
    return {
      min: min.toArray(),
      max: max
        .clone()
        .setX((3 * min.x + max.x) / 4)
        .toArray(),
    };
  };
  const choice = PINS.find(({ value }) => same(regionFor(value), pinned))?.value ?? 'box';
  const missed = pinned && !boxOf(pinned).intersectsBox(worldBounds(object));
  return (
    <>
      <Choice
        label="Pinned"
        value={choice}
        options={PINS}
        onChange={(chosen) => bench.editor.update(object, { pinned: regionFor(chosen) }, 'pins')}
      />
      {pinned &&
        (['min', 'max'] as const).map((corner) => (
          <VectorField
            key={corner}
            whole
            {...subject}
            label={corner === 'min' ? 'Pinned from' : 'Pinned to'}
            unit="metres"
            read={(seen) => (seen.pinned ?? pinned)[corner]}
            write={(value, seen) => ({ pinned: { ...(seen.pinned ?? pinned), [corner]: value } })}
          />
        ))}
      <Alert>{missed && 'The pinned box misses the object, so nothing is held.'}</Alert>
    </>
  );
}

export function SoftFields(subject: Subject): VNode {
  const { bench, object } = subject;
  const { editor, visit } = bench;
  const { material } = object;
  const {
    model = 'neo-hookean',
    young = 5000,
    poisson = 0.45,
    density = 1000,
    damping = 0.8,
  } = material ?? {};
  // It is stored as one field, so each change builds on this person's own last.
  const altered = (change: Partial<SoftMaterial>): ObjectChange => ({
    material: { ...material, ...editor.newest(object.id)?.material, ...change },
  });
  const longest = Math.max(...worldBounds(object).getSize(new Vector3()));
  return (
    <>
      <Alert>{object.tissue_error}</Alert>
      {longest > LARGEST_ORGAN_METRES && (
        <div class="warnings">
          <p>It is {metres(longest)} m long. At that size, real tissue sags under its own weight.</p>
          <Button icon={Shrink} onClick={() => editor.update(object, shrunk(object, longest), 'scale')}>
            Shrink it to 20 cm
          </Button>
        </div>
      )}
      <label class="field">
        Material
        <select
          value={model}
          onChange={({ currentTarget: { value } }) =>
            editor.update(object, altered({ model: value as keyof typeof MODELS }), 'material')
          }
        >
          {Object.entries(MODELS).map(([value, label]) => (
            <option key={value} value={value}>
              {label}
            </option>
          ))}
        </select>
      </label>
      <div class="pair">
        <NumberField
          {...subject}
          label="Stiffness"
          unit="kPa"
          value={young / 1000}
          write={(kilopascals) => altered({ young: 1000 * kilopascals })}
        />
        <NumberField
          {...subject}
          label="Poisson ratio"
          value={poisson}
          write={(value) => altered({ poisson: value })}
        />
        <NumberField
          {...subject}
          label="Density"
          unit="kg/m³"
          value={density}
          write={(value) => altered({ density: value })}
        />
        <SliderField
          {...subject}
          label="Damping"
          value={damping}
          range={[0, Math.max(2, damping), 0.05]}
          reading={(value) => value.toFixed(2)}
          write={(value) => altered({ damping: value })}
        />
      </div>
      <Pins {...subject} />
      <Button
        icon={Fingerprint}
        onClick={() => {
          visit.tool.value = undefined;
          softObjectsOf(visit).examine(object.id);
        }}
      >
        Press it
      </Button>
    </>
  );
}
