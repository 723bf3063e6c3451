import { Bird } from 'lucide-preact';
import { Vector3 } from 'three';
import { Button } from '../ui/controls';
import { ModeBar } from '../ui/ModeBar';
import type { Feature } from '../world/feature';
import type { Visit } from '../world/visit';
import { Flight } from './flight';

const DOWN = new Vector3(0, -1, 0);

/** The camera leaves your avatar standing, and goes where you steer it. */
export function flying(visit: Visit): Feature {
  const { rig, sight, connection } = visit;
  const isOn = (): boolean => rig.director.value instanceof Flight;
  const toggle = (): void => (isOn() ? rig.comeBack() : rig.direct(new Flight(rig.shot)));
  const land = (): void => {
    const { position, yaw } = rig.shot;
    position.y -= (sight.cast(position, DOWN, 500) ?? 1.6) - 0.05;
    connection.rejoin(position.toArray());
    rig.comeBack();
    rig.turn(rig.yaw - yaw, 0);
  };
  return {
    toggle: { menu: 'View', label: 'Fly', icon: Bird, key: 'g', isOn, toggle },
    help: { title: 'View', rows: [['Rise, sink in flight', ['Space', 'C']]] },
    Layer: () =>
      isOn() ? (
        <ModeBar
          icon={Bird}
          title="Flying"
          detail={
            matchMedia('(pointer: coarse)').matches ? undefined : 'Space rises · C sinks · Shift is faster'
          }
        >
          {visit.may('editor') && (
            <Button kind="quiet" title="Bring my avatar to the floor below" onClick={land}>
              Land here
            </Button>
          )}
          <Button kind="primary" onClick={toggle}>
            Stop flying
          </Button>
        </ModeBar>
      ) : null,
  };
}
