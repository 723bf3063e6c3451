// How well a posed patient keeps its volume, and what each stage costs. See docs/patients.md.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { realBodyZip } from '../import/support/patient.mjs';
import { placePatient } from '../patients/support/bodies.mjs';
import { largestMove, turn, volumeOf, volumeWithin } from '../patients/support/measures.mjs';
import { sdk } from '../sdk/sdk.mjs';
import { build, repository, scratchFolder, sharedData } from '../support/paths.mjs';
import { Server } from '../support/server.mjs';
import { fileOf, sql } from '../support/sqlite.mjs';
import { plot } from './patients/plot.mjs';
import { readOptions } from './support/options.mjs';
import { fixed, mebibytes, percent, printTable, say, sum, verdict } from './support/table.mjs';

const options = readOptions('Patients', {
  sizes: [['250000', '2500000'], 'numbers of tetrahedra to time'],
  cholmod: [['250000'], 'those at which CHOLMOD solves for the weights too'],
  every: [6, "frames of the walk's 120 a second from one pose to the next"],
  plot: ['', 'an SVG file to write'],
});
const METHODS = ['Linear blending', 'Dual quaternions', 'Relaxed'];
const JOINTS = { Knee: ['tibia_r', [0, 0, -1]], Elbow: ['ulna_r', [0, 1, 0]] };
const SQUARE = Object.fromEntries(Object.values(JOINTS).map(([bone, axis]) => [bone, turn(axis, 90)]));
const GROIN = 0.77;
const signed = (share) => `${share < 0 ? '−' : '+'}${percent(Math.abs(share), 2)}`;
const worst = (shares) => shares.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a));
const byMethod = (shares) => Object.fromEntries(METHODS.map((name, i) => [name, signed(shares[i])]));

const server = await new Server({}).start();
const world = await server.world();
const began = performance.now();
const body = await placePatient(world, realBodyZip());
const readySeconds = (performance.now() - began) / 1000;
const rig = await new sdk.Patients(new sdk.Footfall(server.url, server.token).world(world.name)).rig(
  body.asset.id,
);

/** With the same weights: the mean of where each bone would take a vertex. */
function blendedLinearly(pose) {
  const [skin] = rig.tissues;
  const duals = sdk.dualQuaternions(rig.bones, pose);
  const positions = new Float64Array(skin.positions.length);
  const moved = new Float32Array(positions.length);
  for (let k = 0; k < 4; k++) {
    const alone = {
      bones: skin.bones.map((_, i) => skin.bones[i - (i % 4) + k]),
      weights: skin.weights.map((_, i) => +(i % 4 === 0)),
    };
    sdk.skinTissue({ ...skin, ...alone }, duals, moved);
    for (let i = 0; i < moved.length; i++) positions[i] += skin.weights[4 * Math.floor(i / 3) + k] * moved[i];
  }
  return { positions, indices: skin.indices };
}

const surfacesFor = async (pose) => [
  blendedLinearly(pose),
  await body.pose(pose),
  await body.pose(pose, true),
];
const changes = (surfaces, measure) => surfaces.map((surface) => measure(surface) / measure(body.rest) - 1);
const near = (bone) => (surface) =>
  volumeWithin(surface, rig.bones.find(({ name }) => name === bone).joint, 0.15);
const linesOf = (rows) => METHODS.map((_, i) => rows.map((row) => 100 * row[i]));

async function measureVolumes(walk, seconds) {
  say('Bending the joints');
  const angles = [0, 15, 30, 45, 60, 75, 90, 105, 120];
  const bends = { Knee: [], Elbow: [] };
  for (const angle of angles) {
    const surfaces = await surfacesFor(
      Object.fromEntries(Object.values(JOINTS).map(([bone, axis]) => [bone, turn(axis, angle)])),
    );
    for (const [name, [bone]] of Object.entries(JOINTS)) bends[name].push(changes(surfaces, near(bone)));
  }
  say('Walking');
  const steps = [];
  for (const pose of walk) steps.push(changes(await surfacesFor(pose), volumeOf));
  const row = (Volume, shares, target) => ({
    Volume,
    ...byMethod(shares),
    Target: `${percent(target)}: ${verdict(Math.abs(shares[2]) <= target)}`,
  });
  printTable('Change of volume, at the default resolution', [
    ...Object.entries(bends).map(([name, rows]) =>
      row(`${name} at 90°, within 15 cm`, rows[angles.indexOf(90)], 0.02),
    ),
    row(
      `Whole body, the worst of ${walk.length} poses of a walk`,
      METHODS.map((_, i) => worst(steps.map((step) => step[i]))),
      0.005,
    ),
  ]);
  const panels = [
    ...Object.entries(bends).map(([name, rows]) => ({
      title: `${name}, within 15 cm`,
      across: 'Degrees bent',
      xs: angles,
      xStep: 30,
      lines: linesOf(rows),
      band: 2,
    })),
    {
      title: 'Whole body, walking',
      across: 'Seconds',
      xs: seconds,
      xStep: 0.5,
      lines: linesOf(steps),
      band: 0.5,
    },
  ];
  if (options.plot) writeFileSync(options.plot, plot('Change of volume from rest', METHODS, panels));
}

