// The corner for practice: a trolley with a tray for the liver, and a stand from which the leg hangs.
import { type Mesh, place, type Vec3 } from './mesh';
import { FOOTING, palette } from './palette';
import { around, box, drum, post } from './solids';

const STEEL = 0xc9d0d4;
const TOP = 0.92;
const POLE = 0.82;

export const ON_TRAY: Vec3 = [-0.5, TOP + 0.016, 0];
export const UNDER_LEG: Vec3 = [0.58, 0.42, 0];

function trolley(): Mesh {
  const shelf = (top: number, colour: number): Mesh =>
    box(around(0, 0.76), [top - 0.03, top], around(0, 0.5), colour);
  const corners = [-0.34, 0.34].flatMap((x) => [-0.21, 0.21].map((z): [number, number] => [x, z]));
  const rim = (side: number): Mesh => [
    ...box(around(side * 0.207, 0.014), [TOP - 0.01, TOP + 0.03], around(0, 0.328), STEEL),
    ...box(around(0, 0.4), [TOP - 0.01, TOP + 0.03], around(side * 0.157, 0.014), STEEL),
  ];
  return [
    ...shelf(TOP, palette.paint),
    ...shelf(0.32, STEEL),
    ...corners.flatMap((corner) => post(corner, [FOOTING, TOP - 0.03], 0.03, STEEL)),
    ...box(around(0, 0.4), [TOP - 0.02, ON_TRAY[1]], around(0, 0.3), palette.canvas),
    ...[-1, 1].flatMap(rim),
  ];
}

function stand(hanging: number): Mesh {
  return [
    ...place(
      [
        ...drum([0.26, 0.24], [FOOTING, 0.075], 20, palette.iron),
        ...drum([0.016, 0.016], [0.06, hanging + 0.15], 10, STEEL),
      ],
      [POLE, 0, 0],
    ),
    ...box([UNDER_LEG[0] - 0.02, POLE + 0.03], [hanging + 0.09, hanging + 0.12], around(0, 0.044), STEEL),
    ...place(drum([0.012, 0.012], [hanging - 0.008, hanging + 0.1], 10, STEEL), [UNDER_LEG[0], 0, 0]),
  ];
}

export const clinic = (legHeight: number): Mesh => [
  ...place(trolley(), [ON_TRAY[0], 0, ON_TRAY[2]]),
  ...stand(UNDER_LEG[1] + legHeight),
];
