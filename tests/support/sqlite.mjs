import { execFileSync } from 'node:child_process';
import path from 'node:path';

export const fileOf = (server, world) => path.join(server.data, 'worlds', `${world.name}.sqlite`);

/** Runs statements on a file, and gives what they print. */
export function sql(file, input) {
  return execFileSync('sqlite3', ['-bail', '-cmd', '.timeout 5000', file], {
    input,
    encoding: 'utf8',
  }).trim();
}
