import { batch, signal } from '@preact/signals';
import type { Vector3 } from 'three';
import { PANEL, type Span, type Study } from './study';

const TOOL = 'crowd';
const SHORTEST = 0.1;

export type Shape = 'from' | 'to' | 'line';

/** Takes two clicks or taps on the floor: a region's corners, or a line's ends. The panel makes way meanwhile. */
export class Drawing {
  readonly shape = signal<Shape | undefined>(undefined);
  readonly start = signal<Vector3 | undefined>(undefined);
  private readonly hover = signal<Vector3 | undefined>(undefined);

  constructor(private readonly study: Study) {
    const { visit } = study;
    visit.pointer.onTap(({ x, y }) => {
      const point = this.shape.value && visit.pick(x, y);
      if (point) batch(() => this.take(point));
    });
    visit.watch(() => {
      if (visit.tool.value !== TOOL) this.shape.value = undefined;
    });
  }

  /** What would be drawn by a click now. */
  get loose(): Span | undefined {
    const start = this.shape.value && this.start.value;
    return start && [start, this.hover.value ?? start];
  }

  begin(shape: Shape): void {
    const { visit } = this.study;
    batch(() => {
      visit.tool.value = TOOL;
      this.shape.value = shape;
      this.start.value = undefined;
      visit.panel.value = undefined;
    });
  }

  /** Returns whether there was anything to stop. */
  stop(): boolean {
    const { visit } = this.study;
    if (!this.shape.value) return false;
    visit.tool.value = undefined;
    visit.panel.value = PANEL;
    return true;
  }

  frame(): void {
    if (!this.shape.value || !this.start.value) return;
    const { pointer } = this.study.visit;
    const point = pointer.hovers ? this.study.visit.pick(pointer.aim.x, pointer.aim.y) : undefined;
    if (!point || !this.hover.value?.equals(point)) this.hover.value = point;
  }

  private take(point: Vector3): void {
    const { draft, line } = this.study;
    const [shape, start] = [this.shape.value as Shape, this.start.value];
    if (!start) {
      this.start.value = point;
      this.hover.value = undefined;
      return;
    }
    if (Math.hypot(point.x - start.x, point.z - start.z) < SHORTEST) return;
    if (shape === 'line') line.value = [start, point];
    else if (draft.value) draft.value = { ...draft.value, [shape]: [start, point] };
    if (shape === 'from' && draft.value && !draft.value.to) this.begin('to');
    else this.stop();
  }
}
