// The fuzzers, with first inputs made by our code.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { walkClip } from '../crowds/clips.mjs';
import {
  binaryPly,
  binaryStl,
  dae,
  ifc,
  obj,
  textPly,
  textStl,
  threeMf,
} from '../import/support/formats.mjs';
import { Gltf } from '../import/support/gltf.mjs';
import { gmsh, box as tetrahedra } from '../import/support/gmsh.mjs';
import { legManifest, patientZip } from '../import/support/patient.mjs';
import { furnishedWorld } from '../support/furnished.mjs';
import { box } from '../support/models.mjs';
import { repository, scratchFolder } from '../support/paths.mjs';
import { startServer } from '../support/server.mjs';
import { sql } from '../support/sqlite.mjs';

const CUBE = box([0, 0, 0], [1, 1, 1]);

function richGltf() {
  const gltf = new Gltf();
  const each = (values) =>
    Array(CUBE.positions.length / 3)
      .fill(values)
      .flat();
  const attributes = {
    NORMAL: gltf.accessor('VEC3', Int16Array.from(each([0, 32767, 0])), { normalized: true }),
    TEXCOORD_0: gltf.accessor('VEC2', each([0, 1])),
    COLOR_0: gltf.accessor('VEC4', each([1, 0, 0, 1])),
    JOINTS_0: gltf.accessor('VEC4', Uint8Array.from(each([0, 0, 0, 0]))),
    WEIGHTS_0: gltf.accessor('VEC4', each([1, 0, 0, 0])),
  };
  const sparse = {
    count: 1,
    indices: { bufferView: gltf.view(Buffer.alloc(4)), componentType: 5125 },
    values: { bufferView: gltf.view(Buffer.alloc(12)) },
  };
  const mesh = gltf.mesh(CUBE, {
    attributes,
    material: 0,
    mode: 4,
    targets: [{ POSITION: gltf.accessor('VEC3', each([0, 1, 0]), { sparse }) }],
  });
  const identity = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];
  const joint = gltf.child({ name: 'wall-col', mesh: gltf.mesh(CUBE, { mode: 5 }), matrix: identity });
  gltf.root({ mesh, skin: 0, weights: [0.5], children: [joint], rotation: [0, 0, 0, 1], scale: [1, -1, 2] });
  gltf.root({
    mesh,
    extensions: {
      EXT_mesh_gpu_instancing: { attributes: { TRANSLATION: gltf.accessor('VEC3', [0, 0, 0, 2, 0, 0]) } },
    },
  });
  Object.assign(gltf.json.bufferViews[2], { byteStride: 16 });
  Object.assign(gltf.json, {
    skins: [{ joints: [joint], inverseBindMatrices: gltf.accessor('MAT4', identity) }],
    materials: [
      {
        alphaMode: 'BLEND',
        pbrMetallicRoughness: {
          baseColorFactor: [1, 1, 1, 0.5],
          baseColorTexture: { index: 0, texCoord: 0 },
        },
      },
    ],
    textures: [{ source: 0, sampler: 0 }],
    samplers: [{ wrapS: 10497 }],
    images: [{ bufferView: 0, mimeType: 'image/png' }],
  });
  return gltf;
}

function frame(type, size, fill) {
  const bytes = Buffer.alloc(size);
  bytes[0] = type;
  fill(bytes);
  return bytes;
}

const INPUT = frame(2, 13, (bytes) => bytes.set([1, 0, 0, 0, 0xff, 0x3f, 0, 0x20, 0, 1, 3, 4], 1));
const pose = (seq, position, buttons = 0) =>
  frame(5, 58, (bytes) => {
    bytes.set([4, seq, 0, 0, 0, buttons], 1);
    for (const [i, value] of [seq / 100, ...position].entries()) bytes.writeDoubleLE(value, 10 + 8 * i);
    bytes.writeFloatLE(1, 54);
  });

