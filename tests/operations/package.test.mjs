// The Debian package, unpacked somewhere else, does the main job with its own files.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { arch } from '../support/models.mjs';
import { repository, scratchFolder } from '../support/paths.mjs';
import { testServer } from '../support/server.mjs';
import { until } from '../support/wait.mjs';

const output = (program, ...args) =>
  execFileSync(program, args, { cwd: repository, encoding: 'utf8', stdio: 'pipe' }).trim();
const deb = output('deploy/package');
const root = path.join(scratchFolder(), 'some where');
output('dpkg-deb', '--extract', deb, root);
const usr = (file) => path.join(root, 'usr', file);

test('it is named for its version, and depends on what it runs', () => {
  const [version, architecture, depends] = ['Version', 'Architecture', 'Depends'].map((field) =>
    output('dpkg-deb', '--field', deb, field),
  );
  assert.equal(deb, `build/footfall_${version}_${architecture}.deb`);
  assert.equal(output(usr('bin/footfall'), '--version'), `footfall ${version}`);
  for (const name of ['libassimp', 'libnats', 'libwebsockets-evlib-uv', 'nodejs'])
    assert.ok(depends.includes(name), name);
});

test('it serves the page and the demo, imports, learns and runs scripts', async (t) => {
  const server = await testServer(t, { program: usr('bin/footfall'), demo: true });
  assert.match(await (await fetch(server.url)).text(), /<title>/);
  assert.ok((await server.api.list('/worlds/demo/objects')).length > 10);
  const world = await server.world({ spawn: [0, 0, 2] });
  await world.place(arch());
  const avatar = await world.join();
  assert.ok(await avatar.walkTo([0, -1], { run: true }));
  const { id } = await world.post('/objects', { shape: { sphere: 1 }, script: 'self.position = [9, 9, 9];' });
  await until(async () => (await world.get(`/objects/${id}`)).position[0] === 9, 'the script to run');
});

test('the manual page names every command, and only flags that exist', () => {
  const page = output('gzip', '-dc', usr('share/man/man1/footfall.1.gz')).replaceAll('\\-', '-');
  const commands = [...output(usr('bin/footfall'), '--help').matchAll(/^ {2}(\w+) /gm)].map(
    ([, name]) => name,
  );
  assert.deepEqual(
    [...page.matchAll(/^\.SS (\w+)/gm)].map(([, name]) => name),
    commands,
  );
  const help = commands.map((command) => output(usr('bin/footfall'), command, '--help')).join();
  for (const [flag] of page.matchAll(/--(?!help)[a-z-]+/g)) assert.ok(help.includes(flag), flag);
});

const noSystemd = spawnSync('systemd-analyze', ['--version']).error && 'systemd-analyze is absent';
test('systemd rates the unit as hardened', { skip: noSystemd }, () => {
  const unit = usr('lib/systemd/system/footfall.service');
  assert.match(fs.readFileSync(unit, 'utf8'), /^ExecStart=\/usr\/bin\/footfall serve/m);
  assert.match(output('systemd-analyze', 'security', '--offline=true', '--threshold=20', unit), /OK|SAFE/);
});
