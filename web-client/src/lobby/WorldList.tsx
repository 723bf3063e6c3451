import { KeyRound, LogOut, Plus, Trash2 } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { ROLES } from '../access/roles';
import { goTo, worldLink } from '../access/route';
import { type Entry, forgetTokens, loadAccess, savedTokens } from '../access/tokens';
import { asWorldName, counted } from '../base/text';
import type { Footfall } from '../sdk';
import { Alert, Button, Confirm, IconButton } from '../ui/controls';
import { useAction, useLoaded } from '../ui/hooks';
import { Page, Waiting } from './Page';
import { TokenForm } from './TokenForm';
import { UploadWorld } from './UploadWorld';

const REFRESH_MS = 10_000;

function WorldRow({ entry: { world, server }, onDeleted }: { entry: Entry; onDeleted: () => void }): VNode {
  const action = useAction();
  const enter = (event: MouseEvent): void => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    goTo(world.name);
  };
  return (
    <li>
      <a href={worldLink(world.name)} onClick={enter}>
        <span class="monogram" aria-hidden>
          {world.name[0]}
        </span>
        <span class="grow">
          <strong>{world.name}</strong>
          <span class="note">
            {ROLES[world.role].label} ·{' '}
            {world.avatars ? `${counted(world.avatars, 'person', 'people')} inside` : 'nobody inside'}
          </span>
        </span>
      </a>
      {world.role === 'owner' && (
        <Confirm
          question={`Delete “${world.name}” with its models and its log, for good?`}
          answer="Delete world"
          onConfirm={() => action.run(() => server.world(world.name).delete().then(onDeleted))}
        >
          {(ask) => (
            <IconButton icon={Trash2} label={`Delete ${world.name}`} busy={action.busy} onClick={ask} />
          )}
        </Confirm>
      )}
      <Alert>{action.error}</Alert>
    </li>
  );
}

function NewWorld({ admin }: { admin: Footfall }): VNode {
  const [text, setText] = useState('');
  const action = useAction();
  const submit = (event: Event): void => {
    event.preventDefault();
    const name = asWorldName(text);
    action.run(async () => goTo((await admin.createWorld({ name })).name));
  };
  return (
    <form class="stack" onSubmit={submit}>
      <div class="row end">
        <label class="field grow">
          New world
          <input
            required
            maxLength={64}
            placeholder="riverside-library"
            value={text}
            onInput={(event) => setText(event.currentTarget.value)}
          />
        </label>
        <Button type="submit" kind="primary" icon={Plus} busy={action.busy}>
          Create
        </Button>
      </div>
      <Alert>{action.error}</Alert>
    </form>
  );
}

function Footer(): VNode {
  const [adding, setAdding] = useState(false);
  const signOut = (): void => {
    forgetTokens();
    goTo();
  };
  return (
    <footer class="stack">
      {adding && <TokenForm />}
      <div class="row spread">
        <Button kind="quiet" icon={KeyRound} aria-expanded={adding} onClick={() => setAdding(!adding)}>
          Add a link or token
        </Button>
        <Confirm
          question="You will need your links to get in again."
          answer="Forget tokens"
          onConfirm={signOut}
        >
          {(ask) => (
            <Button kind="quiet" icon={LogOut} onClick={ask}>
              Sign out
            </Button>
          )}
        </Confirm>
      </div>
    </footer>
  );
}

export function WorldList(): VNode {
  const { value: access, error, reload } = useLoaded(loadAccess, REFRESH_MS);
  if (!access) {
    return (
      <Page title={error && 'Cannot reach the server'}>
        {error ? <Alert>{error}</Alert> : <Waiting>Looking for your worlds…</Waiting>}
        {error && <Button onClick={reload}>Try again</Button>}
      </Page>
    );
  }
  if (!access.accepted) {
    return (
      <Page title="Welcome">
        <p>
          Paste the invite link that you were sent. If this is your server, use the link that it printed when
          it first started.
        </p>
        <Alert>
          {savedTokens().length > 0 && 'The link that you used is not valid here, or has been revoked.'}
        </Alert>
        <TokenForm />
      </Page>
    );
  }
  return (
    <Page title="Worlds">
      <Alert>{error}</Alert>
      {access.entries.length === 0 && (
        <p class="empty">No worlds yet. Create one, then drop a model into it.</p>
      )}
      <ul class="worlds">
        {access.entries.map((entry) => (
          <WorldRow key={entry.world.id} entry={entry} onDeleted={reload} />
        ))}
      </ul>
      {access.admin && <NewWorld admin={access.admin} />}
      {access.admin && <UploadWorld admin={access.admin} />}
      <Footer />
    </Page>
  );
}
