// The reply under an answer.
import { markup } from "../dom.js";
import { replaceContent } from "../outputs.js";
import { addSolved } from "../state/store.js";

/**
 * @param {HTMLElement} place
 * @param {string} exercise
 * @param {import("./checker.js").Verdict} verdict
 */
export function showVerdict(place, exercise, { status, html }) {
  place.dataset.status = status;
  replaceContent(place, markup(html));
  if (status === "correct") addSolved([exercise]);
}

/**
 * For when the answer has changed, so that the verdict is no longer about it.
 * @param {HTMLElement} place
 */
export function dropVerdict(place) {
  if (!place.dataset.status) return;
  delete place.dataset.status;
  replaceContent(place);
}
