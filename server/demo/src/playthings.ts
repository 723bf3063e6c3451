// What moves: crates, a ball, the front door and a roundabout.
import { face, type Mesh, noise, place, repeat, shade, type Vec2, type Vec3 } from './mesh';
import { palette } from './palette';
import { around, box, drum, loft, pierced, post } from './solids';

export const CRATE_SIDE = 0.44;
export const BALL_RADIUS = 0.26;
export const DOOR_SIZE: Vec3 = [1.27, 2.21, 0.05];

/** About its centre. */
export function crate(): Mesh {
  const [half, batten, planks] = [CRATE_SIDE / 2, 0.055, 3];
  const inner = half - batten;
  const ends: Vec2[] = [
    [-half, -inner],
    [inner, half],
  ];
  const [whole, between, recessed] = [half, inner, half - 0.015].map((reach) => around(0, 2 * reach));
  const level = (i: number): number => recessed[0] + ((recessed[1] - recessed[0]) * i) / planks;
  const plank = (i: number): Mesh =>
    box(recessed, [level(i), level(i + 1)], recessed, shade(palette.oak, 0.07 * noise(i, 2)));
  const battens = (a: Vec2, b: Vec2): Mesh => [
    ...box(a, whole, b, palette.walnut),
    ...box(between, a, b, palette.walnut),
    ...box(a, b, between, palette.walnut),
  ];
  return [...repeat(planks, plank), ...ends.flatMap((a) => ends.flatMap((b) => battens(a, b)))];
}

/** About its centre. Its facets bring it to a stop, where a true sphere would roll out of the garden. */
export function ball(): Mesh {
  const [gores, rings] = [12, 8];
  const colours = [
    palette.tile,
    palette.canvas,
    palette.paint,
    palette.canvas,
    palette.ochre,
    palette.canvas,
  ];
  const point = (gore: number, ring: number): Vec3 => {
    const [turn, drop] = [(2 * Math.PI * gore) / gores, (Math.PI * ring) / rings];
    const reach = BALL_RADIUS * Math.sin(drop);
    return [reach * Math.cos(turn), BALL_RADIUS * Math.cos(drop), reach * Math.sin(turn)];
  };
  const facet = (gore: number, ring: number): Mesh => {
    const upper = [point(gore, ring), point(gore + 1, ring)].slice(ring === 0 ? 1 : 0);
    const lower = [point(gore + 1, ring + 1), point(gore, ring + 1)].slice(ring === rings - 1 ? 1 : 0);
    return face([...upper, ...lower], [0, 0, 0], colours[Math.floor(gore / 2)]);
  };
  return repeat(gores, (gore) => repeat(rings, (ring) => facet(gore, ring)));
}

/** About its centre, with the hinge towards -X. */
export function door(): Mesh {
  const [x, y, z] = DOOR_SIZE.map((size) => around(0, size));
  const columns: Vec2[] = [around(-0.25, 0.36), around(0.25, 0.36)];
  const panels = columns.map((across) => ({ x: across, y: around(-0.52, 0.72) }));
  const panes = columns.flatMap((across) => [0.26, 0.7].map((up) => ({ x: across, y: around(up, 0.38) })));
  return [
    ...pierced(x, y, z, [...panels, ...panes], palette.paint),
    ...panels.flatMap((panel) => box(panel.x, panel.y, around(0, 0.02), shade(palette.paint, 0.12))),
    ...box(around(0.53, 0.07), around(-0.02, 0.26), around(0, 0.064), palette.ochre),
  ];
}

/** A deck low enough to step on to, about a post with a handrail. */
export function roundabout(): Mesh {
  const [radius, sectors, deck, rail] = [1.35, 12, 0.2, 1];
  const sector = (i: number): Mesh => {
    const outline = (y: number): Vec3[] => [
      [0, y, 0],
      ...[i, i + 1].map((k): Vec3 => {
        const angle = (2 * Math.PI * k) / sectors;
        return [radius * Math.cos(angle), y, radius * Math.sin(angle)];
      }),
    ];
    return loft(outline(0.08), outline(deck), i % 2 ? palette.canvas : palette.tile);
  };
  const handle: Mesh = [
    ...box([0.03, 0.55], around(rail, 0.05), around(0, 0.05), palette.paint),
    ...post([0.525, 0], [deck, rail - 0.025], 0.05, palette.paint),
  ];
  return [
    ...repeat(sectors, sector),
    ...drum([0.09, 0.07], [0.03, rail + 0.12], 8, palette.ochre),
    ...repeat(3, (i) => place(handle, [0, 0, 0], (2 * Math.PI * i) / 3)),
  ];
}

export const SPINNER_SCRIPT = `// Turns the roundabout. Step on to ride it; using it stops and starts it.
const RADIANS_A_SECOND = 0.7;

function onTick(dt) {
  if (self.state.stopped) return;
  self.rotation = Rotation.turn(self.rotation, [0, 1, 0], RADIANS_A_SECOND * dt);
}

function onUse() {
  self.state.stopped = !self.state.stopped;
}
`;
