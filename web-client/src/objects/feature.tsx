import { type Signal, signal } from '@preact/signals';
import { Boxes, ChevronDown } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Color } from 'three';
import { boxFaces } from '../overlay/polyhedra';
import { Sketch } from '../overlay/sketch';
import type { WorldObject } from '../sdk';
import { Card } from '../ui/Card';
import { Alert, Button } from '../ui/controls';
import type { Feature } from '../world/feature';
import type { Visit } from '../world/visit';
import { COLLIDERS, Inspector } from './Inspector';
import { nameOf, piecesOf, Scouting } from './parts';
import { boxOf, matrixOf } from './transform';

const TITLE = 'Objects';
const MOST_ROWS = 100;
const FEW_ROWS = 8;
const OUTLINE = { colour: new Color('#ffffff'), line: 1, fill: 0.06 };

type Selection = Signal<string | undefined>;

function Row({ visit, object, selected }: { visit: Visit; object: WorldObject; selected: Selection }): VNode {
  const open = selected.value === object.id;
  const map = object.collider === 'learned' ? visit.connection.maps.value.get(object.id) : undefined;
  const toggle = (): void => {
    selected.value = open ? undefined : object.id;
  };
  return (
    <li>
      <button type="button" class="item" aria-expanded={open} onClick={toggle}>
        <span class="grow">
          <strong>{nameOf(object)}</strong>
          <span class="note">
            {COLLIDERS[object.collider].label}
            {map && ` · ${piecesOf(map)}`}
          </span>
        </span>
        {map && <span class={`tag ${map.state}`}>{map.state}</span>}
        <ChevronDown aria-hidden />
      </button>
      <Scouting map={map} />
      {open && <Inspector visit={visit} object={object} />}
    </li>
  );
}

function ObjectList({ visit, selected }: { visit: Visit; selected: Selection }): VNode {
  const [search, setSearch] = useState('');
  const all = [...visit.connection.objects.value.values()];
  if (all.length === 0)
    return (
      <p class="empty">Nothing here yet.{visit.may('editor') && ' Drop a model anywhere on the page.'}</p>
    );
  const found = all.filter((object) => nameOf(object).toLowerCase().includes(search.toLowerCase()));
  return (
    <>
      {(all.length > FEW_ROWS || search) && (
        <input
          type="search"
          aria-label="Find an object"
          placeholder="Find an object"
          value={search}
          onInput={(event) => setSearch(event.currentTarget.value)}
        />
      )}
      <ul class="items">
        {found.slice(0, MOST_ROWS).map((object) => (
          <Row key={object.id} visit={visit} object={object} selected={selected} />
        ))}
      </ul>
      {found.length === 0 && <p class="empty">No object has that in its name.</p>}
      {found.length > MOST_ROWS && (
        <p class="note">And {found.length - MOST_ROWS} more: search to find them.</p>
      )}
    </>
  );
}

function Failures({ visit: { scenery, connection } }: { visit: Visit }): VNode | null {
  const [id, reason] = Object.entries(scenery.failures.value)[0] ?? [];
  const object = id && connection.objects.value.get(id);
  if (!object) return null;
  return (
    <Card title={`Cannot draw ${nameOf(object)}`}>
      <Alert>{reason}</Alert>
      <Button onClick={() => scenery.retryFailed()}>Try again</Button>
    </Card>
  );
}

export function objects(visit: Visit): Feature {
  const selected: Selection = signal(undefined);
  const outline = new Sketch(visit.stage);
  visit.stage.marks.add(outline);
  visit.watch(() => {
    const object = visit.panel.value === TITLE && visit.connection.objects.value.get(selected.value ?? '');
    outline.draw(
      object ? [{ faces: boxFaces(boxOf(object.local_bounds)), matrix: matrixOf(object), ...OUTLINE }] : [],
    );
  });
  return {
    panel: {
      title: TITLE,
      icon: Boxes,
      place: 'dock',
      View: () => <ObjectList visit={visit} selected={selected} />,
    },
    Cards: () => <Failures visit={visit} />,
    frame: () => visit.scenery.frame(),
  };
}
