import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { build, repository } from '../../support/paths.mjs';

export const programs = join(build, 'bench');

/** Runs a shell script at the repository's root, with `$build` and `$programs` set. */
export function compile(script) {
  mkdirSync(programs, { recursive: true });
  execFileSync('bash', ['-ec', script], {
    cwd: repository,
    env: { ...process.env, build, programs },
    stdio: ['inherit', 2, 2],
  });
}
