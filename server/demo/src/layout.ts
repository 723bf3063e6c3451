// Where everything stands. The spawn looks along -Z, straight at the archway.
import { archway } from './archway';
import { clinic, ON_TRAY, UNDER_LEG } from './clinic';
import { circle, cypress, flowers, hedge, lawn, path, table, tree } from './garden';
import { DOORWAY, FRONT_DOOR, house } from './house';
import { LEG_HEIGHT } from './leg';
import { liver } from './liver';
import { type Mesh, noise, place, placePoint, type Vec3 } from './mesh';
import { palette } from './palette';
import {
  BALL_RADIUS,
  ball,
  CRATE_SIDE,
  crate,
  DOOR_SIZE,
  door,
  roundabout,
  SPINNER_SCRIPT,
} from './playthings';
import { RAMP_FOOT, terrace } from './terrace';

/** An object as the API takes it, with a `model` file in place of an asset. */
export interface DemoObject {
  name: string;
  model: string;
  /** More of the query with which the model is uploaded. */
  upload?: string;
  position: Vec3;
  [field: string]: unknown;
}

const SPAWN: Vec3 = [0, 0, 7];
const COURT: Vec3 = [0, 0, -5.5];
const COURT_RADIUS = 3;
const PATIO_RADIUS = 2.2;
/** Behind the hedge, on the lawn to the left of the court. */
const STACK: Vec3 = [-5.4, 0, -2.7];
const ROUNDABOUT: Vec3 = [-8.2, 0, -5.8];
/** To the right of the first path, facing the spawn. */
const CLINIC: Vec3 = [3.5, 0, 3.5];
const [CLINIC_YAW, CLINIC_RADIUS] = [-0.6, 1.6];

/** The point at a distance from the court's centre, on a bearing to the right of straight ahead. */
const fromCourt = (bearing: number, distance: number): Vec3 => placePoint([0, 0, -distance], COURT, -bearing);

// Each building faces the court.
const [HOUSE_BEARING, HOUSE_DISTANCE] = [0.85, 11.5];
const [TERRACE_BEARING, TERRACE_DISTANCE] = [-0.95, 12.5];
const [PATIO_BEARING, PATIO_DISTANCE] = [1.85, 7.4];

function grounds(): Mesh {
  const spoke = (bearing: number, to: number, width: number): Mesh =>
    path(fromCourt(bearing, COURT_RADIUS), fromCourt(bearing, to), width);
  return [
    ...place(lawn(22, 19), [0, 0, -8]),
    ...place(circle(COURT_RADIUS), COURT),
    ...place(circle(PATIO_RADIUS), fromCourt(PATIO_BEARING, PATIO_DISTANCE)),
    ...place(circle(CLINIC_RADIUS), CLINIC),
    ...spoke(Math.PI, SPAWN[2] - COURT[2] + 4, 2.2),
    ...spoke(HOUSE_BEARING, HOUSE_DISTANCE - FRONT_DOOR[2] - 0.15, 1.8),
    ...spoke(TERRACE_BEARING, TERRACE_DISTANCE - RAMP_FOOT[2], 2),
    ...spoke(PATIO_BEARING, PATIO_DISTANCE - PATIO_RADIUS, 1.4),
  ];
}

function flowerSpots(): Vec3[] {
  const byHedges = [2.5, 3.3, 4.3, 5.2, 6]
    .flatMap((x) => [-x, x])
    .map((x): Vec3 => [x, 0, 0.95 + 0.15 * noise(x)]);
  const byCourt = [-2.3, -2.05, -1.8, -1.55, -0.4, -0.15, 0.1, 0.35].map((bearing) =>
    fromCourt(bearing, 3.6),
  );
  const byHouse = [-3.4, -2.7, -2, 2, 2.7, 3.4].map((x) =>
    placePoint([x, 0, FRONT_DOOR[2] + 0.55], fromCourt(HOUSE_BEARING, HOUSE_DISTANCE), -HOUSE_BEARING),
  );
  return [...byHedges, ...byCourt, ...byHouse];
}

export const models: Record<string, Mesh> = {
  'archway.glb': archway(),
  'house.glb': house(),
  'terrace.glb': terrace(),
  'table.glb': table(),
  'tree.glb': tree(palette.leaf),
  'cherry-tree.glb': tree(palette.blossom),
  'cypress.glb': cypress(),
  'hedge.glb': hedge(),
  'grounds.glb': grounds(),
  'flowers.glb': flowers(flowerSpots()),
  'crate.glb': crate(),
  'ball.glb': ball(),
  'door.glb': door(),
  'roundabout.glb': roundabout(),
  'clinic.glb': clinic(LEG_HEIGHT),
  'liver.glb': liver(),
};

