import { ScanLine, Zap } from 'lucide-preact';
import type { VNode } from 'preact';
import { preference } from '../base/storage';
import { piecesOf } from '../objects/parts';
import { overlayOn } from '../overlay/feature';
import { Card } from '../ui/Card';
import { Alert, Button } from '../ui/controls';
import { useAction } from '../ui/hooks';
import type { Feature } from '../world/feature';
import type { Visit } from '../world/visit';

const WORLD = 'demo';
const OBJECT = 'Archway';

/** The id of the demo world whose hint was closed: a new demo shows it again. */
const dismissedIn = preference<string>('demo-hint-closed', '');

function DemoHint({ visit }: { visit: Visit }): VNode | null {
  const { connection, client } = visit;
  const action = useAction();
  const world = connection.world.value;
  const archway = [...connection.objects.value.values()].find(({ name }) => name === OBJECT);
  const map = archway && connection.maps.value.get(archway.id);
  if (!map || dismissedIn.value === world.id || world.refinement.trigger !== 'clustered') return null;
  const close = (): void => {
    dismissedIn.value = world.id;
  };
  const showOverlay = (): void => {
    overlayOn.value = true;
  };
  const overlayButton = !overlayOn.value && (
    <Button icon={ScanLine} kind={map.boxes + map.triangles > 1 ? 'plain' : 'primary'} onClick={showOverlay}>
      Show the overlay
    </Button>
  );

  if (map.boxes + map.triangles <= 1) {
    return (
      <Card title="Try this: walk at the Archway" onClose={close}>
        <p>
          The server knows it only as one solid box, so an invisible wall will stop you. Keep pushing with the
          overlay on, and watch it learn the way through.
        </p>
        {overlayButton}
      </Card>
    );
  }
  const speedUp = (): Promise<unknown> => client.update({ refinement: { trigger: 'instant', scouts: true } });
  return (
    <Card title="The Archway has learned" onClose={close}>
      <p>
        One box became {piecesOf(map)}, and the pillars still block. This world waits for bumps so that you
        can watch; normally scouts go first, and nobody meets an invisible wall.
      </p>
      {visit.may('editor') && (
        <Button kind="primary" icon={Zap} busy={action.busy} onClick={() => action.run(speedUp)}>
          Switch to instant, with scouts
        </Button>
      )}
      {overlayButton}
      <Alert>{action.error}</Alert>
    </Card>
  );
}

export function demoHint(visit: Visit): Feature {
  return visit.client.name === WORLD ? { Cards: () => <DemoHint visit={visit} /> } : {};
}
