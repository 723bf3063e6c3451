/** The code editor. It is loaded only when someone opens it. */
import { defaultKeymap, history, historyKeymap, indentWithTab } from '@codemirror/commands';
import {
  bracketMatching,
  HighlightStyle,
  indentOnInput,
  StreamLanguage,
  syntaxHighlighting,
} from '@codemirror/language';
import { shader } from '@codemirror/legacy-modes/mode/clike';
import { javascript } from '@codemirror/legacy-modes/mode/javascript';
import { type EditorState, type Range, StateEffect, StateField } from '@codemirror/state';
import {
  Decoration,
  type DecorationSet,
  EditorView,
  keymap,
  lineNumbers,
  placeholder,
  WidgetType,
} from '@codemirror/view';
import { tags } from '@lezer/highlight';
import type { CodeFault } from '../objects/glsl';

export interface CodeOptions {
  language: 'javascript' | 'glsl';
  label: string;
  hint: string;
  onChange(text: string): void;
  onRun(): void;
}

const THEME = EditorView.theme({
  '&': { height: '100%', fontSize: 'var(--code-size)' },
  '&.cm-focused': { outline: 'none' },
  '.cm-scroller': { fontFamily: 'var(--code-font)', lineHeight: '1.5', scrollbarWidth: 'thin' },
  '.cm-gutters': { border: '0', background: 'var(--wash)', color: 'var(--muted)' },
  '.cm-placeholder': { color: 'var(--muted)' },
  '.faulty': { background: 'var(--danger-wash)' },
  '.fault': {
    padding: '1px 6px 3px',
    background: 'var(--danger-wash)',
    color: '#8c1d18',
    fontFamily: 'Inter',
  },
});
const COLOURS = HighlightStyle.define([
  { tag: tags.comment, color: '#66737a' },
  { tag: [tags.keyword, tags.typeName], color: '#7a35c2' },
  { tag: [tags.string, tags.special(tags.string)], color: '#14635c' },
  { tag: [tags.number, tags.atom, tags.bool], color: '#a04a00' },
  { tag: [tags.definition(tags.variableName), tags.standard(tags.variableName)], color: '#125fae' },
]);

class FaultNote extends WidgetType {
  constructor(private readonly message: string) {
    super();
  }

  override toDOM(): HTMLElement {
    return Object.assign(document.createElement('div'), { className: 'fault', textContent: this.message });
  }
}

function marksFor({ doc }: EditorState, faults: CodeFault[]): DecorationSet {
  const marks = faults.flatMap(({ line, message }): Range<Decoration>[] => {
    if (!line) return [];
    const { from, to } = doc.line(Math.min(line, doc.lines));
    const note = Decoration.widget({ widget: new FaultNote(message), block: true, side: 1 });
    return [Decoration.line({ class: 'faulty' }).range(from), note.range(to)];
  });
  return Decoration.set(marks, true);
}

const setFaults = StateEffect.define<CodeFault[]>();
const faultMarks = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(marks, { effects, changes, state }) {
    const news = effects.find((effect) => effect.is(setFaults));
    return news ? marksFor(state, news.value) : marks.map(changes);
  },
  provide: (field) => EditorView.decorations.from(field),
});

/** Left to itself, Chromium carries a selection's colour over as an inline style, which the policy forbids. */
const typingOverSelection = EditorView.domEventHandlers({
  beforeinput({ inputType, data }, view) {
    if (inputType !== 'insertText' || data === null || view.state.selection.main.empty) return false;
    view.dispatch(view.state.replaceSelection(data), { userEvent: 'input.type', scrollIntoView: true });
    return true;
  },
});

export class CodeView {
  private readonly view: EditorView;
  private replacing = false;

  constructor(host: HTMLElement, text: string, { language, label, hint, onChange, onRun }: CodeOptions) {
    // In a shadow root its styles are constructed sheets, which the Content-Security-Policy allows.
    const root = host.attachShadow({ mode: 'open' });
    const run = (): boolean => {
      onRun();
      return true;
    };
    this.view = new EditorView({
      root,
      parent: root,
      doc: text,
      extensions: [
        [THEME, lineNumbers(), history(), indentOnInput(), bracketMatching(), placeholder(hint), faultMarks],
        [StreamLanguage.define(language === 'glsl' ? shader : javascript), syntaxHighlighting(COLOURS)],
        keymap.of([
          { key: 'Mod-Enter', run },
          { key: 'Mod-s', run },
          ...defaultKeymap,
          ...historyKeymap,
          indentWithTab,
        ]),
        [EditorView.lineWrapping, typingOverSelection],
        EditorView.contentAttributes.of({ 'aria-label': label }),
        EditorView.updateListener.of(({ docChanged, state }) => {
          if (docChanged && !this.replacing) onChange(state.doc.toString());
        }),
      ],
    });
    // Outside the shadow root nothing can tell that these keys were typed into a field.
    host.addEventListener('keydown', (event) => event.stopPropagation());
  }

  /** The editor's own undo brings back what this replaces. */
  show(text: string): void {
    const { doc } = this.view.state;
    if (text.replace(/\r\n?/g, '\n') === doc.toString()) return;
    this.replacing = true;
    this.view.dispatch({
      changes: { from: 0, to: doc.length, insert: text },
      selection: { anchor: 0 },
      scrollIntoView: true,
    });
    this.replacing = false;
  }

  mark(faults: CodeFault[]): void {
    this.view.dispatch({ effects: setFaults.of(faults) });
  }

  goTo(line: number): void {
    const { doc } = this.view.state;
    const anchor = doc.line(Math.min(line, doc.lines)).to;
    this.view.dispatch({
      selection: { anchor },
      effects: EditorView.scrollIntoView(anchor, { y: 'center' }),
    });
    this.view.focus();
  }

  destroy(): void {
    this.view.destroy();
  }
}
