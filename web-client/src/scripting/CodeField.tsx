import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { CodeFault } from '../objects/glsl';
import { Alert, Button } from '../ui/controls';
import { useLoaded } from '../ui/hooks';
import type { CodeOptions, CodeView } from './code-view';

interface CodeProps extends CodeOptions {
  text: string;
  faults: CodeFault[];
}

export function CodeField(props: CodeProps): VNode {
  const host = useRef<HTMLDivElement>(null);
  const latest = useRef(props);
  const [view, setView] = useState<CodeView>();
  const code = useLoaded(() => import('./code-view'));
  latest.current = props;
  useEffect(() => {
    if (!code.value || !host.current) return undefined;
    const made = new code.value.CodeView(host.current, latest.current.text, {
      ...props,
      onChange: (text) => latest.current.onChange(text),
      onRun: () => latest.current.onRun(),
    });
    setView(made);
    return () => made.destroy();
  }, [code.value]);
  useLayoutEffect(() => view?.show(props.text), [view, props.text]);
  useEffect(() => view?.mark(props.faults), [view, JSON.stringify(props.faults)]);
  const [first] = props.faults;
  return (
    <>
      <div ref={host} class="code" />
      <Alert>{code.error && `The editor did not load. Reload the page. (${code.error})`}</Alert>
      {first && (
        <div class="alert row" role="alert">
          <span class="grow">{first.message}</span>
          {first.line && <Button onClick={() => view?.goTo(first.line ?? 1)}>Line {first.line}</Button>}
        </div>
      )}
    </>
  );
}

export function Examples(props: { examples: Record<string, string>; onChoose(text: string): void }): VNode {
  return (
    <div class="row examples">
      <span class="note">Try</span>
      {Object.entries(props.examples).map(([name, text]) => (
        <Button key={name} onClick={() => props.onChoose(text)}>
          {name}
        </Button>
      ))}
    </div>
  );
}

export function KeyHint(): VNode {
  return (
    <span class="note for-keyboards grow">
      <kbd>Ctrl</kbd>
      <kbd>Enter</kbd> · <kbd>Esc</kbd> then <kbd>Tab</kbd> leaves
    </span>
  );
}
