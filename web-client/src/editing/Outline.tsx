import { Box, Circle, type LucideIcon, Package, Pill, TriangleAlert } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { nameOf, Scouting } from '../objects/parts';
import type { WorldObject } from '../sdk';
import type { Holds } from './holds';
import { Inspector } from './inspector/Inspector';
import type { Workbench } from './workbench';

const MOST_ROWS = 100;
const FEW_ROWS = 8;

interface Props {
  bench: Workbench;
  holds: Holds;
}

function iconOf({ shape }: WorldObject): LucideIcon {
  if (!shape) return Package;
  if ('box' in shape) return Box;
  return 'sphere' in shape ? Circle : Pill;
}

function traitOf({ joint, script, body, collider }: WorldObject): string {
  if (script) return 'Script';
  if (joint) return joint.type === 'hinge' ? 'Hinge' : 'Slider';
  if (body === 'dynamic') return 'Loose';
  return collider === 'opening' ? 'Opening' : '';
}

function Row({ bench, holds, object, tabbable }: Props & { object: WorldObject; tabbable: boolean }): VNode {
  const row = useRef<HTMLButtonElement>(null);
  const current = bench.selected.value?.id === object.id;
  const map =
    object.asset && object.collider === 'learned'
      ? bench.visit.connection.maps.value.get(object.id)
      : undefined;
  const holder = holds.holders.value.get(object.id);
  const trouble = object.script_error ?? object.body_error;
  const Icon = iconOf(object);
  useEffect(() => void (current && row.current?.scrollIntoView({ block: 'nearest' })), [current]);
  return (
    <li>
      <button
        ref={row}
        type="button"
        class="item"
        aria-current={current}
        tabIndex={tabbable ? 0 : -1}
        onClick={() => bench.select(object)}
      >
        <Icon aria-hidden />
        <bdi class="grow">{nameOf(object)}</bdi>
        {trouble && <TriangleAlert class="trouble" aria-label={trouble} />}
        {holder !== undefined ? (
          <bdi class="tag held">{holder}</bdi>
        ) : (
          <span class="note">{traitOf(object)}</span>
        )}
        {map && map.state !== 'settled' && <span class="tag">{map.state}</span>}
      </button>
      {!bench.selected.value && <Scouting map={map} />}
    </li>
  );
}

/** The list is one stop for Tab, and the arrows go through it. */
function walkRows(event: KeyboardEvent): void {
  const rows = [...(event.currentTarget as HTMLElement).querySelectorAll('button')];
  const at = rows.indexOf(event.target as HTMLButtonElement);
  const to = { ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: rows.length - 1 }[event.key];
  if (to === undefined) return;
  event.preventDefault();
  event.stopPropagation();
  rows[to]?.focus();
}

function Outline({ bench, holds }: Props): VNode {
  const { visit } = bench;
  const [search, setSearch] = useState('');
  const all = [...visit.connection.objects.value.values()];
  if (all.length === 0)
    return (
      <p class="empty">
        Nothing here yet.{visit.may('editor') && ' Drop a model on the page, or press Build.'}
      </p>
    );
  const found = all.filter((object) => nameOf(object).toLowerCase().includes(search.toLowerCase()));
  const current = found.find(({ id }) => id === bench.selected.value?.id);
  const rows = found.slice(0, MOST_ROWS);
  if (current && !rows.includes(current)) rows.push(current);
  return (
    <div class="stack tight outline">
      {((all.length > FEW_ROWS && !bench.selected.value) || search) && (
        <input
          type="search"
          aria-label="Find an object"
          placeholder="Find an object"
          value={search}
          onInput={(event) => setSearch(event.currentTarget.value)}
        />
      )}
      <ul aria-label="Outline" onKeyDown={walkRows}>
        {rows.map((object) => (
          <Row key={object.id} {...{ bench, holds, object }} tabbable={object === (current ?? rows[0])} />
        ))}
      </ul>
      {found.length === 0 && <p class="empty">No object has that in its name.</p>}
      {found.length > rows.length && !current && (
        <p class="note">And {(found.length - rows.length).toLocaleString('en')} more: search to find them.</p>
      )}
    </div>
  );
}

export function ObjectsPanel({ bench, holds }: Props): VNode {
  const selected = bench.selected.value;
  return (
    <>
      <Outline bench={bench} holds={holds} />
      {selected && (
        <Inspector key={selected.id} bench={bench} holder={holds.holders.value.get(selected.id)} />
      )}
    </>
  );
}
