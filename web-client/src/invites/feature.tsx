import { Check, Copy, Link, UserPlus } from 'lucide-preact';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { ROLES } from '../access/roles';
import { counted, moment } from '../base/text';
import type { Invite, NewInvite, Role, WorldClient } from '../sdk';
import { Alert, Button, Choice, Confirm } from '../ui/controls';
import { useAction, useLoaded } from '../ui/hooks';
import type { Feature } from '../world/feature';
import type { Visit } from '../world/visit';

const ROLE_OPTIONS = Object.entries(ROLES).map(([value, { label }]) => ({ value: value as Role, label }));
const HOUR = 3600;
/** In seconds. */
const LIFETIMES = [
  { value: `${HOUR}`, label: '1 hour' },
  { value: `${24 * HOUR}`, label: '1 day' },
  { value: `${7 * 24 * HOUR}`, label: '1 week' },
  { value: '', label: 'Never' },
];
const REFRESH_MS = 5000;
const LOOPBACK = /^(localhost|127\.|\[::1\])/;

function NewLink({ url }: { url: string }): VNode {
  const field = useRef<HTMLInputElement>(null);
  const [copied, setCopied] = useState(false);
  useLayoutEffect(() => field.current?.focus(), []);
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

function hasExpired({ expires }: Invite): boolean {
  return expires !== null && Date.parse(expires) <= Date.now();
}

function termsOf(invite: Invite, inside: number): string {
  const { label, role, expires } = invite;
  const end = expires ? `${hasExpired(invite) ? 'Expired' : 'Until'} ${moment(expires)}` : 'Never expires';
  return [label && ROLES[role].label, end, inside > 0 && `${counted(inside, 'person', 'people')} inside`]
    .filter(Boolean)
    .join(' · ');
}

function InvitePanel({ client }: { client: WorldClient }): VNode {
  const [role, setRole] = useState<Role>('visitor');
  const [made, setMade] = useState<NewInvite>();
  const [label, setLabel] = useState('');
  const [lifetime, setLifetime] = useState(LIFETIMES[2].value);
  const invites = useLoaded(() => client.invites().all(), REFRESH_MS);
  const people = useLoaded(() => client.people().all(), REFRESH_MS);
  const action = useAction();
  const create = async (): Promise<void> => {
    setMade(
      await client.invite(role, {
        label: label.trim() || undefined,
        expires_in: Number(lifetime) || undefined,
      }),
    );
    setLabel('');
    invites.reload();
  };
  const revoke = async (id: string): Promise<void> => {
    await client.revokeInvite(id);
    if (made?.id === id) setMade(undefined);
    invites.reload();
  };
  const submit = (event: Event): void => {
    event.preventDefault();
    action.run(create);
  };
  return (
    <>
      {made ? (
        <>
          <NewLink url={made.url} />
          <Button icon={Link} onClick={() => setMade(undefined)}>
            Make another link
          </Button>
        </>
      ) : (
        <form class="stack" onSubmit={submit}>
          <Choice
            label="Role"
            value={role}
            options={ROLE_OPTIONS}
            note={ROLES[role].may}
            onChange={setRole}
          />
          <Choice label="Expires after" value={lifetime} options={LIFETIMES} onChange={setLifetime} />
          <div class="row end">
            <label class="field grow">
              Who it is for
              <input
                maxLength={64}
                placeholder="Optional"
                value={label}
                onInput={(event) => setLabel(event.currentTarget.value)}
              />
            </label>
            <Button type="submit" kind="primary" icon={Link} busy={action.busy}>
              Create link
            </Button>
          </div>
        </form>
      )}
      <Alert>{action.error ?? invites.error}</Alert>
      {!!invites.value?.length && <h3>Links</h3>}
      <ul class="items">
        {invites.value?.map((invite) => (
          <li key={invite.id} class="row">
            <span class="grow">
              <strong>
                {invite.label || `${ROLES[invite.role].label} link of ${moment(invite.created)}`}
              </strong>
              <span class="note">
                {termsOf(invite, people.value?.filter((person) => person.invite === invite.id).length ?? 0)}
              </span>
            </span>
            <Confirm
              question="Everyone who came by this link is disconnected."
              answer="Revoke link"
              onConfirm={() => action.run(() => revoke(invite.id))}
            >
              {(ask) => (
                <Button kind="quiet" onClick={ask}>
                  {hasExpired(invite) ? 'Remove' : 'Revoke'}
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
