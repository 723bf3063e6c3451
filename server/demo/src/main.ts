// Writes the demo world, which the server imports at its first start, into the folder given.
import fs from 'node:fs';
import path from 'node:path';
import { crowds } from './crowds';
import { encodeGlb } from './glb';
import { exercises, models, objects, world } from './layout';
import { leg } from './leg';
import { encodePatient } from './patient';

const folder = process.argv[2];
fs.rmSync(folder, { recursive: true, force: true });
fs.mkdirSync(folder, { recursive: true });
for (const [file, mesh] of Object.entries(models)) {
  fs.writeFileSync(path.join(folder, file), encodeGlb(path.basename(file, '.glb'), mesh));
}
fs.writeFileSync(path.join(folder, 'leg.zip'), encodePatient(leg));
// Last, since the build takes it as the sign that all is written.
fs.writeFileSync(
  path.join(folder, 'world.json'),
  `${JSON.stringify({ world, objects, crowds, exercises }, null, 2)}\n`,
);
