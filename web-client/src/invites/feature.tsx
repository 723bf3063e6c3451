import { Check, Copy, Link, UserPlus } from 'lucide-preact';
import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { ROLES } from '../access/roles';
import type { NewInvite, Role, WorldClient } from '../sdk';
import { Alert, Button, Choice, Confirm } from '../ui/controls';
import { useAction, useLoaded } from '../ui/hooks';
import type { Feature } from '../world/feature';
import type { Visit } from '../world/visit';

const ROLE_OPTIONS = Object.entries(ROLES).map(([value, { label }]) => ({ value: value as Role, label }));
const LOOPBACK = /^(localhost|127\.|\[::1\])/;

function NewLink({ url }: { url: string }): VNode {
  const field = useRef<HTMLInputElement>(null);
  const [copied, setCopied] = useState(false);
  const copy = async (): Promise<void> => {
    field.current?.select();
    try {
      await navigator.clipboard.writeText(url);
      setCopied(true);
    } catch {
      // Pages served over plain HTTP have only the older way.
      setCopied(document.execCommand('copy'));
    }
  };
  return (
    <>
      <div class="row end">
        <label class="field grow">
          Invite link
          <input ref={field} readOnly value={url} onFocus={(event) => event.currentTarget.select()} />
        </label>
        <Button icon={copied ? Check : Copy} onClick={copy}>
          {copied ? 'Copied' : 'Copy'}
        </Button>
      </div>
      <p class="note">
        Anyone with this link can come in. It is shown only now.
        {LOOPBACK.test(location.hostname) &&
          ' Its address works on this computer alone: for others, start the server with --listen and an address that they can reach.'}
      </p>
    </>
  );
}

function InvitePanel({ client }: { client: WorldClient }): VNode {
  const [role, setRole] = useState<Role>('visitor');
  const [made, setMade] = useState<NewInvite>();
  const invites = useLoaded(() => client.invites().all());
  const action = useAction();
  const create = async (): Promise<void> => {
    setMade(await client.invite(role));
    invites.reload();
  };
  const revoke = async (id: string): Promise<void> => {
    await client.revokeInvite(id);
    if (made?.id === id) setMade(undefined);
    invites.reload();
  };
  const choose = (chosen: Role): void => {
    setRole(chosen);
    setMade(undefined);
  };
  return (
    <>
      <Choice label="Role" value={role} options={ROLE_OPTIONS} note={ROLES[role].may} onChange={choose} />
      {made ? (
        <NewLink url={made.url} />
      ) : (
        <Button kind="primary" icon={Link} busy={action.busy} onClick={() => action.run(create)}>
          Create link
        </Button>
      )}
      <Alert>{action.error ?? invites.error}</Alert>
      {!!invites.value?.length && <h3>Links in use</h3>}
      <ul class="items">
        {invites.value?.map((invite) => (
          <li key={invite.id} class="row">
            <span class="grow">
              <strong>{ROLES[invite.role].label}</strong>
              <span class="note">
                {new Date(invite.created).toLocaleString([], { dateStyle: 'medium', timeStyle: 'short' })}
              </span>
            </span>
            <Confirm
              question="Everyone who came by this link is disconnected."
              answer="Revoke link"
              onConfirm={() => action.run(() => revoke(invite.id))}
            >
              {(ask) => (
                <Button kind="quiet" onClick={ask}>
                  Revoke
                </Button>
              )}
            </Confirm>
          </li>
        ))}
      </ul>
    </>
  );
}

export function invites({ client }: Visit): Feature {
  return {
    role: 'owner',
    panel: { title: 'Invite', icon: UserPlus, place: 'corner', View: () => <InvitePanel client={client} /> },
  };
}
