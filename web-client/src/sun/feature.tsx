import { signal } from '@preact/signals';
import { Sun } from 'lucide-preact';
import { USUAL_HOUR } from '../scene/daylight';
import { Card } from '../ui/Card';
import { Alert, Button } from '../ui/controls';
import { useAction } from '../ui/hooks';
import { Slider } from '../ui/Slider';
import type { Feature } from '../world/feature';
import type { Visit } from '../world/visit';

function clock(hour: number): string {
  const minutes = Math.round(hour * 60);
  return [Math.floor(minutes / 60), minutes % 60].map((part) => String(part).padStart(2, '0')).join(':');
}

/** The time of day: editors set the world's, and anyone may try another for themselves. */
export function sun(visit: Visit): Feature {
  const { connection, client, stage } = visit;
  const open = signal(false);
  const tried = signal<number | undefined>(undefined);
  const shared = (): number => connection.world.value.time_of_day ?? USUAL_HOUR;
  const tryHour = (hour: number | undefined): void => {
    tried.value = hour;
  };
  const toggle = (): void => {
    open.value = !open.value;
    tryHour(undefined);
  };
  const share = async (hour: number): Promise<void> => {
    try {
      connection.world.value = await client.update({ time_of_day: hour });
    } finally {
      if (tried.value === hour) tryHour(undefined);
    }
  };
  visit.watch(() => stage.setTimeOfDay(tried.value ?? shared()));

  return {
    toggle: { menu: 'View', label: 'Time of day', icon: Sun, isOn: () => open.value, toggle },
    Cards() {
      const action = useAction();
      if (!open.value) return null;
      const hour = tried.value ?? shared();
      const editor = visit.may('editor');
      return (
        <Card title="Time of day" onClose={toggle}>
          <Slider
            label="Sun"
            reading={clock(hour)}
            value={hour}
            range={[0, 24, 0.25]}
            onInput={tryHour}
            onCommit={(chosen) => editor && action.run(() => share(chosen))}
          />
          <p class="note">
            {editor ? 'Changes for everyone in this world.' : 'Just for you, while this is open.'}
          </p>
          {!editor && hour !== shared() && (
            <Button onClick={() => tryHour(undefined)}>Back to {clock(shared())}</Button>
          )}
          <Alert>{action.error}</Alert>
        </Card>
      );
    },
  };
}
