import { RotateCcw } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { SHAPE_COLOUR } from '../../models/shapes';
import type { Appearance } from '../../sdk';
import { Button } from '../../ui/controls';
import { SliderField, type Subject, useDraft } from './fields';

const PAINTS = {
  White: '#f4f2ec',
  Charcoal: '#3b444a',
  Red: '#d9483b',
  Amber: '#f2a71b',
  Green: '#4c9f58',
  Blue: '#3478c9',
  Wood: '#b07a4a',
};

function tryOut({ bench, object }: Subject, key: keyof Appearance, value: string | number | undefined): void {
  const { scenery } = bench.visit;
  const { [key]: earlier, ...others } = scenery.views.get(object.id)?.trial ?? {};
  if (value !== earlier)
    scenery.tryOut(object.id, value === undefined ? others : { ...others, [key]: value });
}

function ColourField(subject: Subject): VNode {
  const write = (color: string): { appearance: Appearance } => ({ appearance: { color } });
  const { draft, change, commit } = useDraft({ ...subject, label: 'Colour', write });
  const colour = draft ?? subject.object.appearance?.color;
  useEffect(() => {
    tryOut(subject, 'color', draft);
    return () => tryOut(subject, 'color', undefined);
  }, [draft]);
  return (
    <fieldset class="field">
      <legend>Colour</legend>
      <div class="paints">
        {Object.entries(PAINTS).map(([name, paint]) => (
          <button
            key={name}
            type="button"
            aria-label={name}
            title={name}
            aria-pressed={paint === colour}
            style={{ background: paint }}
            onClick={() => commit(paint)}
          />
        ))}
        <input
          type="color"
          aria-label="Any colour"
          title="Any colour"
          value={colour ?? SHAPE_COLOUR}
          onInput={(event) => change(event.currentTarget.value)}
          onChange={(event) => commit(event.currentTarget.value)}
        />
      </div>
    </fieldset>
  );
}

export function LookTab(subject: Subject): VNode {
  const { bench, object } = subject;
  const { color, roughness, opacity } = object.appearance ?? {};
  const reset = { appearance: { color: null, roughness: null, opacity: null } };
  return (
    <>
      <ColourField {...subject} />
      <SliderField
        {...subject}
        label="Roughness"
        value={roughness ?? 1}
        write={(value) => ({ appearance: { roughness: value } })}
        onTry={(value) => tryOut(subject, 'roughness', value)}
      />
      <SliderField
        {...subject}
        label="Opacity"
        value={opacity ?? 1}
        write={(value) => ({ appearance: { opacity: value } })}
        onTry={(value) => tryOut(subject, 'opacity', value)}
      />
      <Button
        icon={RotateCcw}
        disabled={(color ?? roughness ?? opacity) === undefined}
        onClick={() => bench.editor.update(object, reset, 'original look')}
      >
        Original look
      </Button>
    </>
  );
}
