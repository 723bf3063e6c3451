import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

export const repository = fileURLToPath(new URL('../..', import.meta.url));
export const build = path.resolve(process.env.FOOTFALL_BUILD ?? path.join(repository, 'build'));
export const footfall = path.join(build, 'footfall');

/** Real models, which are kept beside the repository. */
export const sharedData = (...parts) => path.join(repository, '../shared/data', ...parts);

/** Options for a test that is skipped, aloud, when one of `files` is absent. */
export function needs(...files) {
  const absent = files.find((file) => !fs.existsSync(file));
  return absent ? { skip: `${absent} is absent` } : {};
}

const scratchFolders = [];
process.on('exit', () => {
  for (const folder of scratchFolders) fs.rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
});

/** An empty folder that is removed when the process ends. */
export function scratchFolder() {
  scratchFolders.push(fs.mkdtempSync(path.join(os.tmpdir(), 'footfall-test-')));
  return scratchFolders.at(-1);
}
