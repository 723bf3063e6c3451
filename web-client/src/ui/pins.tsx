import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { Frustum, Line3, Matrix4, Vector3 } from 'three';
import type { Sight } from '../scene/sight';
import type { Stage } from '../scene/stage';

const RECHECK_MS = 200;
const MOST_CHECKS_A_FRAME = 24;

interface Anchor {
  from: Vector3;
  /** With this, it is a line. */
  to: Vector3 | undefined;
  checked: number;
}

/**
 * Keeps elements over points of the world. As elements they are crisp at any picture quality, can be
 * pressed, keep text as text, and move without the scene being drawn again.
 */
export class Pins {
  private readonly anchors = new Map<HTMLElement, Anchor>();
  private readonly frustum = new Frustum();

  constructor(
    private readonly stage: Stage,
    private readonly sight: Sight,
  ) {}

  attach(element: HTMLElement, from: Vector3, to?: Vector3): () => void {
    const anchor = { from, to, checked: 0 };
    this.anchors.set(element, anchor);
    this.place(element, anchor);
    return () => this.anchors.delete(element);
  }

  frame(now: number): void {
    const { projectionMatrix, matrixWorldInverse } = this.stage.camera;
    this.frustum.setFromProjectionMatrix(
      new Matrix4().multiplyMatrices(projectionMatrix, matrixWorldInverse),
    );
    const shown = [...this.anchors].filter(([element, anchor]) => this.place(element, anchor));
    const due = shown.filter(([, { to, checked }]) => !to && now - checked > RECHECK_MS);
    due.sort(([, a], [, b]) => a.checked - b.checked);
    for (const [element, anchor] of due.slice(0, MOST_CHECKS_A_FRAME)) {
      anchor.checked = now;
      element.toggleAttribute(
        'data-behind',
        !this.sight.sees(anchor.from) || this.stage.cutsAway(anchor.from),
      );
    }
  }

  private place(element: HTMLElement, { from, to }: Anchor): boolean {
    const line = this.partInView(new Line3(from.clone(), (to ?? from).clone()));
    element.hidden = !line;
    if (!line) return false;
    const start = this.sight.pixelOf(line.start);
    element.style.translate = `${start.x.toFixed(1)}px ${start.y.toFixed(1)}px`;
    if (!to) return true;
    const span = this.sight.pixelOf(line.end).sub(start);
    element.style.width = `${span.length()}px`;
    element.style.rotate = `${span.angle()}rad`;
    return true;
  }

  private partInView(line: Line3): Line3 | undefined {
    for (const plane of this.frustum.planes) {
      const [start, end] = [plane.distanceToPoint(line.start), plane.distanceToPoint(line.end)];
      if (start < 0 && end < 0) return undefined;
      if (start < 0 || end < 0)
        (start < 0 ? line.start : line.end).copy(line.at(start / (start - end), new Vector3()));
    }
    return line;
  }
}

interface PinProps {
  pins: Pins;
  /** May be changed in place. */
  at: Vector3;
  to?: Vector3;
  kind: string;
  children?: ComponentChildren;
}

/** Has `data-behind` while something hides its point. With `to`, it is stretched into a line. */
export function Pin({ pins, at, to, kind, children }: PinProps): VNode {
  const element = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => (element.current ? pins.attach(element.current, at, to) : undefined), [at, to]);
  return (
    <div ref={element} class={`pin ${kind}`}>
      {children}
    </div>
  );
}
