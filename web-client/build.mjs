// Builds the browser client: node web-client/build.mjs BUILD_DIR writes BUILD_DIR/web.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';

const here = path.dirname(fileURLToPath(import.meta.url));
const SOURCES = [
  'src',
  '../server/scripts/examples',
  'sdk/src',
  'public',
  'build.mjs',
  'tsconfig.json',
  'package-lock.json',
];
const DECODERS = [
  'three/examples/jsm/libs/basis/basis_transcoder.js',
  'three/examples/jsm/libs/basis/basis_transcoder.wasm',
  'web-ifc/web-ifc.wasm',
];
const WORTH_COMPRESSING = 4096;

function filesUnder(entry) {
  if (!fs.existsSync(entry)) return [];
  if (!fs.statSync(entry).isDirectory()) return [entry];
  return fs
    .readdirSync(entry)
    .sort()
    .flatMap((name) => filesUnder(path.join(entry, name)));
}

function fingerprint(files) {
  const hash = createHash('sha256');
  for (const file of files) hash.update(path.relative(here, file)).update(fs.readFileSync(file));
  return hash.digest('hex');
}

/** Each `NAME.worker.ts` becomes `NAME.worker.js` beside the page. */
function entryPoints() {
  const workers = filesUnder(path.join(here, 'src')).filter((file) => file.endsWith('.worker.ts'));
  return {
    app: path.join(here, 'src/main.tsx'),
    ...Object.fromEntries(workers.map((file) => [path.basename(file, '.ts'), file])),
  };
}

async function bundle(folder) {
  const esbuild = await import('esbuild').catch(() => {
    throw new Error(`esbuild is not installed: run "npm ci" in ${here}`);
  });
  await esbuild.build({
    absWorkingDir: here,
    entryPoints: entryPoints(),
    outdir: folder,
    bundle: true,
    splitting: true,
    format: 'esm',
    target: ['es2022', 'chrome100', 'firefox114', 'safari16'],
    minify: true,
    legalComments: 'linked',
    loader: { '.woff2': 'file' },
    external: ['node:*', 'ws'],
    logLevel: 'warning',
  });
}

function copyRuntimeFiles(folder, physics) {
  const copy = (file, into) => fs.copyFileSync(file, path.join(into, path.basename(file)));
  const decoders = path.join(folder, 'decoders');
  fs.mkdirSync(decoders);
  for (const file of DECODERS) copy(path.join(here, 'node_modules', file), decoders);
  for (const file of filesUnder(path.join(here, 'public'))) copy(file, folder);
  if (fs.existsSync(physics)) copy(physics, folder);
  else console.warn(`${physics} is missing: build it with CMake, then build the client again.`);
}

/** The worker that KTX2Loader would make in the page, as a file, so that it can have a policy of its own. */
async function writeBasisWorker(folder) {
  const { KTX2Loader } = await import('three/addons/loaders/KTX2Loader.js');
  const tables = ['EngineFormat', 'EngineType', 'TranscoderFormat', 'BasisFormat'];
  const decoders = path.join(folder, 'decoders');
  const lines = [
    ...tables.map((name) => `const _${name} = ${JSON.stringify(KTX2Loader[name])};`),
    fs.readFileSync(path.join(decoders, 'basis_transcoder.js'), 'utf8'),
    `(${KTX2Loader.BasisWorker})();`,
  ];
  fs.writeFileSync(path.join(decoders, 'basis.worker.js'), lines.join('\n'));
}

function compress(folder) {
  for (const file of filesUnder(folder)) {
    const bytes = fs.readFileSync(file);
    if (bytes.length < WORTH_COMPRESSING || file.endsWith('.woff2')) continue;
    fs.writeFileSync(`${file}.gz`, gzipSync(bytes));
  }
}

async function build(buildDir) {
  const web = path.join(buildDir, 'web');
  const stamp = path.join(buildDir, 'web.stamp');
  const physics = path.join(buildDir, 'footfall.wasm');
  const inputs = [...SOURCES.map((entry) => path.join(here, entry)), physics].flatMap(filesUnder);
  const wanted = fingerprint(inputs);
  const built = fs.existsSync(stamp) && fs.existsSync(path.join(web, 'index.html'));
  if (built && fs.readFileSync(stamp, 'utf8') === wanted) return;

  // Built aside and swapped in, so that a failure leaves the last good client in place.
  const next = `${web}.next`;
  fs.rmSync(next, { recursive: true, force: true });
  fs.mkdirSync(next, { recursive: true });
  await bundle(next);
  copyRuntimeFiles(next, physics);
  await writeBasisWorker(next);
  compress(next);
  fs.rmSync(web, { recursive: true, force: true });
  fs.renameSync(next, web);
  fs.writeFileSync(stamp, wanted);
  console.log(`Built the browser client in ${web}`);
}

if (process.argv.length !== 3) {
  console.error('Usage: node web-client/build.mjs BUILD_DIR');
  process.exit(2);
}
await build(path.resolve(process.argv[2])).catch((error) => {
  console.error(error.message);
  process.exit(1);
});
