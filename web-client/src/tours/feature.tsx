import { Camera, Pause, Play, Route, SkipBack, SkipForward } from 'lucide-preact';
import type { VNode } from 'preact';
import { Button, IconButton } from '../ui/controls';
import { ModeBar } from '../ui/ModeBar';
import type { Feature } from '../world/feature';
import { LiveList } from '../world/live-list';
import type { Visit } from '../world/visit';
import { TourPlayer } from './player';
import { ToursPanel } from './ToursPanel';

function PlayerBar({ player, onLeave }: { player: TourPlayer; onLeave: () => void }): VNode {
  const { name, stops } = player.tour;
  const index = player.index.value;
  if (stops.length === 1) {
    return (
      <ModeBar icon={Camera} title={stops[0].name}>
        <Button kind="primary" onClick={onLeave}>
          Back to my avatar
        </Button>
      </ModeBar>
    );
  }
  return (
    <ModeBar icon={Route} title={stops[index].name} detail={`${index + 1} of ${stops.length} · ${name}`}>
      <IconButton
        icon={SkipBack}
        label="Previous stop"
        disabled={index === 0}
        onClick={() => player.goTo(index - 1)}
      />
      <IconButton
        icon={player.playing.value ? Pause : Play}
        label={player.playing.value ? 'Pause' : 'Play'}
        onClick={() => player.togglePlaying()}
      />
      <IconButton
        icon={SkipForward}
        label="Next stop"
        disabled={player.atLast}
        onClick={() => player.goTo(index + 1)}
      />
      <Button kind="primary" onClick={onLeave}>
        End tour
      </Button>
    </ModeBar>
  );
}

/** Saved viewpoints, and tours through them. */
export function tours(visit: Visit): Feature {
  const { rig, sight } = visit;
  const lists = { viewpoints: new LiveList(visit, 'viewpoints'), tours: new LiveList(visit, 'tours') };
  const playing = (): TourPlayer | undefined =>
    rig.director.value instanceof TourPlayer ? rig.director.value : undefined;
  const play = (tour: TourPlayer['tour']): void => {
    rig.direct(new TourPlayer(tour, rig.shot, (from, to) => sight.isClear(from, to)));
    if (tour.stops.length > 1) visit.panel.value = undefined;
    else visit.uncoverScene();
  };
  const step = (by: number): void => {
    const player = playing();
    if (player?.tour.stops[player.index.value + by]) player.goTo(player.index.value + by);
  };
  return {
    // A presenter's remote control sends these.
    keys: { pageup: () => step(-1), pagedown: () => step(1) },
    help: { title: 'View', rows: [['Tour: back, next', ['PgUp', 'PgDn']]] },
    panel: {
      title: 'Tours',
      icon: Route,
      place: 'dock',
      View: () => <ToursPanel visit={visit} {...lists} play={play} />,
    },
    Layer() {
      const player = playing();
      return player ? <PlayerBar player={player} onLeave={() => rig.comeBack()} /> : null;
    },
  };
}
