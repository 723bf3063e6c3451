import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { Entry } from '../access/tokens';
import { Waiting } from '../lobby/Page';
import type { Graphics } from '../scene/stage';
import { loadPhysics, type Simulator } from '../sdk';
import { useLoaded } from '../ui/hooks';
import type { Arrival } from './arrival';
import { FEATURES } from './features';
import { Hud } from './Hud';
import { Curtain } from './LinkState';
import { Visit } from './visit';

declare global {
  interface Window {
    /** The present visit, for the browser's console and for tests. */
    footfall?: Visit;
  }
}

/** Without it the avatar follows the server, which feels slower but works. */
function physicsIfPossible(): Promise<Simulator | undefined> {
  return loadPhysics(new URL('footfall.wasm', location.href)).catch((error) => {
    console.warn('Movement is not predicted, because footfall.wasm did not load:', error);
    return undefined;
  });
}

export function WorldScreen(props: { entry: Entry; arrival: Arrival; graphics: Graphics }): VNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const [visit, setVisit] = useState<Visit>();
  const physics = useLoaded(physicsIfPossible);
  useEffect(() => {
    if (physics.loading || !canvas.current) return undefined;
    const started = new Visit({
      ...props,
      canvas: canvas.current,
      physics: physics.value,
      features: FEATURES,
    });
    window.footfall = started;
    setVisit(started);
    return () => {
      window.footfall = undefined;
      started.leave();
    };
  }, [physics.loading]);

  return (
    <main class="world" data-tool={visit?.tool.value}>
      <div class="scene">
        <canvas
          ref={canvas}
          tabIndex={0}
          aria-label="The world. Walk with W, A, S and D or the arrow keys."
        />
      </div>
      {visit ? (
        <Hud visit={visit} />
      ) : (
        <Curtain>
          <Waiting>{`Joining ${props.entry.world.name}…`}</Waiting>
        </Curtain>
      )}
    </main>
  );
}
