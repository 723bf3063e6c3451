import { ArrowLeft } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { ROLES } from '../access/roles';
import { goTo } from '../access/route';
import { type Entry, findEntry } from '../access/tokens';
import { forBrowser } from '../base/storage';
import { counted } from '../base/text';
import { probeGraphics } from '../scene/stage';
import { Alert, Button } from '../ui/controls';
import { useLoaded } from '../ui/hooks';
import { type Arrival, takeBookmark } from '../world/arrival';
import { WorldScreen } from '../world/WorldScreen';
import { Page, Waiting } from './Page';
import { TokenForm } from './TokenForm';

function BackToList(): VNode {
  return (
    <footer>
      <Button kind="quiet" icon={ArrowLeft} onClick={() => goTo()}>
        All worlds
      </Button>
    </footer>
  );
}

function JoinForm({ entry: { world }, onJoin }: { entry: Entry; onJoin: (arrival: Arrival) => void }): VNode {
  const [name, setName] = useState(forBrowser.read<string>('name') ?? '');
  const field = useRef<HTMLInputElement>(null);
  useEffect(() => field.current?.focus(), []);
  const submit = (event: Event): void => {
    event.preventDefault();
    forBrowser.write('name', name.trim());
    onJoin({ name: name.trim() });
  };
  const company =
    world.avatars > 0
      ? `${counted(world.avatars, 'person is', 'people are')} inside.`
      : 'Nobody else is inside.';
  return (
    <Page title={`Join ${world.name}`}>
      <p>
        {company} You come in as {world.role === 'visitor' ? 'a' : 'an'}{' '}
        {ROLES[world.role].label.toLowerCase()}.
      </p>
      <form class="row end" onSubmit={submit}>
        <label class="field grow">
          Your name
          <input
            ref={field}
            required
            pattern=".*\S.*"
            maxLength={64}
            autocomplete="nickname"
            value={name}
            onInput={(event) => setName(event.currentTarget.value)}
          />
        </label>
        <Button type="submit" kind="primary">
          Join
        </Button>
      </form>
      <BackToList />
    </Page>
  );
}

/** Everything between a world's link and standing in it. */
export function Entrance({ world }: { world: string }): VNode {
  const [graphics] = useState(probeGraphics);
  const [arrival, setArrival] = useState(() => takeBookmark(world));
  const { value: entry, loading, error, reload } = useLoaded(() => findEntry(world));
  if (graphics === 'none') {
    return (
      <Page title="This browser cannot draw 3D">
        <p>
          Footfall needs WebGL 2. Turn on graphics acceleration in the browser’s settings and reload, or use a
          current Chrome, Edge, Firefox or Safari.
        </p>
        <BackToList />
      </Page>
    );
  }
  if (loading) {
    return (
      <Page>
        <Waiting>{`Opening ${world}…`}</Waiting>
      </Page>
    );
  }
  if (error) {
    return (
      <Page title="Cannot reach the server">
        <Alert>{error}</Alert>
        <Button onClick={reload}>Try again</Button>
      </Page>
    );
  }
  if (!entry) {
    return (
      <Page title={`You need an invite to ${world}`}>
        <p>
          None of your links opens it: the invite may have expired or been revoked, or the world deleted. Ask
          its owner for a new link.
        </p>
        <TokenForm world={world} />
        <BackToList />
      </Page>
    );
  }
  if (!arrival) return <JoinForm entry={entry} onJoin={setArrival} />;
  return <WorldScreen entry={entry} arrival={arrival} graphics={graphics} />;
}
