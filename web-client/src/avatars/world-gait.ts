import { onceFor } from '../base/once-for';
import { Walks } from '../sdk';
import type { Visit } from '../world/visit';
import { builtInWalk } from './built-in';
import { Gait } from './gait';
import { retarget } from './retarget';

/** The walk that all of a world's figures share: its active clip, or else the built-in one. */
export const gaitOf = onceFor((visit: Visit): Gait => {
  const gait = new Gait();
  const walks = new Walks(visit.client);
  let latest = 0;
  const follow = async (): Promise<void> => {
    const round = ++latest;
    try {
      const id = (await walks.list().all()).find(({ active }) => active)?.id;
      if (id === gait.clip) return;
      const stride = id ? retarget(await walks.cycle(id)) : builtInWalk();
      if (round === latest) gait.use(stride, id);
      visit.stage.redraw();
    } catch {
      // The figures keep the walk that they have, and the next welcome or change tries again.
    }
  };
  visit.connection.on('welcome', follow);
  visit.connection.on('message', ({ type }) => type === 'walk' && follow());
  visit.onLeave(() => gait.texture.dispose());
  return gait;
});
