import type { VNode } from 'preact';
import { useMemo, useRef } from 'preact/hooks';
import { Quaternion, Vector2, Vector3 } from 'three';
import type { ObjectView } from '../objects/object-view';
import { limbEnds } from '../sdk';
import type { Visit } from '../world/visit';
import { type Gesture, type Grab, reaching, turning } from './gestures';
import type { PatientShape } from './patient-shape';
import type { Poser } from './poser';

export const AXES = ['X', 'Y', 'Z'] as const;
const RING = { pixels: 52, sides: 40 };
const DRAG_PIXELS = 3;

interface HandlesProps {
  visit: Visit;
  poser: Poser;
  view: ObjectView;
  shape: PatientShape;
  /** Differs whenever the picture does. */
  picture: string;
}

type Press = (event: PointerEvent) => void;

function useDragging({ visit, poser, view, shape }: HandlesProps): {
  press(bone: number, begin?: (grab: Grab) => Gesture): Press;
  move: Press;
  release: Press;
} {
  const held = useRef<
    { pointer: number; from: Vector2; gesture: Gesture; round: number; moved: boolean } | undefined
  >(undefined);
  const heldBy = ({ pointerId }: PointerEvent): typeof held.current =>
    held.current?.pointer === pointerId && held.current.round === poser.cancellations
      ? held.current
      : undefined;
  return {
    press: (bone, begin) => (event) => {
      if (event.button !== 0) return;
      const { bones } = shape.rig;
      const from = new Vector2(event.clientX, event.clientY);
      const pose = poser.poseOf(view.object);
      poser.bone.value = bones[bone].name;
      if (!begin) return;
      poser.cancel();
      const gesture = begin({ sight: visit.sight, matrix: view.matrix.clone(), bones, bone, pose, from });
      held.current = { pointer: event.pointerId, from, gesture, round: poser.cancellations, moved: false };
      (event.currentTarget as SVGElement).ownerSVGElement?.setPointerCapture(event.pointerId);
    },
    move(event) {
      const drag = heldBy(event);
      const pixel = new Vector2(event.clientX, event.clientY);
      if (!drag || (!drag.moved && pixel.distanceTo(drag.from) < DRAG_PIXELS)) return;
      drag.moved = true;
      poser.show(view.object, drag.gesture(pixel));
    },
    release(event) {
      if (event.type !== 'pointerup') poser.cancel();
      else if (heldBy(event)?.moved) poser.commit(`pose ${poser.bone.peek()}`);
      held.current = undefined;
    },
  };
}

/** A line that is easy to catch. */
function Stroke({
  kind,
  points,
  label,
  onPress,
}: {
  kind: string;
  points: Vector2[];
  label: string;
  onPress: Press;
}): VNode {
  const path = points.map(({ x, y }) => `${x.toFixed(1)},${y.toFixed(1)}`).join(' ');
  return (
    <g class={kind} onPointerDown={onPress}>
      <title>{label}</title>
      <polyline class="catch" points={path} />
      <polyline class="rim" points={path} />
      <polyline class="line" points={path} />
    </g>
  );
}

/** The skeleton over the picture: bones to swing, hands and feet to carry, and rings about the selected joint. */
export function Handles(props: HandlesProps): VNode {
  const { visit, poser, view, shape } = props;
  const { sight, stage } = visit;
  const { bones } = shape.rig;
  const { press, move, release } = useDragging(props);
  const ends = useMemo(() => limbEnds(bones), [bones]);
  const inWorld = (point: Vector3): Vector3 => point.clone().applyMatrix4(view.matrix);
  const isAhead = (point: Vector3): boolean => Math.abs(inWorld(point).project(stage.camera).z) < 1;
  const pixelOf = (point: Vector3): Vector2 => sight.pixelOf(inWorld(point));
  // Long bones come last, so that they are the ones caught where joints lie together.
  const seen = shape.placed
    .map(({ joint, tip, rotation }, index) => ({
      ...bones[index],
      index,
      rotation,
      joint: new Vector3(...joint),
      tip: new Vector3(...tip),
    }))
    .filter(({ joint, tip }) => isAhead(joint) && isAhead(tip))
    .map((bone) => ({
      ...bone,
      at: pixelOf(bone.joint),
      size: new Vector3(...bones[bone.index].tip).distanceTo(new Vector3(...bones[bone.index].joint)),
    }))
    .sort((a, b) => Number(ends.includes(a.index)) - Number(ends.includes(b.index)) || a.size - b.size);
  const selected = seen.find(({ name }) => name === poser.bone.value);

  const rings = selected
    ? AXES.map((letter, index) => {
        const turn = new Quaternion(...selected.rotation);
        const [axis, across] = [index, (index + 1) % 3].map((i) =>
          new Vector3().setComponent(i, 1).applyQuaternion(turn),
        );
        const metresAPixel =
          (2 * inWorld(selected.joint).distanceTo(stage.camera.position)) /
          (stage.camera.projectionMatrix.elements[5] * stage.size.height);
        across.multiplyScalar((RING.pixels * metresAPixel) / view.matrix.getMaxScaleOnAxis());
        const points = Array.from({ length: RING.sides + 1 }, (_, i) =>
          pixelOf(
            across
              .clone()
              .applyAxisAngle(axis, (2 * Math.PI * i) / RING.sides)
              .add(selected.joint),
          ),
        );
        return (
          <Stroke
            key={letter}
            kind={`ring about-${letter}`}
            points={points}
            label={`Turn about ${letter}`}
            onPress={press(selected.index, (grab) => turning(grab, axis))}
          />
        );
      })
    : [];

  return (
    <svg
      class="joint-handles"
      role="img"
      aria-label="Joint handles"
      onPointerMove={move}
      onPointerUp={release}
      onPointerCancel={release}
      onWheel={({ deltaY }) => visit.rig.zoom(0.15 * Math.sign(deltaY))}
    >
      {seen.map(({ name, index, parent, at, tip }) => (
        <Stroke
          key={name}
          kind={name === selected?.name ? 'bone selected' : 'bone'}
          points={[at, pixelOf(tip)]}
          label={name}
          onPress={press(index, parent < 0 ? undefined : turning)}
        />
      ))}
      {rings}
      {seen.map(({ name, index, at }) => {
        const isEnd = ends.includes(index);
        return (
          <g
            key={name}
            class={`joint ${isEnd ? 'end' : ''} ${name === selected?.name ? 'selected' : ''}`}
            data-bone={name}
            transform={`translate(${at.x.toFixed(1)} ${at.y.toFixed(1)})`}
            onPointerDown={press(index, isEnd ? reaching : undefined)}
          >
            <title>{isEnd ? `${name}: drag it, and the limb follows` : name}</title>
            <circle class="catch" r={isEnd ? 8 : 3} />
            {isEnd ? <path class="mark" d="M0-9 9 0 0 9-9 0Z" /> : <circle class="mark" r={4.5} />}
          </g>
        );
      })}
    </svg>
  );
}
