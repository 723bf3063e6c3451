import type { VNode } from 'preact';
import type { ExerciseAid, ExerciseKind } from '../../sdk';
import { Slider } from '../../ui/Slider';

export type Aids = Record<ExerciseAid, number>;

export const NO_AIDS: Aids = { wall: 0, guidance: 0, inertia: 0, viscosity: 0, tremor: 0 };

const AIDS: { aid: ExerciseAid; label: string; needsPath?: boolean }[] = [
  { aid: 'tremor', label: 'Tremor filter' },
  { aid: 'wall', label: 'Walls that push back', needsPath: true },
  { aid: 'guidance', label: 'Pull towards the path', needsPath: true },
  { aid: 'inertia', label: 'Weight (inertia)' },
  { aid: 'viscosity', label: 'Drag (viscosity)' },
];

export function AidFields(props: { kind: ExerciseKind; aids: Aids; onChange(aids: Aids): void }): VNode {
  const { kind, aids, onChange } = props;
  const offered = AIDS.filter(({ needsPath }) => !needsPath || kind === 'trace');
  const chosen = offered.filter(({ aid }) => aids[aid] > 0).length;
  return (
    <details>
      <summary>
        Aids <span class="note">({chosen || 'none'} on)</span>
      </summary>
      <div class="stack">
        {offered.map(({ aid, label }) => (
          <Slider
            key={aid}
            label={label}
            reading={aids[aid] > 0 ? `${Math.round(100 * aids[aid])}%` : 'Off'}
            value={aids[aid]}
            range={[0, 1, 0.05]}
            onInput={(strength) => onChange({ ...aids, [aid]: strength })}
          />
        ))}
        <p class="note">
          The filter steadies any input. The others are forces: a haptic arm gives them to the hand, and a
          gamepad or a phone shakes{kind === 'trace' && '; walls and pull also show as a blue pointer'}.
        </p>
      </div>
    </details>
  );
}
