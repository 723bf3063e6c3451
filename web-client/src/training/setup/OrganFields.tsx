import { Plus } from 'lucide-preact';
import type { VNode } from 'preact';
import { Vector3 } from 'three';
import type { WorldObject } from '../../sdk';
import { Alert, Button } from '../../ui/controls';
import { useAction } from '../../ui/hooks';
import type { Visit } from '../../world/visit';
import { Select } from '../parts';
import type { Change } from './Setup';

const HALF_SIZE = new Vector3(0.11, 0.04, 0.075);
const TABLE = { height: 0.9, side: 0.4, ahead: 1.2 };

export function organsOf(visit: Visit): WorldObject[] {
  return [...visit.connection.objects.value.values()].filter(({ body }) => body === 'soft');
}

/** A plain oval, pinned to a stand in front of the instructor. */
async function addOrgan({ client, pilot, rig }: Visit): Promise<WorldObject> {
  const floor = new Vector3(-Math.sin(rig.yaw), 0, -Math.cos(rig.yaw))
    .multiplyScalar(TABLE.ahead)
    .add(pilot.position);
  const above = (height: number): Vector3 => floor.clone().setY(floor.y + height);
  const centre = above(TABLE.height + HALF_SIZE.y);
  const [organ] = await client.addObjects([
    {
      name: 'Practice organ',
      shape: { sphere: 1 },
      scale: HALF_SIZE.toArray(),
      position: centre.toArray(),
      body: 'soft',
      material: { young: 5000, poisson: 0.45, density: 1000 },
      pinned: {
        min: centre.clone().addScaledVector(HALF_SIZE, -1.2).toArray(),
        max: centre
          .clone()
          .addScaledVector(HALF_SIZE, 1.2)
          .setY(centre.y - HALF_SIZE.y / 2)
          .toArray(),
      },
    },
    {
      name: 'Organ stand',
      shape: { box: [TABLE.side, TABLE.height, TABLE.side] },
      position: above(TABLE.height / 2).toArray(),
    },
  ]);
  return organ;
}

export function OrganFields(props: { visit: Visit; object: string | undefined; onChange: Change }): VNode {
  const { visit, object, onChange } = props;
  const action = useAction();
  const options = organsOf(visit).map(({ id, name }) => ({ value: id, label: name || 'Unnamed organ' }));
  if (object)
    return (
      <Select label="Organ" value={object} options={options} onChange={(id) => onChange({ object: id })} />
    );
  return (
    <>
      <p class="note">
        This world has no soft object to hide a lump in. Import your own, or add a plain one.
      </p>
      <Button icon={Plus} busy={action.busy} onClick={() => action.run(() => addOrgan(visit))}>
        Add a practice organ
      </Button>
      <Alert>{action.error}</Alert>
    </>
  );
}
