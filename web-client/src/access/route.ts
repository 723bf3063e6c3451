import { signal } from '@preact/signals';
import { forTab } from '../base/storage';
import { rememberToken } from './tokens';

/** `visit` changes at each navigation, even to the same place, since a new token may have come with it. */
export interface Route {
  world: string | undefined;
  /** The code that pairs this phone with a page in that world. */
  pair: string | undefined;
  visit: number;
}

let visits = 0;

export function worldLink(world?: string): string {
  return world ? `#${new URLSearchParams({ world })}` : '#';
}

/** Takes any token out of the address bar, where it would be shown on shared screens and copied by mistake. */
function readAddress(): Route {
  const fragment = new URLSearchParams(location.hash.slice(1));
  const world = fragment.get('world') || undefined;
  const token = fragment.get('token');
  if (token) {
    rememberToken(token, world);
    history.replaceState(null, '', world ? worldLink(world) : location.pathname + location.search);
  }
  return { world, pair: fragment.get('pair') || undefined, visit: ++visits };
}

export const route = signal(readAddress());

addEventListener('hashchange', () => {
  route.value = readAddress();
});

/** Goes to a world with the best token that is known for it, or to the list. */
export function goTo(world?: string): void {
  if (world) forTab.write(`token:${world}`, undefined);
  if (world !== route.value.world) history.pushState(null, '', worldLink(world));
  route.value = readAddress();
}
