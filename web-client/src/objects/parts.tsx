import { DoorOpen } from 'lucide-preact';
import type { VNode } from 'preact';
import { counted } from '../base/text';
import type { MapNews, WorldObject } from '../sdk';
import { Alert, Button, Progress } from '../ui/controls';
import { useAction } from '../ui/hooks';
import type { Visit } from '../world/visit';
import { isBuilding, placeIndoors } from './indoors';
import { worldBounds } from './transform';

export function nameOf(object: WorldObject): string {
  return object.name || (object.shape ? `Unnamed ${Object.keys(object.shape)[0]}` : 'Unnamed model');
}

export function piecesOf({ boxes, triangles }: MapNews): string {
  return triangles > 0
    ? `${counted(boxes, 'box', 'boxes')} and ${counted(triangles, 'triangle')}`
    : counted(boxes, 'box', 'boxes');
}

export function Scouting({ map }: { map: MapNews | undefined }): VNode | null {
  return map?.state === 'scouting' ? <Progress label="Scouting" share={map.progress} /> : null;
}

/** Offered for buildings, to editors: only they may choose where they join. */
export function GoInside({ visit, object }: { visit: Visit; object: WorldObject }): VNode | null {
  const action = useAction();
  if (!visit.may('editor') || !isBuilding(worldBounds(object))) return null;
  const go = async (): Promise<void> => {
    const view = visit.scenery.views.get(object.id);
    const place = view && placeIndoors(view, visit.scenery);
    if (!place) throw new Error('No floor with room to stand on was found in it.');
    visit.rig.comeBack();
    visit.connection.rejoin(place);
  };
  return (
    <>
      <Button icon={DoorOpen} disabled={visit.scenery.loading.value > 0} onClick={() => action.run(go)}>
        Go inside
      </Button>
      <Alert>{action.error}</Alert>
    </>
  );
}
