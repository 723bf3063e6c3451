// A small world with something of every kind that a world can store, for tests of moving or reading it whole.
import { walkClip } from '../crowds/clips.mjs';
import { region } from '../crowds/support.mjs';
import { along, sweepLane, timed, transferAll } from '../exercises/hands.mjs';
import { gmsh, box as tetrahedra } from '../import/support/gmsh.mjs';
import { patientZip } from '../import/support/patient.mjs';
import { ITEMS } from './items.mjs';
import { arch } from './models.mjs';
import { until } from './wait.mjs';

const PATH = [
  [0, 1, 3],
  [0.2, 1, 3],
  [0.2, 1.2, 3],
];
const BENT = { shin: [0.3, 0, 0, 0.954] };

/** Gives the world, paused; `posted`, each `[path, body]` that made it; and `paths`, which read all of it. */
export async function furnishedWorld(server, name) {
  const world = await server.world({ name, paused: true, spawn: [0, 0, 2] });
  const [posted, paths] = [[], []];
  const post = (path, body) => {
    posted.push([path, body]);
    return world.post(path, body);
  };

  const gate = await world.place(arch());
  await post('/objects', {
    shape: { box: [0.3, 0.3, 0.3] },
    position: [3, 1, 3],
    body: 'dynamic',
    mass: 2,
    appearance: { color: '#102030' },
    joint: { type: 'hinge', anchor: [0.2, 0, 0], limits: [-1, 1] },
  });
  await post('/invites', { role: 'visitor', label: 'Guests', expires_in: 9000 });
  for (const [collection, item] of Object.entries(ITEMS)) await post(`/${collection}`, item);

  const leg = await world.upload('leg.zip', patientZip(), { tetrahedra: 1000 });
  const patient = await post('/objects', { asset: leg.id, position: [-3, 0, 3], pose: BENT, relax: true });
  const cube = await world.upload('cube.msh', gmsh(tetrahedra()));
  const material = { model: 'neo-hookean', young: 5000, poisson: 0.4, density: 1000, damping: 0.8 };
  const organ = await post('/objects', {
    asset: cube.id,
    position: [-5, 1, 3],
    scale: [0.05, 0.05, 0.05],
    body: 'soft',
    material,
    pinned: { min: [-6, 0, 2], max: [-4, 1.01, 4] },
  });
  paths.push(`/objects/${gate.id}/map`, `/objects/${patient.id}/surface`, `/assets/${leg.id}/rig`);

  const walk = await world.post('/walks?name=walk.bvh', Buffer.from(walkClip({ rate: 12 })));
  const crowd = await post('/crowds', {
    count: 3,
    from: region(-1, 2, 1, 4),
    to: region(-1, -4, 1, -3),
    speed: { mean: 1.3, sd: 0.2 },
    group_size: 2,
    rate: 5,
    seed: 7,
  });
  paths.push(
    `/walks/${walk.id}/cycle`,
    `/walks/${walk.id}/frames?count=2`,
    `/crowds/${crowd.id}/trajectories`,
    `/crowds/${crowd.id}/emptying`,
    '/density?cell=1',
    '/flow?from=-1,0,1&to=1,0,1',
  );

  const attempt = async (spec, samplesOf) => {
    const exercise = await post('/exercises', spec);
    const { id } = await post(`/exercises/${exercise.id}/attempts`, { samples: samplesOf(exercise) });
    paths.push(`/attempts/${id}/replay?rate=2`, `/attempts/${id}/samples`);
  };
  await attempt(
    { kind: 'trace', path: PATH, width: 0.04, tolerance: 0.01, aids: { wall: 1, guidance: 0.5 } },
    () => timed(along(PATH, 30), 10),
  );
  await attempt({ kind: 'transfer', pieces: 1 }, ({ board }) => transferAll(board, { rate: 15 }).rows);
  await attempt(
    { kind: 'sweep', size: [0.5, 0.5], mines: 1, clutter: 1, seed: 3 },
    (lane) => sweepLane(lane, { rate: 10 }).mark().rows,
  );
  await attempt({ kind: 'palpation', object: organ.id, radius: 0.01 }, () => [
    [0, -5, 1.2, 3],
    [1, -5, 1.1, 3, 2],
  ]);

  await world.post('/step', { ticks: 90 });
  await until(async () => (await world.get(`/objects/${gate.id}/map`)).state === 'settled');
  const lists = [
    'assets',
    'objects',
    'invites',
    'walks',
    'crowds',
    'exercises',
    'attempts',
    'trainees',
    'contacts',
    'heat',
    'history',
    ...Object.keys(ITEMS),
  ];
  return { world, posted, paths: [...lists.map((list) => `/${list}`), ...paths] };
}
