import { MathUtils, Vector3 } from 'three';
import { boxOf, matrixOf, worldBounds } from '../objects/transform';
import { type MapChange, mapOf, NodeKind, type Session, type WorldObject } from '../sdk';
import { PALETTE } from './palette';
import { leafFaces, nearLeaves, REACH, remoteness } from './pieces';
import { boxFaces } from './polyhedra';
import { Refinements } from './refinements';
import { Sketch, type Solid } from './sketch';

/** Counted in boxes; four triangles have as many edges as one. */
const MOST_PIECES = 500;
const REDRAW_MS = 200;
const REDRAW_METRES = 0.5;
const LOOK = { line: 0.85, fill: 0.08 };
/** Pieces overlap many deep, and their tints add up. */
const FAINT_FILL = 0.025;

interface Candidate {
  remoteness: number;
  cost: number;
  solid(): Solid;
}

/** The pieces round a point. The nearest are strong and the rest fade out, however many the maps hold. */
export class MapSketch extends Sketch {
  private readonly refinements = new Refinements();
  private readonly drawnFrom = new Vector3();
  private drawnWhen = 0;
  private stale = true;

  invalidate(): void {
    this.stale = true;
  }

  patched(change: MapChange): void {
    this.refinements.note(change);
    this.invalidate();
  }

  update(session: Session, focus: Vector3, now: number): void {
    const moved = focus.distanceTo(this.drawnFrom) > REDRAW_METRES;
    if (!(this.stale || moved) || now - this.drawnWhen < REDRAW_MS) return;
    this.stale = false;
    this.drawnWhen = now;
    this.drawnFrom.copy(focus);

    const candidates = [...session.objects.values()]
      .flatMap((object) => this.candidatesOf(object, session, now))
      .filter((candidate) => candidate.remoteness <= REACH)
      .sort((a, b) => a.remoteness - b.remoteness);
    let spent = 0;
    const chosen = candidates.filter(({ cost }) => {
      spent += cost;
      return spent <= MOST_PIECES;
    });
    const limit = Math.max(candidates[chosen.length]?.remoteness ?? REACH, 0.1);
    this.draw(
      chosen.map((candidate) => {
        const solid = candidate.solid();
        const strength = 1 - MathUtils.smoothstep(candidate.remoteness, 0.3 * limit, limit);
        return { ...solid, line: solid.line * strength, fill: solid.fill * strength };
      }),
    );
  }

  private candidatesOf(object: WorldObject, session: Session, now: number): Candidate[] {
    const { collider, shape } = object;
    const far = remoteness(worldBounds(object), this.drawnFrom);
    if (collider === 'none' || far > REACH) return [];
    const matrix = matrixOf(object);
    const candidates: Candidate[] = [];
    if (collider === 'box' || collider === 'opening' || (shape && 'box' in shape)) {
      const look =
        collider === 'opening'
          ? { colour: PALETTE.opening, line: 1, fill: 0 }
          : { colour: PALETTE.box, ...LOOK };
      candidates.push({
        remoteness: far,
        cost: 1,
        solid: () => ({ faces: boxFaces(boxOf(object.local_bounds)), matrix, ...look }),
      });
    }
    const map = mapOf(session.maps, object);
    if (!map) return candidates;
    for (const leaf of nearLeaves(map, matrix, this.drawnFrom)) {
      const triangles = map.kindOf(leaf.node) === NodeKind.triangles;
      candidates.push({
        remoteness: leaf.remoteness,
        cost: triangles ? map.countOf(leaf.node) / 4 : 1,
        solid: () => ({
          faces: leafFaces(map, leaf.node),
          matrix,
          colour: triangles ? PALETTE.triangles : PALETTE.box,
          born: this.refinements.birthOf(map, leaf.node),
          line: triangles ? 0.6 : LOOK.line,
          fill: map.nodeCount === 1 ? LOOK.fill : FAINT_FILL,
        }),
      });
    }
    for (const { box, time } of this.refinements.removedFrom(map, now)) {
      candidates.push({
        remoteness: remoteness(box.clone().applyMatrix4(matrix), this.drawnFrom),
        cost: 1,
        solid: () => ({ faces: boxFaces(box), matrix, colour: PALETTE.ghost, died: time, ...LOOK }),
      });
    }
    return candidates;
  }
}
