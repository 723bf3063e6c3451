import { LocateFixed, UserPlus, Users, UserX } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Vector3 } from 'three';
import { ROLES } from '../access/roles';
import { counted } from '../base/text';
import { Waiting } from '../lobby/Page';
import type { Person } from '../sdk';
import { Alert, Button, IconButton, Question } from '../ui/controls';
import { useAction, useLoaded } from '../ui/hooks';
import type { Feature } from '../world/feature';
import type { Visit } from '../world/visit';
import { Monogram } from './Monogram';

export const PEOPLE = 'People';
const REFRESH_MS = 2000;
const MOST_ROWS = 100;
const FEW_ROWS = 10;

interface RowProps {
  visit: Visit;
  person: Person;
  /** How many others came by the same link. */
  companions: number;
  onRemoved: () => void;
}

function Row({ visit: { client, connection, rig }, person, companions, onRemoved }: RowProps): VNode {
  const [asking, setAsking] = useState(false);
  const action = useAction();
  const { session } = connection;
  const you = person.id === session.welcome?.avatar;
  const show = (): void => {
    const feet = session.avatars.get(person.id)?.drawn.position ?? person.position;
    rig.inspect(new Vector3(feet[0], feet[1] + 1.3, feet[2]), 0.5);
  };
  const remove = (revoke: boolean): void => {
    setAsking(false);
    action.run(() => client.kick(person.id, { revoke }).then(onRemoved));
  };
  const alsoOut = companions > 0 ? `, which also puts out ${counted(companions, 'other')}` : '';
  return (
    <li class="row person">
      <Monogram name={person.name} />
      <span class="grow">
        <strong>
          <bdi>{person.name}</bdi>
        </strong>
        <span class="note">
          {ROLES[person.role].label}
          {you && ' · you'}
          {session.presenter?.who === person.id && ' · presenting'}
        </span>
      </span>
      {!you && <IconButton icon={LocateFixed} label={`Show ${person.name}`} onClick={show} />}
      {!you && connection.world.value.role === 'owner' && (
        <IconButton icon={UserX} label={`Remove ${person.name}`} onClick={() => setAsking(!asking)} />
      )}
      {asking && (
        <Question
          question={`They can come back by their link${person.invite ? `, unless you revoke it${alsoOut}` : ''}.`}
          onCancel={() => setAsking(false)}
        >
          <Button kind="danger" onClick={() => remove(false)}>
            Remove
          </Button>
          {person.invite && (
            <Button kind="danger" onClick={() => remove(true)}>
              Also revoke
            </Button>
          )}
        </Question>
      )}
      <Alert>{action.error}</Alert>
    </li>
  );
}

function Roster({ visit }: { visit: Visit }): VNode {
  const [search, setSearch] = useState('');
  const { value: everyone, error, reload } = useLoaded(() => visit.client.people().all(), REFRESH_MS);
  if (!everyone) return error ? <Alert>{error}</Alert> : <Waiting>Asking who is here…</Waiting>;
  const you = visit.connection.session.welcome?.avatar;
  const found = everyone
    .filter(({ name }) => name.toLowerCase().includes(search.toLowerCase()))
    .sort((a, b) => Number(b.id === you) - Number(a.id === you) || a.name.localeCompare(b.name));
  return (
    <>
      <Alert>{error}</Alert>
      {(everyone.length > FEW_ROWS || search) && (
        <input
          type="search"
          aria-label="Find someone"
          placeholder="Find someone"
          value={search}
          onInput={(event) => setSearch(event.currentTarget.value)}
        />
      )}
      <ul class="items">
        {found.slice(0, MOST_ROWS).map((person) => (
          <Row
            key={person.id}
            visit={visit}
            person={person}
            companions={everyone.filter(({ invite }) => invite === person.invite).length - 1}
            onRemoved={reload}
          />
        ))}
      </ul>
      {found.length === 0 && <p class="empty">Nobody here has that in their name.</p>}
      {found.length > MOST_ROWS && (
        <p class="note">And {found.length - MOST_ROWS} more: search to find them.</p>
      )}
      {visit.may('owner') && (
        <Button icon={UserPlus} onClick={() => visit.togglePanel('Invite')}>
          Invite people
        </Button>
      )}
    </>
  );
}

/** Who is here. The count beside the world's name opens it. */
export function people(visit: Visit): Feature {
  return { panel: { title: PEOPLE, icon: Users, place: 'own', View: () => <Roster visit={visit} /> } };
}
