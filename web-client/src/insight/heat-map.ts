import { Color } from 'three';
import { PALETTE } from '../overlay/palette';
import { type Spot, Spots } from '../overlay/spots';
import type { Stage } from '../scene/stage';
import type { HeatCell } from '../sdk';

export const CELL_METRES = 0.25;
const MOST_CELLS = 10_000;
const RAMPS = {
  contacts: [new Color('#ffe066'), PALETTE.contact, new Color('#c42b0a')],
  ghosts: [new Color('#f9b4d0'), PALETTE.ghost, new Color('#7d0f45')],
};

export type HeatKind = keyof typeof RAMPS;

/** A cell's `contacts` includes its ghosts. */
export function countIn(cell: HeatCell, kind: HeatKind): number {
  return kind === 'ghosts' ? cell.ghosts : cell.contacts - cell.ghosts;
}

export function hottest(cells: HeatCell[], kind: HeatKind): number {
  return cells.reduce((most, cell) => Math.max(most, countIn(cell, kind)), 0);
}

/** Blots on the model, darker where there were more contacts. The scale is logarithmic, so one spot hides no other. */
export class HeatMap extends Spots {
  constructor(stage: Stage) {
    super(stage, MOST_CELLS);
    this.name = 'heat';
  }

  show(cells: HeatCell[], kind: HeatKind): void {
    const [cool, warm, hot] = RAMPS[kind];
    const top = Math.log(Math.max(hottest(cells, kind), 2));
    const spotFor = (cell: HeatCell): Spot => {
      const heat = Math.log(countIn(cell, kind)) / top;
      const colour = heat < 0.5 ? cool.clone().lerp(warm, 2 * heat) : warm.clone().lerp(hot, 2 * heat - 1);
      const radius = CELL_METRES * (1.1 + 0.4 * heat);
      return {
        position: cell.position,
        normal: cell.normal,
        radius,
        colour,
        opacity: 0.7 + 0.25 * heat,
        shape: 'blur',
      };
    };
    const touched = cells.filter((cell) => countIn(cell, kind) > 0);
    this.draw(touched.sort((a, b) => countIn(a, kind) - countIn(b, kind)).map(spotFor));
  }
}
