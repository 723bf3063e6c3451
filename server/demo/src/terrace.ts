// A raised deck under a pergola, and the ramp that leads up to it from +Z.
import { type Mesh, noise, repeat, shade, type Vec2, type Vec3 } from './mesh';
import { FOOTING, palette } from './palette';
import { around, balustrade, box, loft, post } from './solids';

const HALF = 2.75;
const DECK = 1.1;
const RAMP_HALF = 1;
const RAMP_END = HALF + 4.5;
const BEAMS = DECK + 2.6;

export const RAMP_FOOT: Vec3 = [0, 0, RAMP_END];

function deck(): Mesh {
  const planks = 12;
  const edge = (i: number): number => -HALF + (2 * HALF * i) / planks;
  const plank = (i: number): Mesh =>
    box([-HALF, HALF], [DECK - 0.08, DECK], [edge(i), edge(i + 1)], shade(palette.oak, 0.05 * noise(i)));
  const base = around(0, 2 * HALF - 0.16);
  return [...box(base, [FOOTING, DECK - 0.08], base, palette.sandstone), ...repeat(planks, plank)];
}

function ramp(): Mesh {
  const side = (x: number): Vec3[] => [
    [x, FOOTING, HALF - 0.08],
    [x, DECK - 0.08, HALF - 0.08],
    [x, DECK, HALF],
    [x, 0.025, RAMP_END],
    [x, FOOTING, RAMP_END],
  ];
  return loft(side(-RAMP_HALF), side(RAMP_HALF), palette.stone);
}

function railings(): Mesh {
  const [edge, rampEdge] = [HALF - 0.1, RAMP_HALF - 0.08];
  const side = (sign: number): Vec3[] => [
    [sign * rampEdge, 0.1, RAMP_END - 0.35],
    [sign * rampEdge, DECK, edge],
    [sign * edge, DECK, edge],
    [sign * edge, DECK, -edge],
  ];
  return balustrade([...side(-1), ...side(1).reverse()], palette.iron);
}

function pergola(): Mesh {
  const reach = HALF - 0.45;
  const span: Vec2 = around(0, 2 * HALF + 0.2);
  const frame = (z: number): Mesh => [
    ...[-reach, reach].flatMap((x) => post([x, z], [DECK, BEAMS], 0.16, palette.canvas)),
    ...box(span, [BEAMS, BEAMS + 0.18], around(z, 0.12), palette.canvas),
  ];
  const rafter = (i: number): Mesh =>
    box(around(-reach + (i * reach) / 4, 0.07), [BEAMS + 0.18, BEAMS + 0.32], span, palette.canvas);
  return [...frame(-reach), ...frame(reach), ...repeat(9, rafter)];
}

export const terrace = (): Mesh => [...deck(), ...ramp(), ...railings(), ...pergola()];
