// Brings each exercise of the page to life.
import { findAll } from "../dom.js";
import { CaseSwitcher } from "./cases.js";
import { connectFunction } from "./function.js";

/** @returns {string[]} The places under which the exercises' code is stored. */
export function connectExercises() {
  return findAll(document, ".ck-exercise").flatMap((card) => {
    if (card.dataset.kind !== "function") return new CaseSwitcher(card).placesOfCode();
    if (!window.COURSE.hasPython) return [];
    void connectFunction(card);
    return [card.dataset.name ?? ""];
  });
}
