import { Physics } from './physics.js';
import { Problem } from './problem.js';

/** Loads footfall.wasm: from these bytes or this URL, or else from beside this module. */
export async function loadPhysics(source?: BufferSource | URL | string): Promise<Physics> {
  const from = source ?? new URL('footfall.wasm', import.meta.url);
  return Physics.load(typeof from === 'string' || from instanceof URL ? await read(from) : from);
}

async function read(url: URL | string): Promise<BufferSource> {
  if (String(url).startsWith('file:')) {
    // Named through a variable, so that bundlers for the browser leave it alone.
    const name = 'node:fs/promises';
    return (await import(name)).readFile(new URL(url));
  }
  const response = await fetch(url);
  if (!response.ok) throw new Problem(response.status, `Cannot load ${url}: status ${response.status}.`);
  return response.arrayBuffer();
}
