import { ArrowUpDown, Box, BrickWall, Circle, DoorOpen, type LucideIcon, Package, Pill } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { counted } from '../base/text';
import { withoutEnding } from '../importing/packing';
import { matrixOf } from '../objects/transform';
import { LIFT } from '../scripting/examples';
import type { Asset, ObjectChange, Shape } from '../sdk';
import { Alert } from '../ui/controls';
import { useLoaded } from '../ui/hooks';
import type { Visit } from '../world/visit';
import { boundsOfShape, door, facing } from './presets';
import { thumbnailsOf } from './thumbnails';
import type { Workbench } from './workbench';

interface Primitive {
  name: string;
  icon: LucideIcon;
  hint: string;
  shape: Shape;
  extras?: ObjectChange;
}

const DOOR = door({
  local_bounds: { min: [-0.45, -1, -0.025], max: [0.45, 1, 0.025] },
  scale: [1, 1, 1],
  rotation: [0, 0, 0, 1],
});
const PRIMITIVES: Primitive[] = [
  { name: 'Box', icon: Box, hint: 'A 60 cm cube', shape: { box: [0.6, 0.6, 0.6] } },
  { name: 'Ball', icon: Circle, hint: 'A ball 50 cm across', shape: { sphere: 0.25 } },
  { name: 'Capsule', icon: Pill, hint: 'A capsule 1 m high', shape: { capsule: [0.25, 1] } },
  { name: 'Wall', icon: BrickWall, hint: 'A wall 3 m long', shape: { box: [3, 2.4, 0.2] } },
  {
    name: 'Door',
    icon: DoorOpen,
    hint: 'A hinged door that people push open',
    shape: { box: [0.9, 2, 0.05] },
    extras: { ...DOOR, appearance: { color: '#b07a4a' } },
  },
  {
    name: 'Lift',
    icon: ArrowUpDown,
    hint: 'A platform that goes up and down',
    shape: { box: [2, 0.2, 2] },
    extras: { body: 'kinematic', script: LIFT, appearance: { color: '#5d6a72' } },
  },
];
const REFRESH_MS = 4000;
const FEW_MODELS = 9;
const MOST_MODELS = 30;

function Thumbnail({ visit, asset }: { visit: Visit; asset: Asset }): VNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const [picture, setPicture] = useState<ImageData>();
  useEffect(() => void thumbnailsOf(visit).of(asset).then(setPicture), []);
  useEffect(() => picture && canvas.current?.getContext('2d')?.putImageData(picture, 0, 0), [picture]);
  return picture ? (
    <canvas ref={canvas} width={picture.width} height={picture.height} />
  ) : (
    <Package aria-hidden />
  );
}

/** Things to add: primitives, and every model that has been imported into this world. */
export function Shelf({ bench, onAdd }: { bench: Workbench; onAdd: () => void }): VNode {
  const { visit } = bench;
  const assets = useLoaded(() => visit.client.assets().all(), REFRESH_MS);
  const [search, setSearch] = useState('');
  const titleOf = (asset: Asset): string =>
    [
      ...withoutEnding(asset.name)
        .replace(/[-_]+/g, ' ')
        .replace(/^./, (first) => first.toUpperCase()),
    ]
      .slice(0, 64)
      .join('');
  const found = (assets.value ?? []).filter((asset) =>
    titleOf(asset).toLowerCase().includes(search.toLowerCase()),
  );
  const addPrimitive = ({ name, shape, extras }: Primitive): void => {
    const rotation = facing(name === 'Wall' || name === 'Door' ? visit.rig.yaw : 0);
    const bounds = boundsOfShape(shape).applyMatrix4(
      matrixOf({ position: [0, 0, 0], rotation, scale: [1, 1, 1] }),
    );
    bench.add({ ...extras, name, shape, rotation }, bounds);
    onAdd();
  };
  const addAsset = (asset: Asset): void => {
    bench.addAsset(asset, titleOf(asset));
    onAdd();
  };
  return (
    <div class="stack tight shelves">
      <div class="shelf">
        {PRIMITIVES.map((primitive) => (
          <button
            key={primitive.name}
            type="button"
            aria-label={`Add ${primitive.name}`}
            title={primitive.hint}
            onClick={() => addPrimitive(primitive)}
          >
            <primitive.icon aria-hidden />
            <span>{primitive.name}</span>
          </button>
        ))}
      </div>
      {(assets.value?.length ?? 0) > FEW_MODELS && (
        <input
          type="search"
          aria-label="Find a model"
          placeholder="Find a model"
          value={search}
          onInput={(event) => setSearch(event.currentTarget.value)}
        />
      )}
      <div class="shelf models">
        {found.slice(0, MOST_MODELS).map((asset) => (
          <button
            key={asset.id}
            type="button"
            aria-label={`Add the model ${titleOf(asset)}`}
            title={`${asset.name}, ${counted(asset.triangles, 'triangle')}`}
            onClick={() => addAsset(asset)}
          >
            <Thumbnail visit={visit} asset={asset} />
            <span>{titleOf(asset)}</span>
          </button>
        ))}
      </div>
      {found.length > MOST_MODELS && (
        <p class="note">And {found.length - MOST_MODELS} more: search to find them.</p>
      )}
      {assets.value?.length === 0 && <p class="note">Models that you import appear here, to place again.</p>}
      <Alert>{assets.error}</Alert>
    </div>
  );
}
