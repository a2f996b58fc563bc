// The boxes or options of one case: they keep what is entered, and are checked in the page.
import { find, findAll } from "../dom.js";
import * as store from "../state/store.js";
import { check } from "./checker.js";
import { dropVerdict, showVerdict } from "./verdict.js";

/**
 * @param {HTMLFormElement} form
 * @param {string} exercise
 * @param {number} seed
 */
export function connectAnswerForm(form, exercise, seed) {
  const kept = new store.Entries(`${exercise}-${seed}`);
  const checked = new store.Entries(`${exercise}-${seed}-checked`);
  const inputs = findAll(form, "input", HTMLInputElement);
  const verdict = find(form, ".ck-reply");
  const entered = () => new FormData(form).getAll("answer").map(String);
  let seen = "[]";

  function showStored() {
    const entries = kept.read();
    if (JSON.stringify(entries) === seen) return;
    seen = JSON.stringify(entries);
    for (const [position, input] of inputs.entries()) {
      if (input.type === "text") input.value = entries[position] ?? "";
      else input.checked = entries.includes(input.value);
    }
    // The verdict is worked out again, so it cannot be that of other entries or another edition.
    if (entries.length && JSON.stringify(checked.read()) === seen) showCheck();
    else dropVerdict(verdict);
  }

  function showCheck() {
    const key = JSON.parse(find(form, "script").textContent);
    showVerdict(verdict, exercise, check(key, entered(), window.COURSE.replies));
  }

  form.addEventListener("input", () => {
    kept.write(entered());
    seen = JSON.stringify(kept.read());
    dropVerdict(verdict);
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    checked.write(entered());
    showCheck();
  });
  for (const button of findAll(form, "button", HTMLButtonElement)) button.disabled = false;
  showStored();
  store.watch(showStored);
}
