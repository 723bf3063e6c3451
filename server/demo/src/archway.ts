import { type Mesh, noise, repeat, shade, type Vec2 } from './mesh';
import { FOOTING, palette } from './palette';
import { around, box, prism } from './solids';

const INNER = 1.25;
const OUTER = 1.9;
const SPRING = 2.1;
const DEPTH = 0.8;
const COURSES = 4;
const WEDGES = 11;

const stone = (...seeds: number[]): number => shade(palette.sandstone, 0.05 * noise(...seeds));

function pillar(side: number): Mesh {
  const [centre, width] = [(side * (INNER + OUTER)) / 2, OUTER - INNER];
  const [base, cap] = [0.3, SPRING - 0.16];
  const block = (y: Vec2, proud: number, colour: number): Mesh =>
    box(around(centre, width + proud), y, around(0, DEPTH + proud), colour);
  const courseAt = (i: number): number => base + ((cap - base) * i) / COURSES;
  return [
    ...block([FOOTING, base], 0.16, palette.stone),
    ...repeat(COURSES, (i) => block([courseAt(i), courseAt(i + 1)], (i % 2) * 0.03, stone(side, i))),
    ...block([cap, SPRING], 0.14, shade(palette.sandstone, 0.07)),
  ];
}

function wedge(i: number): Mesh {
  const isKeystone = i === (WEDGES - 1) / 2;
  const reach = isKeystone ? OUTER + 0.18 : OUTER + (i % 2) * 0.04;
  const point = (radius: number, joint: number): Vec2 => {
    const angle = (Math.PI * joint) / WEDGES;
    return [radius * Math.cos(angle), SPRING + radius * Math.sin(angle)];
  };
  const outline = [point(INNER, i), point(reach, i), point(reach, i + 1), point(INNER, i + 1)];
  const depth = DEPTH + (isKeystone ? 0.14 : (i % 2) * 0.03);
  return prism(outline, around(0, depth), isKeystone ? palette.tile : stone(i));
}

/** One mesh, so its first collision map is a box that closes the way through. */
export const archway = (): Mesh => [...pillar(-1), ...pillar(1), ...repeat(WEDGES, wedge)];
