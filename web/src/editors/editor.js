// Provides an editor: CodeMirror or, if its script does not arrive, a plain box.
import { make } from "../dom.js";
import { top } from "../site.js";

/**
 * @typedef {object} Editor
 * @property {() => void} focus
 * @property {() => string} read
 * @property {(text: string) => void} write Unlike typing, it does not call `onChange`.
 *
 * @typedef {object} EditorOptions
 * @property {string} code
 * @property {Record<string, string>} attributes
 * @property {() => void} onChange
 * @property {() => void} onFocus
 * @property {() => void} onRun
 *
 * @typedef {(parent: HTMLElement, options: EditorOptions) => Editor} CreateEditor
 */

/** @type {CreateEditor} */
function createPlain(parent, { code, attributes, onChange, onFocus, onRun }) {
  const box = make("textarea", { value: code, rows: 8, spellcheck: false });
  box.onfocus = () => onFocus();
  box.oninput = () => onChange();
  box.onkeydown = (event) => {
    if (event.key !== "Enter" || !(event.shiftKey || event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    onRun();
  };
  for (const [name, value] of Object.entries(attributes)) box.setAttribute(name, value);
  parent.append(box);
  return { focus: () => box.focus(), read: () => box.value, write: (text) => (box.value = text) };
}

/** @type {Promise<CreateEditor> | undefined} */
let loading;

export function loadEditor() {
  loading ??= new Promise((resolve) => {
    const script = make("script", { src: `${top}python/editor.js` });
    script.onload = script.onerror = () => resolve(window.courseEditor?.create ?? createPlain);
    document.head.append(script);
  });
  return loading;
}
