// The SDK, compiled from its source as it stands, for tests and benchmarks.
import { readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build, repository } from '../support/paths.mjs';

const client = join(repository, 'web-client');
// Under node_modules, so that the bundle finds `ws` as an installed SDK would.
const bundle = join(client, 'node_modules/.cache', `sdk-${process.pid}.mjs`);
createRequire(join(client, 'package.json'))('esbuild').buildSync({
  entryPoints: [join(client, 'sdk/src/index.ts')],
  outfile: bundle,
  bundle: true,
  format: 'esm',
  platform: 'node',
});
export const sdk = await import(pathToFileURL(bundle));
rmSync(bundle);

export const newPhysics = () => sdk.loadPhysics(readFileSync(join(build, 'footfall.wasm')));
