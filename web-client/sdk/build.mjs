// Compiles the SDK into dist/. `npm pack` runs it.
import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const here = fileURLToPath(new URL('.', import.meta.url));
const wasm = join(process.env.FOOTFALL_BUILD ?? join(here, '../../build'), 'footfall.wasm');
const compiler = join(here, '../node_modules/typescript/bin/tsc');

for (const needed of [wasm, compiler]) {
  if (!existsSync(needed)) {
    console.error(`${needed} is missing. Run deploy/build first.`);
    process.exit(1);
  }
}
rmSync(join(here, 'dist'), { recursive: true, force: true });
execFileSync(process.execPath, [compiler, '--project', here], { stdio: 'inherit' });
copyFileSync(wasm, join(here, 'dist/footfall.wasm'));
copyFileSync(join(here, '../../LICENSE'), join(here, 'dist/LICENSE'));
