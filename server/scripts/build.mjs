// Bundles the script host, with QuickJS and the code that runs inside it, into one file.
// Usage: node server/scripts/build.mjs BUILD_FOLDER
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

const here = fileURLToPath(new URL('.', import.meta.url));
const tools = path.join(here, '../../web-client');
const require = createRequire(path.join(tools, 'package.json'));

async function bundle(entry, options) {
  const { outputFiles } = await require('esbuild').build({
    absWorkingDir: here,
    entryPoints: [entry],
    nodePaths: [path.join(tools, 'node_modules')],
    // The paths in tsconfig.json lead to type declarations.
    tsconfigRaw: { compilerOptions: { strict: true } },
    bundle: true,
    write: false,
    target: 'es2022',
    logLevel: 'warning',
    ...options,
  });
  return outputFiles[0].text;
}

const guest = await bundle('guest/main.ts', { format: 'iife', globalName: 'guest', minify: true });
const wasm = fs.readFileSync(require.resolve('@jitl/quickjs-wasmfile-release-sync/wasm'), 'base64');
const host = await bundle('host/main.ts', {
  format: 'esm',
  platform: 'node',
  define: {
    GUEST_SOURCE: JSON.stringify(`(() => {${guest};return guest.boot})()`),
    QUICKJS_BASE64: JSON.stringify(wasm),
  },
});

// Renamed into place, since a running server may start a host at any time.
const output = path.join(process.argv[2], 'footfall-scripts.mjs');
fs.writeFileSync(`${output}.new`, host);
fs.renameSync(`${output}.new`, output);
