import { Download, FlipHorizontal2, Rotate3d, Trash2 } from 'lucide-preact';
import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import { Vector3 } from 'three';
import { saveFile } from '../base/save-file';
import { metres } from '../base/text';
import type { Collider, ObjectChange, WorldObject } from '../sdk';
import { Alert, Button, Confirm } from '../ui/controls';
import { DraftInput, VectorField } from '../ui/fields';
import { useAction } from '../ui/hooks';
import type { Visit } from '../world/visit';
import { degreesOf, mirrored, rotationOf, turnedUpright } from './edits';
import { GoInside, nameOf } from './parts';
import { worldBounds } from './transform';

export const COLLIDERS: Record<Collider, { label: string; note: string }> = {
  learned: { label: 'Learned', note: 'Starts as one box, and is refined where people meet invisible walls.' },
  box: { label: 'Box', note: 'Its bounding box, never refined.' },
  exact: { label: 'Exact', note: 'Every triangle.' },
  none: { label: 'None', note: 'People walk through it.' },
  opening: {
    label: 'Opening',
    note: 'Its bounding box is cut out of the objects that it overlaps, like a door in a wall.',
  },
};

type Edit = (change: (latest: WorldObject) => ObjectChange) => Promise<void>;

function Fields({ object, edit }: { object: WorldObject; edit: Edit }): VNode {
  return (
    <>
      <div class="field">
        Name
        <DraftInput label="Name" value={object.name ?? ''} onCommit={(name) => edit(() => ({ name }))} />
      </div>
      <VectorField
        label="Position"
        unit="metres"
        value={object.position}
        onCommit={(change) => edit((latest) => ({ position: change(latest.position) }))}
      />
      <VectorField
        label="Rotation"
        unit="degrees"
        value={degreesOf(object.rotation)}
        onCommit={(change) =>
          edit((latest) => ({ rotation: rotationOf(change(degreesOf(latest.rotation))) }))
        }
      />
      <VectorField
        label="Scale"
        value={object.scale}
        onCommit={(change) => edit((latest) => ({ scale: change(latest.scale) }))}
      />
      <label class="field">
        Collider
        <select
          value={object.collider}
          onChange={({ currentTarget: { value } }) => edit(() => ({ collider: value as Collider }))}
        >
          {Object.entries(COLLIDERS).map(([value, { label }]) => (
            <option key={value} value={value}>
              {label}
            </option>
          ))}
        </select>
        <span class="note">{COLLIDERS[object.collider].note}</span>
      </label>
    </>
  );
}

/** Edits run one after another, each from the last one's answer, so quick typing never conflicts with itself. */
function useEdit(
  visit: Visit,
  object: WorldObject,
  run: (work: () => Promise<unknown>) => Promise<void>,
): Edit {
  const newest = useRef(object);
  const queue = useRef(Promise.resolve());
  if (object.version >= newest.current.version) newest.current = object;
  return (change) => {
    const send = async (): Promise<void> => {
      newest.current = await visit.client.updateObject(
        object.id,
        change(newest.current),
        newest.current.version,
      );
    };
    queue.current = queue.current.then(() => run(send));
    return queue.current;
  };
}

export function Inspector({ visit, object }: { visit: Visit; object: WorldObject }): VNode {
  const { client } = visit;
  const action = useAction();
  const edit = useEdit(visit, object, action.run);
  const editor = visit.may('editor');
  const size = worldBounds(object).getSize(new Vector3());
  const exportMap = async (): Promise<void> => {
    saveFile(
      `${nameOf(object)}-collision.glb`,
      new Blob([await client.mapGlb(object.id)], { type: 'model/gltf-binary' }),
    );
  };
  return (
    <div class="stack inspector">
      <p class="note">
        {metres(size.x)} × {metres(size.z)} m, {metres(size.y)} m high
      </p>
      <fieldset class="stack" disabled={!editor}>
        <Fields object={object} edit={edit} />
      </fieldset>
      <Alert>{action.error}</Alert>
      <div class="row">
        <GoInside visit={visit} object={object} />
        {editor && (
          <>
            <Button icon={Rotate3d} title="For a model made with Z up" onClick={() => edit(turnedUpright)}>
              Turn upright
            </Button>
            <Button icon={FlipHorizontal2} onClick={() => edit(mirrored)}>
              Mirror
            </Button>
          </>
        )}
        {object.asset && object.collider === 'learned' && (
          <Button
            icon={Download}
            title="The collision map as a GLB, for a game engine"
            onClick={() => action.run(exportMap)}
          >
            Export map
          </Button>
        )}
        {editor && (
          <Confirm
            question={`Delete “${nameOf(object)}” for everyone?`}
            answer="Delete object"
            onConfirm={() => action.run(() => client.deleteObject(object.id))}
          >
            {(ask) => (
              <Button icon={Trash2} onClick={ask}>
                Delete
              </Button>
            )}
          </Confirm>
        )}
      </div>
    </div>
  );
}