function object(name: string, position: Vec3, yaw = 0, size = 1): DemoObject {
  const model = `${name.toLowerCase().replace(' ', '-')}.glb`;
  return {
    name,
    model,
    position,
    rotation: [0, Math.sin(yaw / 2), 0, Math.cos(yaw / 2)],
    scale: [size, size, size],
  };
}

function planted(name: string, spots: [number, number][]): DemoObject[] {
  return spots.map(([x, z]) => object(name, [x, 0, z], 3 * noise(x, z), 1.05 + 0.2 * noise(z, x)));
}

function stack(rows: number): DemoObject[] {
  const crateAt = (row: number, i: number): DemoObject => {
    const across = (i - (rows - row - 1) / 2) * (CRATE_SIDE + 0.07);
    const position = placePoint([across, (row + 0.5) * CRATE_SIDE, 0], STACK, -0.5);
    return {
      ...object('Crate', position, -0.5 + 0.07 * noise(row, i)),
      collider: 'box',
      body: 'dynamic',
      mass: 4,
    };
  };
  return Array.from({ length: rows }, (_, row) =>
    Array.from({ length: rows - row }, (_, i) => crateAt(row, i)),
  ).flat();
}

/** It swings both ways, and a weak motor closes it. */
const frontDoor: DemoObject = {
  ...object(
    'Door',
    placePoint(DOORWAY, fromCourt(HOUSE_BEARING, HOUSE_DISTANCE), -HOUSE_BEARING),
    -HOUSE_BEARING,
  ),
  collider: 'box',
  body: 'dynamic',
  mass: 15,
  joint: {
    type: 'hinge',
    anchor: [0.05 - DOOR_SIZE[0] / 2, 0, 0],
    limits: [-1.6, 1.6],
    damping: 0.8,
    target: 0,
    speed: 0.6,
    force: 6,
  },
};

function anatomy(): DemoObject[] {
  const [[x, y, z], sole] = [ON_TRAY, UNDER_LEG].map((point) => placePoint(point, CLINIC, CLINIC_YAW));
  return [
    { ...object('Clinic', CLINIC, CLINIC_YAW), collider: 'exact' },
    {
      ...object('Liver', [x, y, z], CLINIC_YAW),
      body: 'soft',
      material: { young: 5000, poisson: 0.45, density: 1000 },
      pinned: { min: [x - 0.16, y - 0.01, z - 0.16], max: [x + 0.16, y + 0.006, z + 0.16] },
    },
    { ...object('Leg', sole, CLINIC_YAW), model: 'leg.zip', upload: 'tetrahedra=40000' },
  ];
}

export const objects: DemoObject[] = [
  object('Archway', [0, 0, 0]),
  object('House', fromCourt(HOUSE_BEARING, HOUSE_DISTANCE), -HOUSE_BEARING),
  object('Terrace', fromCourt(TERRACE_BEARING, TERRACE_DISTANCE), -TERRACE_BEARING),
  object('Table', fromCourt(PATIO_BEARING, PATIO_DISTANCE), 0.4),
  object('Hedge', [-4.35, 0, 0]),
  object('Hedge', [4.35, 0, 0], Math.PI),
  object('Cherry tree', [0, 0, -15], 0.4, 1.1),
  ...planted('Tree', [
    [-11.5, -2.5],
    [15, -3],
    [-17, -17.5],
    [-7, -22],
    [6, -24],
    [18.5, -14],
  ]),
  ...planted('Cypress', [
    [-7.6, 0],
    [-4.2, -17.5],
    [-17.5, -8],
    [13.5, -21],
    [11.5, 1.5],
  ]),
  { ...object('Grounds', [0, 0, 0]), collider: 'none' },
  { ...object('Flowers', [0, 0, 0]), collider: 'none' },
  ...stack(4),
  {
    ...object('Ball', [-2, BALL_RADIUS, -5.6]),
    collider: 'exact',
    body: 'dynamic',
    mass: 3,
    restitution: 0.4,
  },
  frontDoor,
  { ...object('Roundabout', ROUNDABOUT), collider: 'exact', body: 'kinematic', script: SPINNER_SCRIPT },
  ...anatomy(),
];

/** As the API takes them, with an object's name in place of its id. */
export const exercises = [
  { example: 'maze' },
  { example: 'pegs' },
  { example: 'lane' },
  { example: 'lump', object: 'Liver' },
];

/** No scouts, and no mending before a cluster forms, so that the learning can be watched. */
export const world = { name: 'demo', spawn: SPAWN, refinement: { trigger: 'clustered', scouts: false } };
