// What the server offers, read from its source, so that a test can tell when it has missed something.
import fs from 'node:fs';
import path from 'node:path';
import { repository } from './paths.mjs';

const read = (file) => fs.readFileSync(path.join(repository, file), 'utf8');

export function routeTable() {
  const rows = read('server/api/routes.c').matchAll(/\{"([A-Z]+)", (W)? ?(?:"(.*?)")?, FF_(\w+),/g);
  return [...rows].map(([, method, inWorld, rest, role]) => ({
    method,
    route: `${inWorld ? '/worlds/{name}' : ''}${rest ?? ''}`,
    role: role.toLowerCase(),
  }));
}

export function messageTypes() {
  const [, list] = read('server/stream/messages.c').match(/TYPES\[\] = \{([^}]*)\}/);
  return JSON.parse(`[${list.replace(/,\s*$/, '')}]`);
}
