import type { Signal } from '@preact/signals';
import { X } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef } from 'preact/hooks';
import { nameOf } from '../objects/parts';
import type { Joint, Quat } from '../sdk';
import { Button, IconButton } from '../ui/controls';
import type { Conflict, Editor } from './editor';
import { fieldsOf } from './merge';
import { degreesOf } from './poses';

const NOTICE_MS = { plain: 2500, undoable: 7000 };
const NAMES: Record<string, string> = { color: 'colour', restitution: 'bounce', asset: 'model' };

function labelOf(path: string): string {
  const [key, member] = path.split('.');
  const name = key === 'appearance' ? member : key;
  return `${NAMES[name] ?? name} ${'XYZ'[Number(member)] ?? ''}`.trim();
}

function Value({ path, value }: { path: string; value: unknown }): VNode {
  if (value === null || value === '') return <>none</>;
  if (path === 'script' || path === 'appearance.shader') return <pre>{String(value)}</pre>;
  if (path === 'rotation') return <>{degreesOf(value as Quat).join('°, ')}°</>;
  if (typeof value === 'number') return <>{Number(value.toFixed(3))}</>;
  if (path === 'pose') return <bdi>{Object.keys(value as object).join(', ') || 'at rest'}</bdi>;
  if (path === 'joint') {
    const { type, limits, target } = value as Joint;
    const amount = (each: number): string =>
      type === 'hinge' ? `${Math.round((each * 180) / Math.PI)}°` : `${Number(each.toFixed(2))} m`;
    const driven = typeof target === 'number' && `driven to ${amount(target)}`;
    return <>{[type, limits?.map(amount).join(' to '), driven].filter(Boolean).join(', ')}</>;
  }
  if (path !== 'appearance.color')
    return <bdi>{typeof value === 'string' ? value : JSON.stringify(value)}</bdi>;
  return (
    <>
      <span class="paint" style={{ background: String(value) }} /> {String(value)}
    </>
  );
}

function wordsFor({ kind, object, paths, retracing }: Conflict): [title: string, no: string, yes: string] {
  const name = `“${nameOf(object)}”`;
  if (kind === 'deleted') return [`Someone else has deleted ${name}`, 'Leave it deleted', 'Bring it back'];
  if (kind === 'edited') {
    const what = [...new Set(paths.map((path) => labelOf(path).replace(/ [XYZ]$/, '')))].join(', ');
    return [`Someone else has since changed ${name}: ${what}`, 'Keep it', 'Delete it anyway'];
  }
  return retracing
    ? [`Someone else has changed ${name} since you did`, 'Keep theirs', 'Replace theirs']
    : [`Someone else changed ${name} at the same time`, 'Keep theirs', 'Use mine'];
}

function Question({ conflict }: { conflict: Conflict & { answer(goAhead: boolean): void } }): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const [title, no, yes] = wordsFor(conflict);
  const theirs = fieldsOf(conflict.object);
  useLayoutEffect(() => {
    const element = dialog.current;
    element?.showModal();
    // On no button, so that a second Enter from the field decides nothing.
    element?.focus();
    return () => element?.close();
  }, [conflict]);
  return (
    <dialog
      ref={dialog}
      class="sheet conflict"
      aria-label={title}
      tabIndex={-1}
      onCancel={() => conflict.answer(false)}
    >
      <div class="stack">
        <h2>{title}</h2>
        {conflict.kind === 'changed' && (
          <table>
            <thead>
              <tr>
                <td />
                <th>Theirs</th>
                <th>Yours</th>
              </tr>
            </thead>
            <tbody>
              {conflict.paths.map((path) => (
                <tr key={path}>
                  <th>{labelOf(path)}</th>
                  <td>
                    <Value path={path} value={theirs[path]} />
                  </td>
                  <td>
                    <Value path={path} value={conflict.mine[path]} />
                  </td>
                </tr>
              ))}
            </tbody>
          </table>
        )}
        {conflict.kind === 'deleted' && <p>It can come back with your change.</p>}
        <div class="row">
          <Button onClick={() => conflict.answer(false)}>{no}</Button>
          <Button kind="primary" onClick={() => conflict.answer(true)}>
            {yes}
          </Button>
        </div>
      </div>
    </dialog>
  );
}

function Notice({ editor }: { editor: Editor }): VNode | null {
  const notice = editor.notice.value;
  const dismiss = (): void => {
    editor.notice.value = undefined;
  };
  useEffect(() => {
    if (!notice || notice.failed) return undefined;
    const timer = setTimeout(dismiss, notice.undoable ? NOTICE_MS.undoable : NOTICE_MS.plain);
    return () => clearTimeout(timer);
  }, [notice]);
  if (!notice) return null;
  return (
    <div class={`sheet edit-notice ${notice.failed ? 'failed' : ''}`}>
      <p role={notice.failed ? 'alert' : 'status'}>{notice.text}</p>
      {notice.undoable && <Button onClick={() => editor.undo()}>Bring it back</Button>}
      {notice.failed && <IconButton icon={X} label="Dismiss" onClick={dismiss} />}
    </div>
  );
}

/** What editing has to say: how far a drag has gone, what was just done or refused, and whose change wins. */
export function Messages({
  editor,
  reading,
}: {
  editor: Editor;
  reading: Signal<string | undefined>;
}): VNode {
  return (
    <>
      {reading.value ? <p class="whisper edit-notice">{reading.value}</p> : <Notice editor={editor} />}
      {editor.conflict.value && <Question conflict={editor.conflict.value} />}
    </>
  );
}
