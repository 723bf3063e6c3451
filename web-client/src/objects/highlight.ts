import { Color } from 'three';
import { boxFaces } from '../overlay/polyhedra';
import { Sketch } from '../overlay/sketch';
import type { Stage } from '../scene/stage';
import type { ObjectView } from './object-view';
import { boxOf } from './transform';

/** Boxes round some objects, which follow them as they move. */
export class Highlight {
  private readonly sketch: Sketch;
  private readonly colour: Color;
  private drawn = '';

  constructor(stage: Stage, colour: string) {
    this.sketch = new Sketch(stage);
    this.colour = new Color(colour);
    stage.marks.add(this.sketch);
  }

  show(...wanted: (ObjectView | undefined)[]): void {
    const views = wanted.filter((view) => view !== undefined);
    const state = views.map(({ id, moves }) => `${id}:${moves}`).join();
    if (state === this.drawn) return;
    this.drawn = state;
    const look = { colour: this.colour, line: 1, fill: 0 };
    this.sketch.draw(
      views.map(({ object, frame }) => ({
        faces: boxFaces(boxOf(object.local_bounds)),
        matrix: frame,
        ...look,
      })),
    );
  }
}
