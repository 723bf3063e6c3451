import {
  BufferAttribute,
  BufferGeometry,
  DoubleSide,
  Group,
  LineBasicMaterial,
  LineSegments,
  Matrix4,
  Mesh,
  MeshBasicMaterial,
  type Plane,
  Quaternion,
  Shape,
  ShapeGeometry,
  Vector3,
} from 'three';
import type { Solid } from '../objects/deformed';
import type { ObjectView } from '../objects/object-view';
import { facesOf, loopsOf } from './loops';

/** Faces lie this far on the side that is kept, or the plane would cut them away too. */
const INSET = 0.0009;
const INSET_A_RANK = 0.0003;
const FORWARD = new Vector3(0, 0, 1);

/** Fills what a plane cuts of a patient or an organ, since those are not hollow. */
export class SectionCaps extends Group {
  trace(cuts: { view: ObjectView; plane: Plane }[]): void {
    for (const { geometry, material } of this.children as Mesh<BufferGeometry, MeshBasicMaterial>[]) {
      geometry.dispose();
      material.dispose();
    }
    this.clear();
    for (const { view, plane } of cuts) {
      for (const solid of view.deformed?.solids ?? []) if (solid.visible) this.fill(view, solid, plane);
    }
  }

  private fill(view: ObjectView, solid: Solid, plane: Plane): void {
    const { colour, rank } = solid.inside;
    const centre = plane.projectPoint(view.bounds.getCenter(new Vector3()), new Vector3());
    centre.addScaledVector(plane.normal, INSET - rank * INSET_A_RANK);
    const turn = new Quaternion().setFromUnitVectors(FORWARD, plane.normal);
    const toPlane = new Matrix4()
      .compose(centre, turn, new Vector3(1, 1, 1))
      .invert()
      .multiply(view.matrix);
    const loops = loopsOf(solid.positions, solid.indices, toPlane);
    if (loops.length === 0) return;
    const shapes = facesOf(loops).map(([outer, ...holes]) =>
      Object.assign(new Shape(outer), { holes: holes.map((hole) => new Shape(hole)) }),
    );
    const ends = loops.flatMap((loop) =>
      loop.flatMap((point, i) =>
        [point, loop[(i + 1) % loop.length]].flatMap(({ x, y }) => [x, y, -INSET_A_RANK / 2]),
      ),
    );
    const edges = new BufferGeometry().setAttribute(
      'position',
      new BufferAttribute(Float32Array.from(ends), 3),
    );
    const drawn = [
      new Mesh(new ShapeGeometry(shapes), new MeshBasicMaterial({ color: colour, side: DoubleSide })),
      new LineSegments(edges, new LineBasicMaterial({ color: colour.clone().multiplyScalar(0.3) })),
    ];
    for (const each of drawn) {
      each.position.copy(centre);
      each.quaternion.copy(turn);
      this.add(each);
    }
  }
}
