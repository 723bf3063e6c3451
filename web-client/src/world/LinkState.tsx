import type { VNode } from 'preact';
import { goTo } from '../access/route';
import { counted } from '../base/text';
import { Waiting } from '../lobby/Page';
import { PEOPLE } from '../people/feature';
import type { Problem } from '../sdk';
import { Button } from '../ui/controls';
import type { Visit } from './visit';

interface Ending {
  title: string;
  /** Whether joining again would be refused. */
  final: boolean;
  advice?: string;
}

const ASK_AGAIN = 'Ask the owner of this world for a new link.';
/** The server puts people out with one status, and tells the causes apart in words. */
const PUT_OUT: [RegExp, Ending][] = [
  [/revoked/i, { title: 'Your invite has been revoked', final: true, advice: ASK_AGAIN }],
  [/expired/i, { title: 'Your invite has expired', final: true, advice: ASK_AGAIN }],
  [
    /removed/i,
    { title: 'You have been removed', final: false, advice: 'An owner put you out. Your link still works.' },
  ],
];

const ENDINGS: Record<number, Ending> = {
  401: { title: 'Your link no longer works', final: true },
  404: { title: 'This world is gone', final: true },
  409: { title: 'You have continued elsewhere', final: false },
  429: { title: 'The world cannot take you now', final: false },
};

function endingOf(problem: Problem | undefined): Ending {
  const causes = problem?.status === 403 ? PUT_OUT.filter(([word]) => word.test(problem.detail)) : [];
  if (causes.length > 0 && causes.length < PUT_OUT.length) return causes[0][1];
  return ENDINGS[problem?.status ?? 0] ?? { title: 'Disconnected', final: false };
}

/** The short form, beside the world's name. It opens the list of people. */
export function LinkBadge({ visit }: { visit: Visit }): VNode {
  const { connection } = visit;
  const { status } = connection.link.value;
  const live =
    connection.people.value > 1 ? `${counted(connection.people.value, 'person', 'people')} here` : 'Only you';
  const text = { live, connecting: 'Connecting', reconnecting: 'Reconnecting', closed: 'Disconnected' }[
    status
  ];
  return (
    <button
      type="button"
      class="button quiet link-badge"
      title="See who is here"
      data-status={status}
      aria-expanded={visit.panel.value === PEOPLE}
      onClick={() => visit.togglePanel(PEOPLE)}
    >
      {text}
    </button>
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
    const { title, final, advice } = endingOf(problem);
    return (
      <Curtain>
        <h2>{title}</h2>
        <p role="alert">{advice ?? problem?.detail}</p>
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
  // Editors are told beside the buttons that resume it.
  if (!connection.world.value.paused || visit.may('editor')) return null;
  return (
    <Banner>
      <p role="status">This world is paused: nobody can move.</p>
    </Banner>
  );
}
