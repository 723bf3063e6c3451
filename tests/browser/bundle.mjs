import { createRequire } from 'node:module';
import path from 'node:path';
import { repository } from '../support/paths.mjs';

const client = path.join(repository, 'web-client');

/** Loads parts of the client into Node. `contents` is a module that exports them, with paths from web-client/. */
export function importFromClient(contents) {
  const { buildSync } = createRequire(`${client}/`)('esbuild');
  const { outputFiles } = buildSync({
    stdin: { contents, resolveDir: client },
    bundle: true,
    format: 'esm',
    write: false,
  });
  return import(`data:text/javascript;base64,${Buffer.from(outputFiles[0].contents).toString('base64')}`);
}
