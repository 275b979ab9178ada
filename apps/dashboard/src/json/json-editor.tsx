import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { json } from '@codemirror/lang-json';
import { bracketMatching, HighlightStyle, indentOnInput, syntaxHighlighting } from '@codemirror/language';
import { unifiedMergeView } from '@codemirror/merge';
import { EditorState } from '@codemirror/state';
import { EditorView, keymap, lineNumbers } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import { type ReactNode, useEffect, useRef } from 'react';

const COLOURS = HighlightStyle.define([
  { tag: tags.string, color: 'var(--good)' },
  { tag: [tags.number, tags.bool, tags.null], color: 'var(--accent)' },
]);

const THEME = EditorView.theme({
  '&': { maxHeight: '50vh' },
  '&.cm-focused': { outline: 'none' },
  '.cm-scroller': { font: '0.8rem/1.6 var(--mono)' },
  '.cm-content': { caretColor: 'var(--text)', padding: '0.6rem 0' },
  '.cm-content[contenteditable=true]': { minHeight: '12rem' },
  '.cm-gutters': { border: 'none', background: 'none', color: 'var(--text-soft)', paddingLeft: '0.5rem' },
  '&.cm-merge-b .cm-changedLine': { background: 'var(--good-wash)' },
  '&.cm-merge-b .cm-changedText': { background: 'none', textDecoration: 'underline 2px' },
  '&.cm-merge-b .cm-deletedChunk': { background: 'var(--danger-wash)', color: 'var(--danger)' },
  '&.cm-merge-b .cm-deletedChunk .cm-deletedText': { background: 'none', textDecoration: 'line-through' },
});

const NONCE = document.querySelector<HTMLElement>('meta[name=style-nonce]')?.nonce ?? '';

interface Props {
  readonly label: string;
  /** What it starts with. */
  readonly text: string;
  readonly original: string;
  /** With none, the text cannot be changed. */
  readonly onChange?: (text: string) => void;
}

/** JSON, with its differences from the original in line. It is loaded only when needed, being half the code. */
export default function JsonEditor({ label, text, original, onChange }: Props): ReactNode {
  const parent = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const view = new EditorView({
      parent: parent.current as HTMLDivElement,
      doc: text,
      extensions: [
        [json(), syntaxHighlighting(COLOURS), bracketMatching(), indentOnInput(), lineNumbers(), THEME],
        [history(), keymap.of([...defaultKeymap, ...historyKeymap])],
        unifiedMergeView({ original, mergeControls: false, syntaxHighlightDeletions: false }),
        EditorView.lineWrapping,
        EditorView.cspNonce.of(NONCE),
        EditorView.contentAttributes.of({ 'aria-label': label, tabindex: '0' }),
        EditorView.editable.of(onChange !== undefined),
        EditorState.readOnly.of(onChange === undefined),
        EditorView.updateListener.of(
          ({ docChanged, state }) => docChanged && onChange?.(state.doc.toString()),
        ),
      ],
    });
    if (onChange) view.focus();
    return () => view.destroy();
  }, [label, text, original, onChange]);
  return <div ref={parent} />;
}
