import { FileUp, Trash2 } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { type Clip, Walks } from '../sdk';
import { Alert, Button, Confirm, IconButton } from '../ui/controls';
import { useAction, useLoaded } from '../ui/hooks';
import type { Visit } from '../world/visit';
import { latestUpload, uploadWalk } from './upload-walk';

const REFRESH_MS = 5000;

/** The walk that pedestrians and avatars share. */
export function WalkList({ visit }: { visit: Visit }): VNode {
  const walks = new Walks(visit.client);
  const { value: clips = [], error, reload } = useLoaded(() => walks.list().all(), REFRESH_MS);
  const upload = latestUpload(visit).value;
  const section = useRef<HTMLElement>(null);
  const picker = useRef<HTMLInputElement>(null);
  const action = useAction();
  useEffect(() => {
    if (upload) section.current?.scrollIntoView({ block: 'nearest' });
    if (upload && !upload.busy) reload();
    return () => {
      if (!section.current) latestUpload(visit).value = undefined;
    };
  }, [upload]);
  const active = clips.find((clip) => clip.active);
  const change = (work: () => Promise<unknown>): Promise<void> => action.run(() => work().then(reload));
  const row = (clip: Clip | undefined): VNode => (
    <li key={clip?.id} class="row">
      <button
        type="button"
        class="item grow"
        aria-current={clip === active}
        onClick={() =>
          clip !== active && change(() => walks.setActive((clip ?? (active as Clip)).id, !!clip))
        }
      >
        <span class="grow">
          <strong>{clip?.name ?? 'Built-in walk'}</strong>
          {clip?.walk && (
            <span class="note">
              A stride of {clip.walk.stride.toFixed(2)} m at {clip.walk.speed.toFixed(2)} m/s
            </span>
          )}
        </span>
      </button>
      {clip && (
        <Confirm
          question={`Delete “${clip.name}”?`}
          answer="Delete"
          onConfirm={() => change(() => walks.delete(clip.id))}
        >
          {(ask) => <IconButton icon={Trash2} label={`Delete ${clip.name}`} onClick={ask} />}
        </Confirm>
      )}
    </li>
  );
  const take = (input: HTMLInputElement): void => {
    if (input.files?.[0]) uploadWalk(visit, input.files[0]);
    input.value = '';
  };
  return (
    <section ref={section} class="stack tight walks" aria-label="How people walk">
      <div class="row">
        <h3 class="grow">How people walk</h3>
        <Button
          icon={FileUp}
          busy={upload?.busy}
          title="A motion capture of a few strides"
          onClick={() => picker.current?.click()}
        >
          BVH
        </Button>
      </div>
      <input
        ref={picker}
        type="file"
        accept=".bvh"
        aria-label="BVH file"
        hidden
        onChange={(event) => take(event.currentTarget)}
      />
      <Alert>{upload?.error ?? action.error ?? error}</Alert>
      <ul class="items">{[undefined, ...clips.filter((clip) => clip.walk)].map(row)}</ul>
    </section>
  );
}
