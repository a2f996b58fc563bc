// When a lesson is revised, a cell or a question may go. What a student wrote there is still shown.
import { find, make } from "./dom.js";
import { thisPage } from "./site.js";
import * as store from "./state/store.js";

/** @param {(place: string) => boolean} isOnPage */
export function showLeftovers(isOnPage) {
  const parts = store.allWork().flatMap((work) => {
    if (work.page !== thisPage || !("earlier" in work) || isOnPage(work.place)) return [];
    const about = work.kind === "guess" ? `Your guess at “${work.place}…”` : "Your code";
    const texts = [work.text ?? [], work.earlier.toReversed()].flat();
    return texts.flatMap((text) => [make("p", {}, about), make("pre", {}, text)]);
  });
  if (!parts.length) return;
  find(document, "article").append(
    make(
      "details",
      { className: "ck-leftovers mathjax_ignore" },
      make("summary", {}, "Your work on an earlier edition of this lesson"),
      make("p", {}, "The cells or questions that you wrote this for have since been changed."),
      ...parts,
    ),
  );
}
