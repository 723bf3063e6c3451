import { GraduationCap } from 'lucide-preact';
import type { VNode } from 'preact';
import { preference } from '../base/storage';
import { Waiting } from '../lobby/Page';
import { Card } from '../ui/Card';
import { Alert, Button } from '../ui/controls';
import { useLoaded } from '../ui/hooks';
import type { Feature } from '../world/feature';
import type { Visit } from '../world/visit';
import { School } from './school';

const TRAINING = 'Training';

/** Ids of the worlds whose exercises have been pointed out. */
const toldIn = preference<string[]>('training-hint-closed', []);

function Later({ school, part }: { school: School; part: 'Desk' | 'FullScreen' }): VNode | null {
  const { value: screens, error } = useLoaded(() => import('./screens'));
  const View = screens?.[part];
  if (View) return <View school={school} />;
  const state = error ? (
    <Alert>Training did not load. Reload the page. ({error})</Alert>
  ) : (
    <Waiting>Loading…</Waiting>
  );
  return part === 'Desk' ? state : <div class="sheet banner">{state}</div>;
}

/** Whoever was invited to train would not think of looking under More. */
function Hint({ school }: { school: School }): VNode | null {
  const { visit } = school;
  const { id } = visit.connection.world.value;
  const isBusy = visit.panel.value || visit.tool.value;
  if (!school.exercises.value?.length || visit.may('editor') || isBusy || toldIn.value.includes(id))
    return null;
  const close = (): void => {
    toldIn.value = [...toldIn.value.slice(-50), id];
  };
  const open = (): void => {
    close();
    visit.panel.value = TRAINING;
  };
  return (
    <Card title="There are exercises here" onClose={close}>
      <p>Your instructor can start one for you, or you can practise by yourself, under More.</p>
      <Button icon={GraduationCap} onClick={open}>
        Open Training
      </Button>
    </Card>
  );
}

export function training(visit: Visit): Feature {
  const school = new School(visit);
  return {
    panel: {
      title: TRAINING,
      icon: GraduationCap,
      wide: true,
      View: () => <Later school={school} part="Desk" />,
    },
    Cards: () => <Hint school={school} />,
    Layer: () =>
      school.practice.value || school.replaying.value ? <Later school={school} part="FullScreen" /> : null,
  };
}
