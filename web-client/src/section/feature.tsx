import { type Signal, signal } from '@preact/signals';
import { FlipVertical2, Scan, Slice } from 'lucide-preact';
import type { VNode } from 'preact';
import { Box3, MathUtils, Plane, Vector3 } from 'three';
import { Flight } from '../flying/flight';
import { Card } from '../ui/Card';
import { Button, Choice } from '../ui/controls';
import { Slider } from '../ui/Slider';
import type { Feature } from '../world/feature';
import type { Visit } from '../world/visit';
import { SectionOutline } from './outline';

/** The slider covers this far each way at most, so that a wide site does not make it coarse. */
const REACH = 40;
const STEP = 0.05;
/** Above heads, and below most ceilings. */
const FIRST_HEIGHT = 2;
const FIRST_DISTANCE = 3;
const RETRACE_MS = 150;

interface Cut {
  kind: 'plan' | 'upright';
  /** Where you were when you began it. */
  origin: Vector3;
  /** Which way an upright cut looks, in degrees. */
  bearing: number;
  /** A plan's height, or how far ahead of the origin an upright cut is. */
  offset: number;
  flipped: boolean;
}

const KINDS: { value: Cut['kind']; label: string }[] = [
  { value: 'plan', label: 'Level' },
  { value: 'upright', label: 'Upright' },
];

/** The line along which the offset is measured. */
function axisOf({ kind, origin, bearing }: Cut): Plane {
  if (kind === 'plan') return new Plane(new Vector3(0, 1, 0), 0);
  const yaw = MathUtils.degToRad(bearing);
  return new Plane().setFromNormalAndCoplanarPoint(new Vector3(-Math.sin(yaw), 0, -Math.cos(yaw)), origin);
}

function planeOf(cut: Cut): Plane {
  const plane = axisOf(cut);
  plane.constant -= cut.offset;
  return (cut.kind === 'plan') === cut.flipped ? plane : plane.negate();
}

function newCut({ rig, pilot }: Visit, kind: Cut['kind']): Cut {
  const bearing = MathUtils.euclideanModulo(90 * Math.round(rig.shot.yaw / (Math.PI / 2)), 360);
  const height = STEP * Math.round((pilot.position.y + FIRST_HEIGHT) / STEP);
  const offset = kind === 'plan' ? height : FIRST_DISTANCE;
  return { kind, origin: pilot.position.clone(), bearing, offset, flipped: false };
}

/** The part of the world that the cut is about. */
function surroundings({ scenery }: Visit, { origin }: Cut): Box3 {
  const bounds = new Box3();
  for (const view of scenery.views.values()) bounds.union(view.bounds);
  const near = new Box3(origin.clone(), origin.clone()).expandByScalar(REACH);
  return bounds.intersect(near).expandByPoint(origin);
}

function rangeOf(visit: Visit, cut: Cut): [number, number, number] {
  const bounds = surroundings(visit, cut);
  const axis = axisOf(cut);
  const middle = axis.distanceToPoint(bounds.getCenter(new Vector3()));
  const { x, y, z } = bounds.getSize(new Vector3()).multiply(axis.normal);
  const half = (Math.abs(x) + Math.abs(y) + Math.abs(z)) / 2 + STEP;
  return [
    Math.floor(Math.min(middle - half, cut.offset)),
    Math.ceil(Math.max(middle + half, cut.offset)),
    STEP,
  ];
}

/** Flies to where the largest thing that is cut fills the view, square on. */
function faceCut(visit: Visit, cut: Cut): void {
  const plane = planeOf(cut);
  const around = surroundings(visit, cut);
  const volume = (box: Box3): number =>
    box
      .getSize(new Vector3())
      .toArray()
      .reduce((a, b) => a * b);
  const subject =
    [...visit.scenery.views.values()]
      .map(({ bounds }) => bounds.clone().intersect(around))
      .filter((bounds) => !bounds.isEmpty() && plane.intersectsBox(bounds))
      .sort((a, b) => volume(b) - volume(a))[0] ?? around;
  const size = subject.getSize(new Vector3());
  const { aspect, fov } = visit.stage.camera;
  const across = Math.max(size.x, size.z);
  const height = Math.max(cut.kind === 'plan' ? across : size.y, across / aspect, 4);
  const distance = (0.7 * height) / Math.tan(MathUtils.degToRad(fov / 2));
  const position = plane.projectPoint(subject.getCenter(new Vector3()), new Vector3());
  const { x, y, z } = plane.normal;
  const yaw = cut.kind === 'plan' ? MathUtils.degToRad(cut.bearing) : Math.atan2(-x, -z);
  position.addScaledVector(plane.normal, -distance);
  visit.rig.direct(new Flight({ position, yaw, pitch: 1.55 * y }), true);
}

function SectionCard({
  visit,
  state,
  cut,
}: {
  visit: Visit;
  state: Signal<Cut | undefined>;
  cut: Cut;
}): VNode {
  const set = (latest: Cut | undefined): void => {
    state.value = latest;
  };
  return (
    <Card title="Section" onClose={() => set(undefined)}>
      <Choice label="Cut" value={cut.kind} options={KINDS} onChange={(kind) => set(newCut(visit, kind))} />
      <Slider
        label={cut.kind === 'plan' ? 'Height' : 'Distance'}
        reading={`${cut.offset.toFixed(2)} m`}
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

/** A plane that cuts the picture open. Walls stay solid. */
export function section(visit: Visit): Feature {
  const { stage, scenery, connection } = visit;
  const cut = signal<Cut | undefined>(undefined);
  const outline = new SectionOutline();
  let stale = false;
  let tracedAt = 0;
  stage.marks.add(outline);
  visit.watch(() => {
    stage.section = visit.presentedSection.value ?? (cut.value && planeOf(cut.value));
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
  const toggle = (): void => {
    cut.value = cut.value ? undefined : newCut(visit, 'plan');
  };
  return {
    toggle: { menu: 'Tools', label: 'Section', icon: Slice, key: 'x', isOn: () => !!cut.value, toggle },
    Cards: () => (cut.value ? <SectionCard visit={visit} state={cut} cut={cut.value} /> : null),
    frame({ now }) {
      if (!stale || now - tracedAt < RETRACE_MS) return;
      const still = [...scenery.views.values()].filter(({ object }) => object.body === 'static');
      outline.trace(still, stage.section);
      stage.redraw();
      stale = false;
      tracedAt = now;
    },
  };
}
