import { Eraser, Undo2 } from 'lucide-preact';
import type { TargetedPointerEvent, VNode } from 'preact';
import { useMemo, useRef } from 'preact/hooks';
import { Box3, Vector3 } from 'three';
import type { ExerciseSpec, Vec3 } from '../../sdk';
import { Button } from '../../ui/controls';
import { Slider } from '../../ui/Slider';
import { BenchView } from '../benches/BenchView';
import { Flat } from '../benches/flat';
import { type Corridor, Sheet } from '../benches/sheet';
import { millimetres } from '../kinds';
import { distance } from '../moment';
import type { Change } from './Setup';

export const DRAWN_CORRIDOR: ExerciseSpec = { kind: 'trace', path: [], width: 0.04, tolerance: 0.01 };

/** The size and place of the ready examples. */
const PAPER: [number, number] = [0.66, 0.42];
const MIDDLE = new Vector3(0, 1.4, 0);
const FRAME = new Box3().setFromCenterAndSize(MIDDLE, new Vector3(...PAPER, 0));
const SHORTEST_STEP = 0.005;
const MOST_POINTS = 2000;

/** Takes out the instructor's own unsteadiness, and keeps the ends. */
function smoothed(stroke: Vec3[]): Vec3[] {
  return stroke.map((point, at) => {
    const reach = Math.min(2, at, stroke.length - 1 - at);
    const near = stroke.slice(at - reach, at + reach + 1);
    const mean = (axis: number): number => near.reduce((sum, each) => sum + each[axis], 0) / near.length;
    return point.map((_, axis) => Number(mean(axis).toFixed(4))) as Vec3;
  });
}

/** Dragging draws freehand, and clicks are joined by straight lines. */
export function PathDrawing({ spec, onChange }: { spec: ExerciseSpec; onChange: Change }): VNode {
  const strokes = useRef<Vec3[][]>([]).current;
  const sheet = useMemo(() => new Sheet(spec as Corridor, FRAME), [spec]);
  const publish = (): void => onChange({ path: strokes.flatMap(smoothed) });
  const draw = (event: TargetedPointerEvent<HTMLCanvasElement>): void => {
    const canvas = event.currentTarget;
    const starts = event.type === 'pointerdown';
    if (!event.isPrimary || (starts ? event.button !== 0 : !canvas.hasPointerCapture(event.pointerId)))
      return;
    if (starts) canvas.setPointerCapture(event.pointerId);
    const size = { width: canvas.clientWidth, height: canvas.clientHeight, ratio: 1 };
    const flat = new Flat(MIDDLE, new Vector3(1, 0, 0), new Vector3(0, 1, 0), PAPER, size);
    const point = FRAME.clampPoint(new Vector3(...flat.pointAt(event.offsetX, event.offsetY)), new Vector3());
    const drawn = strokes.flat();
    const last = drawn.at(-1);
    if (drawn.length >= MOST_POINTS || (last && distance(last, point.toArray()) < SHORTEST_STEP)) return;
    if (starts || strokes.length === 0) strokes.push([]);
    strokes[strokes.length - 1].push(point.toArray());
    publish();
  };
  const keep = (count: number): void => {
    strokes.length = count;
    publish();
  };
  return (
    <>
      <BenchView bench={sheet} data-drawable aria-label="Paper" onPointerDown={draw} onPointerMove={draw} />
      <div class="row">
        <p class="note grow">
          {strokes.flat().length >= MOST_POINTS
            ? `The path is at its limit of ${MOST_POINTS} points.`
            : 'Drag on the paper to draw, or click from corner to corner.'}
        </p>
        <Button icon={Undo2} disabled={!strokes.length} onClick={() => keep(strokes.length - 1)}>
          Undo
        </Button>
        <Button icon={Eraser} disabled={!strokes.length} onClick={() => keep(0)}>
          Clear
        </Button>
      </div>
    </>
  );
}

export function CorridorFields({ spec, onChange }: { spec: ExerciseSpec; onChange: Change }): VNode {
  const { width, tolerance } = spec as Corridor;
  const share = (2 * tolerance) / width;
  return (
    <>
      <Slider
        label="Width between the walls"
        reading={millimetres(width)}
        value={width}
        range={[0.01, 0.1, 0.002]}
        onInput={(wider) => onChange({ width: wider, tolerance: (share * wider) / 2 })}
      />
      <Slider
        label="Counts as on the path"
        reading={`within ${millimetres(tolerance)}`}
        value={share}
        range={[0.1, 1, 0.05]}
        onInput={(more) => onChange({ tolerance: (more * width) / 2 })}
      />
    </>
  );
}
