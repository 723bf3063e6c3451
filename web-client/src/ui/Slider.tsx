import type { VNode } from 'preact';

interface SliderProps {
  label: string;
  /** The value in words, as it is shown and read aloud. */
  reading: string;
  value: number;
  range: [least: number, most: number, step: number];
  onInput: (value: number) => void;
  /** When the handle is let go. */
  onCommit?: (value: number) => void;
}

export function Slider({
  label,
  reading,
  value,
  range: [min, max, step],
  onInput,
  onCommit,
}: SliderProps): VNode {
  return (
    <label class="field slider">
      <span class="row spread">
        {label} <span class="note">{reading}</span>
      </span>
      <input
        type="range"
        aria-label={label}
        aria-valuetext={reading}
        {...{ min, max, step, value }}
        onInput={(event) => onInput(event.currentTarget.valueAsNumber)}
        onChange={(event) => onCommit?.(event.currentTarget.valueAsNumber)}
      />
    </label>
  );
}
