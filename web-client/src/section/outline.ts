import { Line3, type Plane, Vector3 } from 'three';
import { LineMaterial } from 'three/addons/lines/LineMaterial.js';
import { LineSegments2 } from 'three/addons/lines/LineSegments2.js';
import { LineSegmentsGeometry } from 'three/addons/lines/LineSegmentsGeometry.js';
import type { ObjectView } from '../objects/object-view';

/** The line lies this far on the side that is kept, or the plane would cut it away too. */
const INSET = 0.004;

function crossings(view: ObjectView, plane: Plane, into: number[]): void {
  const local = plane.clone().applyMatrix4(view.matrix.clone().invert());
  const edge = new Line3();
  const point = new Vector3();
  view.surface?.shapecast({
    intersectsBounds: (box) => local.intersectsBox(box),
    intersectsTriangle({ a, b, c }) {
      const corners = [a, b, c];
      const depths = corners.map((corner) => local.distanceToPoint(corner));
      // Each corner counts as on one side or the other, so either two edges cross or none does.
      for (const [i, depth] of depths.entries()) {
        const next = (i + 1) % 3;
        if (depth < 0 === depths[next] < 0) continue;
        edge.set(corners[i], corners[next]).at(depth / (depth - depths[next]), point);
        point.applyMatrix4(view.matrix).toArray(into, into.length);
      }
      return false;
    },
  });
}

/** Inks the line along which the plane cuts the models, as a drawing would. Their walls are hollow. */
export class SectionOutline extends LineSegments2 {
  constructor() {
    super(
      new LineSegmentsGeometry(),
      new LineMaterial({ color: '#1c262b', linewidth: 2.5, toneMapped: false }),
    );
    this.name = 'section';
    this.frustumCulled = false;
    this.visible = false;
  }

  trace(views: Iterable<ObjectView>, plane: Plane | undefined): void {
    const ends: number[] = [];
    const inset = plane?.clone().translate(plane.normal.clone().multiplyScalar(INSET));
    for (const view of views) {
      const drawn = view.object.collider !== 'opening';
      if (drawn && inset?.intersectsBox(view.bounds)) crossings(view, inset, ends);
    }
    this.visible = ends.length > 0;
    this.geometry.dispose();
    if (this.visible) this.geometry = new LineSegmentsGeometry().setPositions(ends);
  }
}
