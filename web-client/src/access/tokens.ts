import { forBrowser, forTab } from '../base/storage';
import { Footfall, type Page, Problem, type World } from '../sdk';
import { ROLES } from './roles';

const MOST_TOKENS = 24;

/** A world, and the server as seen by the best token for it. */
export interface Entry {
  world: World;
  server: Footfall;
}

export interface Access {
  entries: Entry[];
  /** Present if one of the tokens may create worlds. */
  admin: Footfall | undefined;
  /** Whether any token is known to the server. */
  accepted: boolean;
}

export function savedTokens(): string[] {
  return forBrowser.read<string[]>('tokens') ?? [];
}

export function rememberToken(token: string, world?: string): void {
  forBrowser.write('tokens', [...new Set([token, ...savedTokens()])].slice(0, MOST_TOKENS));
  // The link that opened a tab decides its role, so that an owner can try a visitor's link.
  if (world) forTab.write(`token:${world}`, token);
}

export function forgetTokens(): void {
  forBrowser.write('tokens', undefined);
}

/** What one token opens; undefined if the server does not know it. */
export async function tryToken(token: string): Promise<Access | undefined> {
  // Anything else could not even be sent in a header.
  if (!/^[\x20-\x7e]+$/.test(token)) return undefined;
  const server = new Footfall(location.href, token);
  try {
    const page: Page<World> & { admin?: boolean } = await server.worlds().page({ limit: 10_000 });
    const entries = page.items.map((world) => ({ world, server }));
    return { entries, admin: page.admin ? server : undefined, accepted: true };
  } catch (error) {
    if (error instanceof Problem && error.status === 401) return undefined;
    throw error;
  }
}

/** What all the saved tokens open together. */
export async function loadAccess(): Promise<Access> {
  const answers = (await Promise.all(savedTokens().map(tryToken))).filter((answer) => answer !== undefined);
  const best = new Map<string, Entry>();
  for (const entry of answers.flatMap((answer) => answer.entries)) {
    const rival = best.get(entry.world.name);
    if (!rival || ROLES[entry.world.role].rank > ROLES[rival.world.role].rank)
      best.set(entry.world.name, entry);
  }
  return {
    entries: [...best.values()].sort((a, b) => a.world.name.localeCompare(b.world.name)),
    admin: answers.find((answer) => answer.admin)?.admin,
    accepted: answers.length > 0,
  };
}

export async function findEntry(name: string): Promise<Entry | undefined> {
  const within = (access?: Access): Entry | undefined =>
    access?.entries.find((entry) => entry.world.name === name);
  const linked = forTab.read<string>(`token:${name}`);
  const known = linked !== undefined && savedTokens().includes(linked);
  return within(known ? await tryToken(linked) : undefined) ?? within(await loadAccess());
}
