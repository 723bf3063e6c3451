import { signal } from '@preact/signals';
import type { VNode } from 'preact';
import { onceFor } from '../../base/once-for';
import { Waiting } from '../../lobby/Page';
import { Alert, Choice } from '../../ui/controls';
import { FromTop } from '../parts';
import type { School } from '../school';
import { ClassView } from './ClassView';
import { Exercises } from './Exercises';
import { Results } from './Results';

export type Tab = 'exercises' | 'class' | 'results';

/** Kept while the panel is closed. */
const placeIn = onceFor((_school: School) => ({ tab: signal<Tab>('exercises'), chosen: signal('') }));

export function Desk({ school }: { school: School }): VNode {
  const { tab, chosen } = placeIn(school);
  const tabs: { value: Tab; label: string }[] = [
    { value: 'exercises', label: 'Exercises' },
    ...(school.instructs ? [{ value: 'class' as const, label: 'Class' }] : []),
    { value: 'results', label: school.instructs ? 'Results' : 'My results' },
  ];
  const show = (shown: Tab): void => {
    tab.value = shown;
  };
  const teach = (exercise: string): void => {
    chosen.value = exercise;
    show('class');
  };
  if (!school.exercises.value)
    return school.error.value ? <Alert>{school.error.value}</Alert> : <Waiting>Loading…</Waiting>;
  return (
    <>
      <FromTop key={tab.value} />
      <div class="desk-tabs">
        <Choice label="Show" value={tab.value} options={tabs} onChange={show} />
      </div>
      {tab.value === 'exercises' && <Exercises school={school} onTeach={teach} />}
      {tab.value === 'class' && <ClassView school={school} chosen={chosen} />}
      {tab.value === 'results' && <Results school={school} />}
    </>
  );
}
