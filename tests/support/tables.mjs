// What the server offers, read from its source, so that a test can tell when it has missed something.
import fs from 'node:fs';
import path from 'node:path';
import { repository } from './paths.mjs';

const read = (file) => fs.readFileSync(path.join(repository, file), 'utf8');

/** A folder's own table, and those of the simulations' folders within it. */
function readTables(folder, own, inner) {
  const parts = fs.readdirSync(path.join(repository, folder)).map((name) => `${folder}/${name}/${inner}`);
  return [`${folder}/${own}`, ...parts.filter((file) => fs.existsSync(path.join(repository, file)))]
    .map(read)
    .join('');
}

export function routeTable() {
  const rows = readTables('server/api', 'routes.c', 'routes.c').matchAll(
    /\{"([A-Z]+)",\s+(W)?\s*(?:"(.*?)")?,\s+FF_(\w+),/g,
  );
  return [...rows].map(([, method, inWorld, rest, role]) => ({
    method,
    route: `${inWorld ? '/worlds/{name}' : ''}${rest ?? ''}`,
    role: role.toLowerCase(),
  }));
}

export function messageTypes() {
  const tables = readTables('server/stream', 'messages.c', 'channel.c').match(/MESSAGES\[\] = \{.*?\};/gs);
  return [...tables.join('').matchAll(/"(\w+)"/g)].map(([, type]) => type);
}
