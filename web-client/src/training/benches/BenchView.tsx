import { computed, type ReadonlySignal } from '@preact/signals';
import type { CanvasHTMLAttributes, RefObject, VNode } from 'preact';
import { useEffect, useLayoutEffect, useMemo, useRef } from 'preact/hooks';
import type { Exercise } from '../../sdk';
import type { Visit } from '../../world/visit';
import { type Moment, UNTOUCHED } from '../moment';
import type { Bench, Pen, Size } from './bench';
import { BoxTrainer } from './box-trainer';
import { fitCanvas } from './flat';
import { Lane } from './lane';
import { Organ } from './organ';
import { Sheet } from './sheet';

/** After a slow picture, as without a graphics card, painting rests so that the hand's poses still go out. */
const QUICK_MS = 10;
const REST = 2;
const LONGEST_REST_MS = 300;

function benchFor(visit: Visit, exercise: Exercise): Bench {
  switch (exercise.kind) {
    case 'trace':
      return new Sheet(exercise);
    case 'transfer':
      return new BoxTrainer(exercise, visit.stage.frugal);
    case 'sweep':
      return new Lane(exercise);
    case 'palpation':
      return new Organ(visit, exercise.object);
  }
}

export function useBench(visit: Visit, exercise: Exercise): Bench {
  const bench = useMemo(() => benchFor(visit, exercise), [exercise]);
  useEffect(() => () => bench.dispose?.(), [bench]);
  return bench;
}

/** The same for two moments that would be painted alike, as while the hand rests. */
function lookOf({ trail, steps = trail.length, ...rest }: Moment): string {
  const [first, last] = [trail[0], trail[steps - 1]];
  return JSON.stringify([rest, first, last && { ...last, time: 0 }], (_, value) =>
    typeof value === 'number' ? Math.round(1e4 * value) : value,
  );
}

interface BenchViewProps extends CanvasHTMLAttributes<HTMLCanvasElement> {
  bench: Bench;
  moment?: ReadonlySignal<Moment> | undefined;
  canvas?: RefObject<HTMLCanvasElement | null>;
}

/** Paints at most once a frame, and only what has changed and is in view. */
export function BenchView({ bench, moment, canvas: given, ...rest }: BenchViewProps): VNode {
  const own = useRef<HTMLCanvasElement>(null);
  const canvas = given ?? own;
  useLayoutEffect(() => {
    const element = canvas.current as HTMLCanvasElement;
    const pen = element.getContext('2d') as Pen;
    let size: Size | undefined;
    let request = 0;
    let isInView = true;
    let restUntil = 0;
    const paint = (): void => {
      request = performance.now() < restUntil ? requestAnimationFrame(paint) : 0;
      if (request) return;
      const { clientWidth: width, clientHeight: height } = element;
      if (width === 0 || height === 0 || (size && !isInView)) return;
      if (size?.width !== width || size.height !== height) {
        size = { width, height, ratio: Math.min(devicePixelRatio, 2) };
        fitCanvas(pen, size);
      }
      const began = performance.now();
      bench.paint(pen, size, moment?.peek() ?? UNTOUCHED);
      restUntil =
        performance.now() + Math.min(REST * (performance.now() - began - QUICK_MS), LONGEST_REST_MS);
    };
    const schedule = (): void => {
      request ||= requestAnimationFrame(paint);
    };
    const resizes = new ResizeObserver(schedule);
    const look = computed(() => moment && lookOf(moment.value));
    const unsubscribe = look.subscribe(schedule);
    const scrolls = new IntersectionObserver((entries) => {
      const wasInView = isInView;
      isInView = entries[entries.length - 1].isIntersecting;
      if (!wasInView) schedule();
    });
    resizes.observe(element);
    scrolls.observe(element);
    bench.onChange = schedule;
    return () => {
      bench.onChange = undefined;
      resizes.disconnect();
      scrolls.disconnect();
      unsubscribe();
      cancelAnimationFrame(request);
    };
  }, [bench, moment]);
  return (
    <div class="bench">
      <canvas ref={canvas} {...rest} />
    </div>
  );
}

/** An exercise's bench, to look at and not to work on. */
export function Picture(props: { visit: Visit; exercise: Exercise; moment?: ReadonlySignal<Moment> }): VNode {
  return <BenchView bench={useBench(props.visit, props.exercise)} moment={props.moment} aria-hidden />;
}
