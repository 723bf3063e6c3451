/** One soft object as a viewer has it: the points that the stream tells of, and surfaces embedded among them. */
import type { Vec3 } from './types.js';

/** The answer of `GET W/objects/{id}/tissue/layout`. */
export interface TissueLayout {
  layout: number;
  levels: number;
  quanta: number[];
  roots: number;
  parents: number[];
  origin: Vec3;
  spacing: Vec3;
  axes: [Vec3, Vec3, Vec3];
  pinned?: { min: Vec3; max: Vec3 };
  cells: number[];
  vertex_cells: number[];
  positions: number[];
  indices: number[];
}

/** The displacement's x, y and z, the strain, and the active level. */
export const TISSUE_CHANNELS = 5;
/** A cell's place in the lattice, and its eight corners. */
const CELL = 11;

const at = (numbers: ArrayLike<number>, index: number) => numbers[index] as number;

/** Points that follow the tissue. */
export class Embedded {
  /** In world axes. */
  readonly rest: Float32Array;
  readonly positions: Float32Array;
  /** The norm of Green's strain at each. */
  readonly strain: Float32Array;
  /** The active level at each, from 0 for the coarsest; between two where they meet. */
  readonly level: Float32Array;
  readonly #values: Float64Array;
  readonly #points: Uint32Array;
  readonly #weights: Float32Array;
  readonly #pinned: Uint8Array;

  constructor(
    layout: TissueLayout,
    values: Float64Array,
    rest: ArrayLike<number>,
    cellOf: (index: number, place: Vec3) => number,
  ) {
    const count = rest.length / 3;
    this.rest = Float32Array.from(rest);
    this.positions = Float32Array.from(rest);
    this.strain = new Float32Array(count);
    this.level = new Float32Array(count);
    this.#values = values;
    this.#points = new Uint32Array(4 * count);
    this.#weights = new Float32Array(4 * count);
    this.#pinned = new Uint8Array(count);
    const { pinned, cells } = layout;
    for (let index = 0; index < count; index++) {
      const world: Vec3 = [at(rest, 3 * index), at(rest, 3 * index + 1), at(rest, 3 * index + 2)];
      const place = inLattice(layout, world);
      const cell = CELL * cellOf(index, place);
      const within = place.map((value, axis) => value - at(cells, cell + axis));
      // Its tetrahedron leads from corner 0 to corner 7, along the axis that it is farthest along first.
      const order = [0, 1, 2].sort((a, b) => at(within, b) - at(within, a));
      for (let step = 0, corner = 0, left = 1; step < 4; step++) {
        const onward = step < 3 ? at(within, at(order, step)) : 0;
        this.#points[4 * index + step] = TISSUE_CHANNELS * at(cells, cell + 3 + corner);
        this.#weights[4 * index + step] = left - onward;
        left = onward;
        corner |= 1 << at(order, step);
      }
      const isHeld =
        pinned &&
        world.every((value, axis) => at(pinned.min, axis) <= value && value <= at(pinned.max, axis));
      this.#pinned[index] = isHeld ? 1 : 0;
    }
    this.update();
  }

  /** Refills `positions`, `strain` and `level` from the latest frame. */
  update(): void {
    for (let index = 0; index < this.strain.length; index++) {
      for (let axis = 0; axis < 3; axis++)
        this.positions[3 * index + axis] =
          at(this.rest, 3 * index + axis) + (this.#pinned[index] ? 0 : this.#mixed(index, axis));
      this.strain[index] = Math.max(0, this.#mixed(index, 3));
      this.level[index] = Math.max(0, this.#mixed(index, 4));
    }
  }

  #mixed(index: number, channel: number): number {
    let sum = 0;
    for (let corner = 4 * index; corner < 4 * index + 4; corner++)
      sum += at(this.#weights, corner) * at(this.#values, at(this.#points, corner) + channel);
    return sum;
  }
}

/** In cells from the lattice's origin. */
function inLattice({ origin, axes, spacing }: TissueLayout, [x, y, z]: Vec3): Vec3 {
  const along = (axis: Vec3) =>
    (x - origin[0]) * axis[0] + (y - origin[1]) * axis[1] + (z - origin[2]) * axis[2];
  return [along(axes[0]) / spacing[0], along(axes[1]) / spacing[1], along(axes[2]) / spacing[2]];
}

export class Tissue {
  readonly id: string;
  /** How many there are. */
  readonly levels: number;
  /** The size of the finest cells, in metres. */
  readonly spacing: number;
  /** Of the welded surface, whose triangles are small enough to show a dent. */
  readonly indices: Uint32Array;
  /** Its vertices, which are kept up to date. */
  readonly surface: Embedded;
  readonly #layout: TissueLayout;
  readonly #values: Float64Array;

  constructor(id: string, layout: TissueLayout) {
    this.id = id;
    this.levels = layout.levels;
    this.spacing = Math.max(...layout.spacing);
    this.indices = Uint32Array.from(layout.indices);
    this.#layout = layout;
    this.#values = new Float64Array(TISSUE_CHANNELS * (layout.roots + layout.parents.length / 2));
    this.surface = new Embedded(layout, this.#values, layout.positions, (index) =>
      at(layout.vertex_cells, index),
    );
  }

  /** Embeds points of the surface at rest, in world axes, such as a model's own vertices. Call their `update`. */
  embed(restPoints: Float32Array): Embedded {
    const { cells } = this.#layout;
    const byPlace = new Map<string, number>();
    for (let cell = 0; cell < cells.length; cell += CELL)
      byPlace.set(cells.slice(cell, cell + 3).join(), cell / CELL);
    const nearest = (place: Vec3) => {
      let [best, least] = [0, Number.POSITIVE_INFINITY];
      for (let cell = 0; cell < cells.length; cell += CELL) {
        let square = 0;
        for (let axis = 0; axis < 3; axis++) square += (at(cells, cell + axis) + 0.5 - at(place, axis)) ** 2;
        if (square < least) [best, least] = [cell / CELL, square];
      }
      return best;
    };
    return new Embedded(
      this.#layout,
      this.#values,
      restPoints,
      (_, place) => byPlace.get(place.map(Math.floor).join()) ?? nearest(place),
    );
  }

  /** Takes each point's differences from the mean of its parents, in quanta, as the stream has summed them. */
  decode(differences: Int32Array): void {
    const { roots, parents, quanta } = this.#layout;
    const values = this.#values;
    for (let point = 0; point < values.length / TISSUE_CHANNELS; point++) {
      const first = TISSUE_CHANNELS * at(parents, 2 * Math.max(0, point - roots));
      const second = TISSUE_CHANNELS * at(parents, 2 * Math.max(0, point - roots) + 1);
      for (let channel = 0; channel < TISSUE_CHANNELS; channel++) {
        const mean = point < roots ? 0 : (at(values, first + channel) + at(values, second + channel)) / 2;
        const index = TISSUE_CHANNELS * point + channel;
        values[index] = mean + at(differences, index) * at(quanta, channel);
      }
    }
    this.surface.update();
  }
}
