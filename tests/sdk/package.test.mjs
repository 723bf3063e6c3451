// Uses the SDK as someone would who has only the tarball.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { before, test } from 'node:test';
import { promisify } from 'node:util';
import { newWorld } from '../network/support.mjs';
import { build, repository, scratchFolder } from '../support/paths.mjs';
import { startServer } from '../support/server.mjs';

const project = scratchFolder();
const tools = join(repository, 'web-client/node_modules');
const installed = join(project, 'node_modules/footfall-sdk');
const env = { ...process.env, FOOTFALL_BUILD: build };
const run = async (command, args, cwd = project) =>
  (await promisify(execFile)(command, args, { cwd, env, timeout: 120_000 })).stdout;

before(async () => {
  await run('npm', ['pack', '--pack-destination', project], join(repository, 'web-client/sdk'));
  const [tarball] = fs.readdirSync(project);
  fs.mkdirSync(installed, { recursive: true });
  await run('tar', ['-xzf', tarball, '-C', installed, '--strip-components=1']);
  // Linked, where npm would download them, so that the test needs no network.
  for (const name of Object.keys(JSON.parse(fs.readFileSync(join(installed, 'package.json'))).dependencies)) {
    fs.symlinkSync(join(tools, name), join(project, 'node_modules', name));
  }
});

test('the example is the ten lines in the manual, and runs', async (t) => {
  const example = fs.readFileSync(join(installed, 'example.mjs'), 'utf8');
  assert.ok(example.trimEnd().split('\n').length <= 10);
  assert.ok(fs.readFileSync(join(repository, 'docs/sdk.md'), 'utf8').includes(example));
  const server = await startServer();
  t.after(() => server.stop());
  const { url } = await (await newWorld(server)).invite('editor');
  fs.writeFileSync(join(project, 'example.mjs'), example);
  assert.equal(await run(process.execPath, ['example.mjs', url]), 'Walker walked into Wall\n');
});

test('it has types, and finds its own physics', async () => {
  const source = `import { Footfall, loadPhysics, type Session, type Vec3 } from 'footfall-sdk';
    export const where = (session: Session): Vec3 | undefined => session.frame(0, { move: [0, 1] })?.position;
    // @ts-expect-error: no such role
    export const invite = () => new Footfall('').world().invite('king');
    const physics = await loadPhysics();
    console.log(physics.sweep([0, 2, 0], [0, -2, 0], 0.25, 1.8).toFixed(2));`;
  fs.writeFileSync(join(project, 'use.mts'), source);
  const flags = ['--strict', '--module', 'nodenext', '--target', 'es2022', '--skipDefaultLibCheck'];
  await run(process.execPath, [join(tools, 'typescript/bin/tsc'), ...flags, 'use.mts']);
  assert.equal(await run(process.execPath, ['use.mjs']), '2.00\n');
});
