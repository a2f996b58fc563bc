// Showing what Python printed or drew, and marking it when it is out of date.
import { make, markup } from "./dom.js";
import { reachScrollingParts } from "./keyboard.js";

/** @typedef {{ kind: "text" | "warning" | "error" | "html" | "png", content: string }} Output */

/** @param {Element} element */
export function typeset(element) {
  window.MathJax?.typeset?.([element]);
  reachScrollingParts();
}

/**
 * @param {Element} element
 * @param {...(Node | string)} content
 */
export function replaceContent(element, ...content) {
  window.MathJax?.typesetClear?.([element]);
  element.replaceChildren(...content);
  if (content.length) typeset(element);
}

/**
 * Only pandas and the course's own classes send HTML, and they escape what they hold.
 * @param {Output[]} outputs
 */
export function rendered(outputs, alt = "A figure that the code drew") {
  return outputs.map(({ kind, content }) => {
    if (kind === "html") return make("div", { className: "ck-table" }, markup(content));
    if (kind === "png") return make("img", { src: `data:image/png;base64,${content}`, alt });
    return make("pre", { className: `ck-${kind}` }, content);
  });
}

/**
 * Puts a note at the top of an output or, given no reason, takes the note away.
 * @param {HTMLElement} output
 * @param {string} reason
 */
export function markOutOfDate(output, reason) {
  const text = reason && `Out of date: ${reason}`;
  const note = output.querySelector(":scope > .ck-stale-note");
  if ((note?.textContent ?? "") === text) return;
  note?.remove();
  output.classList.toggle("ck-stale", Boolean(reason));
  if (reason) output.prepend(make("p", { className: "ck-stale-note" }, text));
}
