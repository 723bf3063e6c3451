import { Check } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Subject } from '../editing/inspector/fields';
import { Button } from '../ui/controls';
import { CodeField, Examples, KeyHint } from './CodeField';
import { useCodeDraft } from './drafts';
import { SHADER_EXAMPLES } from './examples';

const HINT = 'vec4 shade(vec4 color) {\n  return color;\n}';

export function ShaderTab(subject: Subject): VNode {
  const { shaders } = subject.bench.visit.scenery;
  const stored = subject.object.appearance?.shader ?? '';
  const draft = useCodeDraft(subject, 'shader', stored);
  const [refused, setRefused] = useState<string>();
  const judged = draft.unsaved ? refused : stored;
  const faults = judged ? shaders.faultsOf(judged) : [];
  // Read so that a fault found only while drawing shows here too.
  shaders.withdrawals.value;
  const apply = (source: string): void => {
    const text = source.trim() && source;
    const broken = text !== '' && shaders.faultsOf(text).length > 0;
    setRefused(broken ? text : undefined);
    if (!broken) draft.save(text, { appearance: { shader: text || null } });
  };
  return (
    <>
      <Examples examples={SHADER_EXAMPLES} onChoose={apply} />
      <CodeField
        language="glsl"
        label="Shader code"
        hint={HINT}
        text={draft.text}
        faults={faults}
        onChange={draft.type}
        onRun={() => apply(draft.text)}
      />
      {faults.length > 0 && (
        <p class="note">
          {draft.unsaved
            ? 'Not applied: everyone still sees it as it was.'
            : 'It is drawn without its shader.'}
        </p>
      )}
      <div class="row">
        <Button kind="primary" icon={Check} disabled={!draft.unsaved} onClick={() => apply(draft.text)}>
          Apply
        </Button>
        <KeyHint />
        {draft.unsaved && <Button onClick={draft.discard}>Revert</Button>}
        {!draft.unsaved && stored && <Button onClick={() => apply('')}>Remove</Button>}
      </div>
      <p class="note">
        GLSL. <code>shade</code> is given the surface’s colour and returns a new one, which is then lit. It
        can read <code>time</code>, <code>localPosition</code>, <code>worldPosition</code>,{' '}
        <code>worldNormal</code> and <code>texCoord</code>.
      </p>
    </>
  );
}
