import { Flag, Users } from 'lucide-preact';
import type { VNode } from 'preact';
import { metres } from '../base/text';
import { parseNumber } from '../editing/inspector/fields';
import type { NewCrowd, Region } from '../sdk';
import { Alert, Button } from '../ui/controls';
import { useAction } from '../ui/hooks';
import type { Drawing } from './drawing';
import type { Draft, Span, Study } from './study';

/** A region reaches a little under the floor that was clicked, which may be uneven. */
const UNDERFOOT = 0.3;
const SPEED_SPREAD = 0.15;
const FIELDS = [
  ['count', 'People', ''],
  ['rate', 'People a second', 'All at once'],
  ['speed', 'Speed, m/s', 'As measured'],
  ['group_size', 'Group size', '1'],
  ['height', 'Start height, m', 'One storey'],
  ['seed', 'Seed', '1'],
] as const;

export const newDraft = (name: string): Draft => ({
  name,
  count: '50',
  speed: '',
  rate: '',
  group_size: '',
  seed: '',
  height: '',
});

function regionOf([a, b]: Span, height = 1): Region {
  const rounded = (value: number): number => Math.round(100 * value) / 100;
  const [low, high] = [a.clone().min(b), a.clone().max(b)];
  return {
    min: [rounded(low.x), rounded(low.y - UNDERFOOT), rounded(low.z)],
    max: [rounded(high.x), rounded(high.y + height), rounded(high.z)],
  };
}

function planOf(draft: Draft): NewCrowd {
  const optional = (text: string): number | undefined => (text.trim() ? parseNumber(text) : undefined);
  const mean = optional(draft.speed);
  return {
    name: draft.name,
    count: parseNumber(draft.count),
    from: regionOf(draft.from as Span, optional(draft.height)),
    to: regionOf(draft.to as Span),
    speed: mean === undefined ? undefined : { mean, sd: SPEED_SPREAD * mean },
    rate: optional(draft.rate),
    group_size: optional(draft.group_size),
    seed: optional(draft.seed),
  };
}

const sizeOf = ([a, b]: Span): string =>
  [a.x - b.x, a.z - b.z].map((side) => metres(Math.round(10 * Math.abs(side)) / 10)).join(' × ');

export function CrowdForm({
  study,
  drawing,
  draft,
}: {
  study: Study;
  drawing: Drawing;
  draft: Draft;
}): VNode {
  const action = useAction();
  const close = (): void => {
    study.draft.value = undefined;
  };
  const submit = (event: Event): void => {
    event.preventDefault();
    action.run(async () => {
      await study.add(planOf(draft));
      close();
    });
  };
  const bound = (field: Exclude<keyof Draft, 'from' | 'to'>) => ({
    value: draft[field],
    onInput: ({ currentTarget }: { currentTarget: HTMLInputElement }): void => {
      study.draft.value = { ...draft, [field]: currentTarget.value };
    },
  });
  const regionButton = (shape: 'from' | 'to', word: string, icon: typeof Flag): VNode => {
    const span = draft[shape];
    return (
      <Button icon={icon} title={`Draw the ${word}`} onClick={() => drawing.begin(shape)}>
        {span ? `${sizeOf(span)} m` : `Draw ${word}`}
      </Button>
    );
  };
  return (
    <form class="stack" aria-label="New crowd" onSubmit={submit}>
      <label class="field">
        Name
        <input maxLength={64} {...bound('name')} />
      </label>
      <div class="crowd-fields">
        {regionButton('from', 'start', Users)}
        {regionButton('to', 'goal', Flag)}
        {FIELDS.map(([field, label, placeholder]) => (
          <label key={field} class="field">
            {label}
            <input
              inputMode="decimal"
              autocomplete="off"
              placeholder={placeholder}
              required={!placeholder}
              {...bound(field)}
            />
          </label>
        ))}
      </div>
      <Alert>{action.error}</Alert>
      <div class="row">
        <Button type="submit" kind="primary" busy={action.busy} disabled={!draft.from || !draft.to}>
          Add the crowd
        </Button>
        <Button onClick={close}>Cancel</Button>
      </div>
    </form>
  );
}
