// The code editor. It is a bundle of its own, which a page loads only when it shows an editor.
import { defaultKeymap, history, historyKeymap, indentWithTab } from "@codemirror/commands";
import { pythonLanguage } from "@codemirror/lang-python";
import {
  bracketMatching,
  indentOnInput,
  indentUnit,
  syntaxHighlighting,
} from "@codemirror/language";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";

/**
 * The smallest replacement that turns one text into the other, so that the cursor keeps its place.
 * @param {string} before
 * @param {string} after
 */
function changeBetween(before, after) {
  const shorter = Math.min(before.length, after.length);
  let [start, end] = [0, 0];
  while (start < shorter && before[start] === after[start]) start++;
  while (end < shorter - start && before.at(-1 - end) === after.at(-1 - end)) end++;
  return { from: start, to: before.length - end, insert: after.slice(start, after.length - end) };
}

/** @type {import("./editor.js").CreateEditor} */
export function create(parent, { code, attributes, onChange, onFocus, onRun }) {
  let isWriting = false;
  function run() {
    onRun();
    return true;
  }
  const view = new EditorView({
    parent,
    doc: code,
    extensions: [
      pythonLanguage,
      history(),
      lineNumbers(),
      bracketMatching(),
      indentOnInput(),
      indentUnit.of("    "),
      syntaxHighlighting(classHighlighter),
      keymap.of([
        { key: "Shift-Enter", run },
        { key: "Mod-Enter", run },
        indentWithTab,
        ...defaultKeymap,
        ...historyKeymap,
      ]),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of(attributes),
      EditorView.domEventHandlers({ focus: () => void onFocus() }),
      EditorView.updateListener.of((update) => update.docChanged && !isWriting && onChange()),
    ],
  });
  return {
    focus: () => view.focus(),
    read: () => view.state.doc.toString(),
    write(text) {
      isWriting = true;
      view.dispatch({ changes: changeBetween(view.state.doc.toString(), text) });
      isWriting = false;
    },
  };
}
