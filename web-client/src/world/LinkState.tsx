import type { VNode } from 'preact';
import { goTo } from '../access/route';
import { counted } from '../base/text';
import { Waiting } from '../lobby/Page';
import { Button } from '../ui/controls';
import type { Visit } from './visit';

const ENDINGS: Record<number, { title: string; final: boolean }> = {
  401: { title: 'Your link no longer works', final: true },
  403: { title: 'Your invite has been revoked', final: true },
  404: { title: 'This world is gone', final: true },
  409: { title: 'You have continued elsewhere', final: false },
  429: { title: 'The world cannot take you now', final: false },
};

/** The short form, beside the world's name. */
export function LinkBadge({ visit: { connection } }: { visit: Visit }): VNode {
  const { status } = connection.link.value;
  const live =
    connection.people.value > 1 ? `${counted(connection.people.value, 'person', 'people')} here` : 'Only you';
  const text = { live, connecting: 'Connecting', reconnecting: 'Reconnecting', closed: 'Disconnected' }[
    status
  ];
  return (
    <span class="link-badge" data-status={status}>
      {text}
    </span>
  );
}

export function Curtain({ children }: { children: VNode | VNode[] }): VNode {
  return (
    <div class="curtain">
      <div class="sheet stack">{children}</div>
    </div>
  );
}

function Banner({ children }: { children: VNode | VNode[] }): VNode {
  return <div class="sheet banner">{children}</div>;
}

/** Says why the world is not answering, or not all there. */
export function LinkState({ visit }: { visit: Visit }): VNode | null {
  const { connection, scenery } = visit;
  const { status, problem } = connection.link.value;
  if (status === 'closed') {
    const { title, final } = ENDINGS[problem?.status ?? 0] ?? { title: 'Disconnected', final: false };
    return (
      <Curtain>
        <h2>{title}</h2>
        <p role="alert">{problem?.detail}</p>
        <div class="row">
          {!final && (
            <Button kind="primary" onClick={() => connection.rejoin()}>
              Join again
            </Button>
          )}
          <Button onClick={() => goTo()}>All worlds</Button>
        </div>
      </Curtain>
    );
  }
  if (connection.people.value === 0) {
    const trouble = `${problem?.detail} Still trying. A proxy in front of the server must pass WebSockets on.`;
    return (
      <Curtain>
        <Waiting>{`Joining ${visit.client.name}…`}</Waiting>
        <div class="stack" hidden={!problem}>
          <p class="note">{problem && trouble}</p>
          <Button onClick={() => goTo()}>All worlds</Button>
        </div>
      </Curtain>
    );
  }
  if (visit.stage.contextLost.value) {
    return (
      <Banner>
        <p role="alert">The browser has stopped drawing the scene.</p>
        <Button onClick={() => location.reload()}>Reload</Button>
      </Banner>
    );
  }
  if (status === 'reconnecting' || problem) {
    return (
      <Banner>
        <Waiting>Connection lost. Reconnecting; your place is kept.</Waiting>
        <Button onClick={() => connection.session.retryNow()}>Try now</Button>
      </Banner>
    );
  }
  if (scenery.loading.value > 0) {
    return (
      <Banner>
        <Waiting>{`Loading ${counted(scenery.loading.value, 'model')}…`}</Waiting>
      </Banner>
    );
  }
  if (!connection.world.value.paused) return null;
  return (
    <Banner>
      <p role="status">This world is paused: nobody can move.</p>
    </Banner>
  );
}
