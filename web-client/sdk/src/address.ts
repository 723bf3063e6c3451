import { Problem } from './problem.js';

export interface Address {
  /** Ends in a slash, and keeps any path prefix that a proxy adds. */
  base: URL;
  world: string | undefined;
  token: string | undefined;
}

const API_PATH = /\/api\/v1(?:\/worlds(?:\/([^/]+)(?:\/stream)?)?)?\/?$/;

/** Reads a server's URL, an invite or admin link, or a world's REST or stream URL. */
export function parseAddress(link: string | URL): Address {
  const text = String(link).trim().replace(/^ws/i, 'http');
  if (!/^https?:\/\/[^/]/i.test(text)) {
    throw new Problem(0, 'The address must begin with http://, https://, ws:// or wss://.');
  }
  const url = new URL(text);
  const fragment = new URLSearchParams(url.hash.slice(1));
  const named = API_PATH.exec(url.pathname)?.[1];
  const base = new URL(url.origin);
  base.pathname = url.pathname.replace(API_PATH, '').replace(/(\/index\.html|\/)?$/, '/');
  return {
    base,
    world: fragment.get('world') ?? (named && decodeURIComponent(named)),
    token: fragment.get('token') ?? undefined,
  };
}

export function worldPath(world: string): string {
  return `/worlds/${encodeURIComponent(world)}`;
}

export function streamUrl(base: URL, world: string): string {
  return new URL(`api/v1${worldPath(world)}/stream`, base).href.replace(/^http/, 'ws');
}

/** The token goes in the fragment, which browsers never send and so no log records. */
export function inviteLink(base: URL, world: string, token: string): string {
  return `${base.href}#${new URLSearchParams({ world, token })}`;
}