const script = (...messages) =>
  Buffer.concat(
    messages.flatMap((message) => [
      Buffer.isBuffer(message) ? message : Buffer.from(JSON.stringify(message)),
      Buffer.from('\n'),
    ]),
  );
const request = (method, target, body) => ({
  type: 'request',
  id: 1,
  method,
  path: `/worlds/fuzzed${target}`,
  body,
});
const WATCH = {
  type: 'watch',
  contacts: 'all',
  maps: true,
  tools: true,
  exercises: true,
  tissue: true,
  crowds: true,
};
const DEVICE = {
  type: 'device',
  device: {
    kind: 'stylus',
    radius: 0.005,
    stiffness: 500,
    max_force: 8,
    aids: { tremor: 0.5, inertia: 0.5 },
  },
};

function conversations({ posted, paths }, exercises, objects) {
  const touches = [
    [0, 1, 3],
    [0.1, 1, 3],
    [1.2, 1, 0],
    [-5, 1.05, 3],
    [-3, 0.5, 3],
    [0, 1.01, 0],
  ];
  const poses = touches.map((position, i) => pose(i + 1, position, i % 3));
  const jsonPoses = touches.map((position, i) => ({
    type: 'pose',
    seq: i + 1,
    position,
    rotation: [0, 0, 0, 1],
    buttons: i % 3,
    hand: i % 2,
    time: i / 10,
  }));
  return [
    script(INPUT, WATCH, INPUT, DEVICE, ...poses),
    script(
      {
        type: 'join',
        token: 'token',
        name: 'A',
        position: [2, 0, 3],
        device: DEVICE.device,
        trainee: 'k'.repeat(16),
      },
      { type: 'input', seq: 1, move: [0.5, -1], run: true, yaw: 1, ticks: 3 },
    ),
    script(
      { type: 'grab', object: 'o2', pitch: 0.1 },
      { type: 'release', speed: 3 },
      { type: 'use', object: 'o1' },
      { type: 'drag', object: 'o3', position: [1, 0, 0], pose: { shin: [0, 0, 0, 1] } },
      { type: 'drop' },
    ),
    script(
      { type: 'present', on: true },
      { type: 'view', position: [1, 2, 3], yaw: 1, pitch: 0, section: [0, 1, 0, 2] },
      { type: 'point', position: [1, 1, 1] },
      { type: 'pair', code: 'c'.repeat(32) },
      { type: 'ping', time: 1 },
    ),
    script(
      request('PATCH', '', {
        paused: false,
        gravity: [0, -9.81, 0],
        spawn: [0, 0, 2],
        refinement: { tolerance: 0.05 },
      }),
      request('POST', '/sweeps', { sweeps: [{ from: [0, 1, 5], to: [0, 1, 0], radius: 0.2, height: 1 }] }),
    ),
    ...exercises.flatMap(({ id, device: kind }) =>
      [poses, jsonPoses].map((moves) =>
        script(
          ...(moves === poses ? [INPUT] : []),
          WATCH,
          { type: 'device', device: { kind, radius: 0.005 } },
          request('POST', `/exercises/${id}/start`, {}),
          ...moves,
          { type: 'mark' },
          request('POST', `/exercises/${id}/stop`, {}),
        ),
      ),
    ),
    ...objects.map(({ id, position, rotation, scale }) =>
      script(request('PATCH', `/objects/${id}`, { position, rotation, scale })),
    ),
    ...posted.map(([target, body]) => script(request('POST', target, body))),
    ...paths.map((target) => script(request('GET', target))),
  ];
}

