// Keeps the page usable from the keyboard.
import { find, findAll } from "./dom.js";

const PLACES_TO_TYPE = "article :is(input, textarea, select, [contenteditable=true])";
const MAY_SCROLL = `article :is(pre, .output, .ck-table, .ck-result, .math, .ck-math,
  mjx-container, .pst-scrollable-table-container)`;

/** @param {Event} event */
function isTyping({ target }) {
  return target instanceof Element && target.closest(PLACES_TO_TYPE) !== null;
}

/**
 * Sphinx and the theme take "/" and Ctrl+K for their search, and other scripts may take other keys.
 * Call this before those scripts run, since listeners are heard in the order they were added.
 */
export function keepKeysFromShortcuts() {
  for (const type of /** @type {const} */ (["keydown", "keypress", "keyup"])) {
    // The browser itself enters a character, so no script needs to hear of it on the way down.
    window.addEventListener(
      type,
      (event) => {
        const isCommand = event.ctrlKey || event.metaKey || event.altKey;
        const isCharacter =
          event.key?.length === 1 && (!isCommand || event.getModifierState("AltGraph"));
        const isSearch = isCommand && event.key === "k" && !event.altKey;
        if (isTyping(event) && (isCharacter || isSearch)) event.stopImmediatePropagation();
      },
      { capture: true },
    );
    // The editor needs the other keys, so they are stopped only after it has had them.
    document.addEventListener("DOMContentLoaded", () => {
      find(document, "body").addEventListener(type, (event) => {
        if (isTyping(event)) event.stopImmediatePropagation();
      });
    });
  }
}

/** Lets Tab reach whatever scrolls: wide tables, formulas, code and long outputs. */
export function reachScrollingParts() {
  for (const part of findAll(document, MAY_SCROLL)) {
    const scrolls = ["auto", "scroll"].includes(getComputedStyle(part).overflowX);
    const overflows = part.scrollWidth > part.clientWidth;
    const isLong = part.matches("pre") && part.scrollHeight > part.clientHeight;
    if (scrolls && (overflows || isLong)) part.tabIndex = 0;
  }
}

export function watchScrollingParts() {
  window.addEventListener("load", async () => {
    await window.MathJax?.startup?.promise;
    reachScrollingParts();
  });
  window.addEventListener("resize", reachScrollingParts);
  document.addEventListener("toggle", reachScrollingParts, true);
}
