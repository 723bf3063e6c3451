import type { RemoteAvatar } from '../sdk';
import type { Feature } from '../world/feature';
import type { Visit } from '../world/visit';
import { blocksView, Figures } from './figures';
import { NameTags } from './name-tags';
import { Walker } from './walker';
import { gaitOf } from './world-gait';

/** Draws you and everyone else. */
export function avatars(visit: Visit): Feature {
  const { stage, sight, connection, pilot, rig } = visit;
  const gait = gaitOf(visit);
  const figures = new Figures(gait);
  const tags = new NameTags(stage, (point) => sight.sees(point) && !stage.cutsAway(point));
  const walkers = new WeakMap<RemoteAvatar, Walker>();
  const you = new Walker(visit.name, gait);
  let lastSeen = 0;
  figures.name = 'figures';
  stage.scene.add(figures);
  visit.onLeave(() => tags.dispose());

  return {
    frame({ seconds }) {
      const everyone: Walker[] = [];
      for (const avatar of connection.session.avatars.values()) {
        let walker = walkers.get(avatar);
        if (!walker) {
          walker = new Walker(avatar.name, gait);
          walkers.set(avatar, walker);
        }
        walker.moveTo(avatar.drawn.position, avatar.drawn.yaw, avatar.drawn.grounded, seconds);
        if (!blocksView(walker, stage.camera)) everyone.push(walker);
      }
      if (pilot.drawn) {
        you.moveTo(pilot.drawn.position, pilot.heading, pilot.drawn.grounded, seconds);
        if (!rig.insideAvatar) everyone.push(you);
      }
      const seen = figures.show(everyone, stage.camera, stage.quality);
      if (seen.length !== lastSeen || seen.some((walker) => walker.changing)) stage.redraw();
      lastSeen = seen.length;
      tags.show(seen.filter((walker) => walker !== you));
    },
  };
}
