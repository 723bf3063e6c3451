import { ArrowDownToLine, Download, FlipHorizontal2, Rotate3d } from 'lucide-preact';
import type { VNode } from 'preact';
import { Ray, Vector3 } from 'three';
import { saveFile } from '../../base/save-file';
import { GoInside, nameOf, piecesOf, Scouting } from '../../objects/parts';
import { boxOf, worldBounds } from '../../objects/transform';
import type { ObjectChange, Vec3, WorldObject } from '../../sdk';
import { Button } from '../../ui/controls';
import { degreesOf, mirrored, rotationOf, standingStill, turnedUpright } from '../poses';
import { type Subject, VectorField } from './fields';

const DEEPEST_DROP = 500;

const modelSize = ({ local_bounds }: WorldObject): Vec3 =>
  boxOf(local_bounds).getSize(new Vector3()).toArray();
const sizeOf = (object: WorldObject): Vec3 =>
  modelSize(object).map((length, axis) => length * Math.abs(object.scale[axis])) as Vec3;

function resized(size: Vec3, seen: WorldObject): ObjectChange {
  const scale = modelSize(seen).map((length, axis) => {
    if (length > 0 && size[axis] <= 0) throw new Error('A size must be greater than 0.');
    return length > 0 ? (Math.sign(seen.scale[axis]) * size[axis]) / length : seen.scale[axis];
  });
  return standingStill(seen, { scale: scale as Vec3 });
}

function setDown({ bench: { visit, editor }, object }: Subject): void {
  const bounds = worldBounds(object);
  const ray = new Ray(bounds.getCenter(new Vector3()), new Vector3(0, -1, 0));
  const hit = visit.scenery.firstHit(ray, DEEPEST_DROP, (view) => view.object.id !== object.id);
  if (!hit && !visit.scenery.hasGround) return void editor.fail('There is nothing under it.');
  const [x, y, z] = object.position;
  const floor = hit ? ray.origin.y - hit.distance : 0;
  editor.update(object, { position: [x, Number((y + floor - bounds.min.y).toFixed(4)), z] }, 'set down');
}

export function PlaceTab(subject: Subject): VNode {
  const { bench, object } = subject;
  const { visit, editor } = bench;
  const map = object.collider === 'learned' ? visit.connection.maps.value.get(object.id) : undefined;
  const exportMap = (): unknown =>
    visit.client.mapGlb(object.id).then(
      (glb) => saveFile(`${nameOf(object)}-collision.glb`, new Blob([glb], { type: 'model/gltf-binary' })),
      (error) => editor.fail(error),
    );
  return (
    <>
      <fieldset class="stack" disabled={!visit.may('editor')}>
        <VectorField
          {...subject}
          label="Position"
          unit="metres"
          read={({ position }) => position}
          write={(position) => ({ position })}
        />
        <VectorField
          {...subject}
          whole
          label="Rotation"
          unit="degrees"
          read={({ rotation }) => degreesOf(rotation)}
          write={(degrees) => ({ rotation: rotationOf(degrees) })}
        />
        <VectorField {...subject} label="Size" unit="metres" read={sizeOf} write={resized} />
        {object.asset && (
          <VectorField
            {...subject}
            label="Scale"
            read={({ scale }) => scale}
            write={(scale) => ({ scale })}
          />
        )}
      </fieldset>
      <div class="row">
        {visit.may('editor') && (
          <Button
            icon={ArrowDownToLine}
            title="Stand it on whatever is under it"
            onClick={() => setDown(subject)}
          >
            Set down
          </Button>
        )}
        {visit.may('editor') && object.asset && (
          <>
            <Button
              icon={Rotate3d}
              title="For a model made with Z up"
              onClick={() => editor.update(object, turnedUpright(object), 'turn upright')}
            >
              Turn upright
            </Button>
            <Button icon={FlipHorizontal2} onClick={() => editor.update(object, mirrored(object), 'mirror')}>
              Mirror
            </Button>
          </>
        )}
        {object.asset && <GoInside visit={visit} object={object} />}
        {object.asset && object.collider === 'learned' && (
          <Button icon={Download} title="The collision map as a GLB, for a game engine" onClick={exportMap}>
            Export map
          </Button>
        )}
      </div>
      {map && (
        <p class="note">
          Its collision map has {piecesOf(map)}, and is {map.state}.
        </p>
      )}
      <Scouting map={map} />
    </>
  );
}
