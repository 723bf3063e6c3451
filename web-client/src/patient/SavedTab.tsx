import { Bookmark, Trash2 } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { same } from '../editing/merge';
import type { SavedPose } from '../sdk';
import { Alert, Button, Confirm, IconButton } from '../ui/controls';
import { useAction } from '../ui/hooks';
import type { TabProps } from './examination';

export function SavedTab({ poser, saved, object, shape }: TabProps): VNode {
  const [name, setName] = useState('');
  const action = useAction();
  const known = new Set(shape.rig.bones.map((bone) => bone.name));
  // Another patient's pose serves too, if it turns only bones that this one has.
  const fits = ({ pose, asset }: SavedPose): boolean => {
    const turned = Object.keys(pose);
    return (turned.length > 0 || asset === object.asset) && turned.every((bone) => known.has(bone));
  };
  const poses = saved.items.value.filter(fits);
  const save = (event: Event): void => {
    event.preventDefault();
    action.run(async () => {
      await saved.api.add({
        name: name.trim() || `Pose ${poses.length + 1}`,
        pose: poser.poseOf(object),
        asset: object.asset,
      });
      setName('');
    });
  };
  return (
    <>
      <form class="row" onSubmit={save}>
        <input
          class="grow"
          aria-label="Name of the pose"
          placeholder="Name this pose"
          maxLength={64}
          value={name}
          onInput={(event) => setName(event.currentTarget.value)}
        />
        <Button type="submit" icon={Bookmark} busy={action.busy}>
          Save
        </Button>
      </form>
      <Alert>{action.error ?? saved.error.value}</Alert>
      {poses.length === 0 && <p class="note">Saved poses are kept with the world, for every editor.</p>}
      <ul class="items saved-poses" aria-label="Saved poses">
        {poses.map((each) => (
          <li key={each.id} class="row">
            <button
              type="button"
              class="item grow"
              aria-current={same(each.pose, object.pose)}
              onClick={() => poser.set(object, each.pose, `pose as ${each.name}`)}
            >
              <bdi>{each.name}</bdi>
            </button>
            <Confirm
              question={`Delete “${each.name}”?`}
              answer="Delete"
              onConfirm={() => action.run(() => saved.api.delete(each.id))}
            >
              {(ask) => <IconButton icon={Trash2} label={`Delete ${each.name}`} onClick={ask} />}
            </Confirm>
          </li>
        ))}
      </ul>
    </>
  );
}
