import type { VNode } from 'preact';
import { Choice, Switch } from '../ui/controls';
import type { TabProps } from './examination';
import type { Layers } from './patient-shape';

const SKINS: { value: Layers['skin']; label: string }[] = [
  { value: 'solid', label: 'Solid' },
  { value: 'clear', label: 'See-through' },
  { value: 'hidden', label: 'Hidden' },
];

export function LayersTab({ visit: { scenery }, object, shape }: TabProps): VNode {
  const layers = shape.shown.value;
  const change = (latest: Partial<Layers>): void => {
    const view = scenery.views.get(object.id);
    shape.show({ ...layers, ...latest });
    if (view) scenery.restyle(view);
  };
  const toggle = (label: string, members: number[]): VNode => (
    <Switch
      key={members.join()}
      label={label}
      on={members.some((index) => !layers.hidden.has(index))}
      onChange={(on) => {
        const others = [...layers.hidden].filter((index) => !members.includes(index));
        change({ hidden: new Set(on ? others : [...others, ...members]) });
      }}
    />
  );
  const group = (label: string, kind: string): VNode | null => {
    const members = shape.rig.tissues.flatMap((tissue, index) => (tissue.kind === kind ? [index] : []));
    if (members.length === 0) return null;
    return (
      <div class="stack tight">
        {toggle(label, members)}
        <details class="tissue-list">
          <summary class="note">One by one ({members.length})</summary>
          <div class="stack tight">
            {members.map((index) => toggle(shape.rig.tissues[index].name, [index]))}
          </div>
        </details>
      </div>
    );
  };
  return (
    <>
      <Choice label="Skin" value={layers.skin} options={SKINS} onChange={(skin) => change({ skin })} />
      {group('Organs', 'organ')}
      {group('Bones', 'bone')}
    </>
  );
}