/** Each has a `program`, its `seeds`, and what it needs in its environment. */
export async function makeFuzzers() {
  const folder = scratchFolder();
  const keep = (name, bytes) => {
    fs.writeFileSync(path.join(folder, name), bytes);
    return path.join(folder, name);
  };
  const server = await startServer();
  const furnished = await furnishedWorld(server, 'seed');
  const [exercises, objects] = [
    await furnished.world.list('/exercises'),
    await furnished.world.list('/objects'),
  ];
  const file = keep('seed.footfall', await furnished.world.get('/file'));
  // Meshing a soft object would take most of a run, and all that a file holds of one is what a request gave.
  await furnished.world.patch(`/objects/${objects.find(({ body }) => body === 'soft').id}`, {
    body: 'static',
  });
  keep('rigid.footfall', await furnished.world.get('/file'));
  await server.stop();
  keep('tour', script(WATCH, INPUT, ...furnished.paths.map((target) => request('GET', target))));
  const blobs = (query) =>
    sql(file, query)
      .split('\n')
      .map((hex) => Buffer.from(hex, 'hex'));

  const importer = (name, seeds, env) => ({ program: 'importer', seeds, env: { FUZZ_NAME: name, ...env } });
  const hosted = (program, seeds) => ({ program, seeds, env: { FUZZ_FOLDER: folder } });

  return {
    gltf: importer('model.gltf', [richGltf().text(), richGltf().glb()]),
    gmsh: importer('organ.msh', [
      ...['1', '2.2', '4', '4.1'].map((version) => gmsh(tetrahedra(), version)),
      ...['2.2', '4.1'].map((version) => gmsh(tetrahedra(), version, { binary: true })),
    ]),
    manifest: importer('patient.zip', [JSON.stringify(legManifest())], {
      FUZZ_ARCHIVE: keep('patient.zip', patientZip()),
    }),
    'other-models': importer('model', [
      ...[obj, textStl, binaryStl, textPly, binaryPly, dae, threeMf].map((write) => write(CUBE)),
      ifc(),
    ]),
    bvh: {
      program: 'bvh',
      seeds: [walkClip({ rate: 10 }), walkClip({ rate: 8, zUp: true, unit: 0.01, heading: 1 })],
    },
    patches: {
      program: 'patches',
      seeds: [
        ...blobs('SELECT hex(patch) FROM map_patches'),
        ...blobs("SELECT hex(bytes) FROM asset_chunks WHERE part = 'anatomy'"),
      ],
    },
    messages: hosted('messages', conversations(furnished, exercises, objects)),
    'world-file': {
      ...hosted('world_file', [Buffer.alloc(0), Buffer.alloc(16, 9)]),
      flags: ['-max_len=64', '-len_control=0'],
    },
  };
}

/** Runs one, and gives its figures. A fault's input is kept in build/fuzz, and `fault` is the report. */
export async function fuzz(name, { program, seeds, env, flags = [] }, limits) {
  const corpus = scratchFolder();
  for (const [i, seed] of seeds.entries()) fs.writeFileSync(path.join(corpus, `seed-${i}`), seed);
  const faults = path.join(repository, 'build/fuzz');
  fs.mkdirSync(faults, { recursive: true });
  const child = spawn(
    path.join(repository, 'build/test', `fuzz_${program}`),
    [
      corpus,
      `-artifact_prefix=${faults}/${name}-`,
      '-timeout=120',
      '-rss_limit_mb=4096',
      '-print_final_stats=1',
      '-print_funcs=0',
      '-detect_leaks=0',
      ...flags,
      ...limits,
    ],
    {
      env: {
        ...process.env,
        ASAN_OPTIONS: 'symbolize=1:quarantine_size_mb=16',
        UBSAN_OPTIONS: 'print_stacktrace=1',
        ...env,
      },
      stdio: ['ignore', 'ignore', 'pipe'],
    },
  );
  let log = '';
  child.stderr.setEncoding('utf8').on('data', (text) => {
    log = (log + text).slice(-30_000);
  });
  const [status] = await once(child, 'close');
  const lastOf = (pattern) => Number([...log.matchAll(pattern)].at(-1)?.[1]);
  const report = log
    .split('\n')
    .filter((line) => !/^(#\d+\t|footfall: )/.test(line))
    .join('\n');
  return {
    runs: lastOf(/executed_units: (\d+)/g),
    edges: lastOf(/ cov: (\d+)/g),
    fault: status === 0 ? undefined : report,
  };
}
