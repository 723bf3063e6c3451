import { Play } from 'lucide-preact';
import type { VNode } from 'preact';
import type { Subject } from '../editing/inspector/fields';
import type { CodeFault } from '../objects/glsl';
import { Button } from '../ui/controls';
import { CodeField, Examples, KeyHint } from './CodeField';
import { Console } from './Console';
import { useCodeDraft } from './drafts';
import { SCRIPT_EXAMPLES } from './examples';

const HINT = "function onUse(who) {\n  console.log('Hello, ' + who.name);\n}";
const MOVES_ITSELF = /self\.(position|rotation)(\[\d\])?\s*[-+]?=[^=]/;
const REFERENCE = [
  ['onTick(dt)', 'Called 60 times a second'],
  ['onUse(who)', 'Someone pressed E near it'],
  ['onContact(contact)', 'Something touched it'],
  ['onPlace()', 'An editor moved it'],
  ['self.position', '[x, y, z] in metres; assign it to move'],
  ['self.rotation', 'Turn it with Rotation.turn(self.rotation, axis, radians)'],
  ['self.state', 'Kept when the script or the server restarts'],
  ['trigger({ sphere: 2 })', 'A region; its .people are those inside'],
  ['setTimeout, setInterval', 'Timers, in milliseconds'],
];

function faultOf(error: string): CodeFault {
  return { message: error, line: Number(error.match(/line (\d+)\)\.?$/)?.[1]) || undefined };
}

export function ScriptTab(subject: Subject): VNode {
  const { bench, object } = subject;
  const stored = object.script ?? '';
  const draft = useCodeDraft(subject, 'script', stored);
  const run = (source: string, drives = object.body === 'static' && MOVES_ITSELF.test(source)): void => {
    const text = source.trim() && source;
    draft.save(text, { script: text || null, ...(drives ? { body: 'kinematic' } : {}) });
  };
  return (
    <>
      <Examples examples={SCRIPT_EXAMPLES} onChoose={(example) => run(example, true)} />
      <CodeField
        language="javascript"
        label="Script code"
        hint={HINT}
        text={draft.text}
        faults={object.script_error ? [faultOf(object.script_error)] : []}
        onChange={draft.type}
        onRun={() => run(draft.text)}
      />
      <div class="row">
        <Button kind="primary" icon={Play} disabled={!draft.text && !stored} onClick={() => run(draft.text)}>
          {stored && !draft.unsaved ? 'Restart' : 'Run'}
        </Button>
        <KeyHint />
        {stored && !draft.unsaved && !object.script_error && <span class="tag settled">Running</span>}
        {draft.unsaved && <Button onClick={draft.discard}>Revert</Button>}
        {!draft.unsaved && stored && <Button onClick={() => run('')}>Remove</Button>}
      </div>
      <Console visit={bench.visit} id={object.id} />
      <details>
        <summary>What a script can use</summary>
        <dl class="reference">
          {REFERENCE.map(([name, meaning]) => (
            <div key={name}>
              <dt>
                <code>{name}</code>
              </dt>
              <dd>{meaning}</dd>
            </div>
          ))}
        </dl>
      </details>
    </>
  );
}
