import type { VNode } from 'preact';
import { Card } from '../ui/Card';
import { Alert, Button } from '../ui/controls';
import type { Feature } from '../world/feature';
import type { Visit } from '../world/visit';
import { nameOf } from './parts';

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

/** Keeps the drawn objects in step with the world. */
export function objects(visit: Visit): Feature {
  return {
    Cards: () => <Failures visit={visit} />,
    frame: ({ now }) => visit.scenery.frame(now, visit.connection.session.moving),
  };
}