async function measureStillness() {
  const raised = { femur_r: turn([0, 0, 1], 90) };
  const otherLeg = ([, y, z]) => y < GROIN && z < 0;
  const moves = [
    largestMove(body.rest, await body.pose(raised), otherLeg),
    largestMove(body.rest, await body.pose(raised, true), otherLeg),
  ];
  printTable('Other checks', [
    {
      Check: 'The left leg below the groin, with the right raised 90°',
      Figure: `${fixed(1000 * Math.max(...moves), 4)} mm`,
      Target: `still: ${verdict(Math.max(...moves) < 1e-6)}`,
    },
    {
      Check: 'From upload to the first surface, by the clock',
      Figure: `${fixed(readySeconds, 1)} s`,
      Target: `10 s: ${verdict(readySeconds <= 10)}`,
    },
  ]);
}

function stageTimer(poses) {
  const folder = scratchFolder();
  const [program, anatomy, posesFile] = ['stages', 'anatomy', 'poses'].map((name) => join(folder, name));
  const libraries = [
    'patient/libff_patient',
    'mesher/libff_mesher',
    'import/libff_anatomy',
    'base/libff_base',
  ].map((name) => join(build, 'server', `${name}.a`));
  execFileSync(
    'cc',
    [
      '-O2',
      '-I.',
      '-o',
      program,
      'tests/bench/patients/stages.c',
      ...libraries,
      '-Wl,--wrap=ff_trim_skin',
      '-lcholmod',
      '-lm',
    ],
    { cwd: repository },
  );
  const starts = sql(
    fileOf(server, world),
    `SELECT start FROM asset_chunks WHERE part = 'anatomy' AND writefile('${anatomy}' || start, bytes) ORDER BY start`,
  );
  writeFileSync(anatomy, Buffer.concat(starts.split('\n').map((start) => readFileSync(anatomy + start))));
  writeFileSync(
    posesFile,
    Float64Array.from(poses.flatMap((pose) => rig.bones.flatMap(({ name }) => pose[name] ?? [0, 0, 0, 1]))),
  );
  return (size) => {
    const flags = [anatomy, size, posesFile, ...(options.cholmod.includes(size) ? ['cholmod'] : [])];
    const lines = execFileSync(program, flags, {
      encoding: 'utf8',
      env: { ...process.env, OMP_THREAD_LIMIT: '1' },
    });
    return lines
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
  };
}

function reportStages(size, stages) {
  const [volume, weights, mapping, posing, square, squareLeft, , whole, wholeLeft, cholmod, difference] =
    stages;
  const row = (Stage, { seconds, bytes }, limit) => ({
    Stage,
    'CPU s': fixed(seconds, seconds < 0.1 ? 3 : 2),
    'Peak MiB': mebibytes(bytes),
    Target:
      limit && size >= 2_500_000 ? `${limit} s, 8 GiB: ${verdict(seconds <= limit && bytes < 2 ** 33)}` : '',
  });
  const preparation = [volume, weights, mapping];
  printTable(
    `${fixed(volume.figure)} tetrahedra, ${fixed(weights.figure)} nodes`,
    [
      row('Volume', volume),
      row('Weights', weights),
      ...(cholmod ? [row('Weights by CHOLMOD instead', cholmod)] : []),
      row('Mapping', mapping),
      row(
        'Preparation, in all',
        {
          seconds: sum(preparation.map(({ seconds }) => seconds)),
          bytes: Math.max(...preparation.map(({ bytes }) => bytes)),
        },
        45,
      ),
      row('Posing', posing),
      row('Relaxing a knee and an elbow', square, 10),
      row('Relaxing a stride with every joint turned', whole, 10),
    ],
    `Stored: ${mebibytes(mapping.figure)} MiB. The whole volume before the skin is trimmed: ${signed(squareLeft.figure)} and ${signed(wholeLeft.figure)}.` +
      (difference ? ` The two solvers' weights differ by at most ${fixed(difference.figure, 4)}.` : ''),
  );
}

try {
  const clip = await world.post(
    '/walks?name=walk.bvh&active=false',
    readFileSync(sharedData('mocap/02_02.bvh')),
  );
  // Frame 0 is a T-pose.
  const motion = await world.get(`/walks/${clip.id}/frames?first=1&count=1000`);
  const frames = [...motion.frames.keys()].filter((frame) => frame % options.every === 0);
  const walk = frames.map((frame) => sdk.poseFromClip(rig.bones, motion, frame));
  await measureVolumes(
    walk,
    frames.map((frame) => frame * motion.frame_time),
  );
  await measureStillness();
  const everyJoint = Object.fromEntries(rig.bones.map(({ name }) => [name, turn([1, 0, 0], 5)]));
  const time = stageTimer([SQUARE, { ...everyJoint, ...walk[0] }]);
  for (const size of options.sizes) {
    say(`Timing ${size} tetrahedra`);
    reportStages(Number(size), time(size));
  }
} finally {
  await server.stop();
}
