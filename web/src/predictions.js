// Keeps the answer to "Predict first" out of sight until the reader has guessed, or asks for it.
import { button, find, findAll, make } from "./dom.js";
import * as store from "./state/store.js";

/**
 * Call this before MathJax runs, since a guess is stored under its question's untypeset text.
 * @returns {string[]} The places under which the page's guesses are stored.
 */
export function connectPredictions() {
  const parts = findAll(document, "article :is(blockquote, .cell, .ck-answer)");
  const places = [];
  for (const [position, question] of parts.entries()) {
    const opening = question.querySelector("strong")?.textContent ?? "";
    if (!question.matches("blockquote") || !opening.startsWith("Predict first")) continue;
    const end = parts.findIndex((part, at) => at > position && !part.matches(".cell"));
    const answer = parts[end];
    if (!(answer instanceof HTMLDetailsElement) || !answer.matches(".ck-answer")) continue;
    const place = question.textContent.trim().slice(0, 80);
    connect(place, question, parts.slice(position + 1, end), answer);
    places.push(place);
  }
  return places;
}

/**
 * @param {string} place
 * @param {HTMLElement} question
 * @param {HTMLElement[]} cells Those between the question and the answer, which would give it away.
 * @param {HTMLDetailsElement} answer
 */
function connect(place, question, cells, answer) {
  const [committed, typed] = [new store.Draft("guess", place), new store.Entries(place)];
  const box = make("input", { type: "text", ariaLabel: "Your guess", placeholder: "Your guess" });
  const buttons = [
    make("button", { className: "ck-main" }, "Commit to it"),
    button("Just show me", reveal),
  ];
  const status = make("span", { role: "status" });
  const form = make("form", { className: "ck-buttons" }, box, ...buttons, status);
  const echo = make("p", { className: "ck-guess mathjax_ignore", hidden: true });
  const unveil = () => cells.forEach((cell) => cell.classList.remove("ck-veiled"));

  function reveal() {
    answer.open = true;
    unveil();
  }

  function showStored() {
    const guess = committed.read();
    const text = guess ?? typed.read()[0] ?? "";
    if (box.value !== text) box.value = text;
    if (guess === null) return;
    const others = committed.earlier().map((each) => ` In another browser, you guessed: ${each}`);
    echo.textContent = `You guessed: ${guess}${others.join("")}`;
    if (box.readOnly) return;
    // A guess that could be rewritten after the answer would be no commitment.
    box.readOnly = true;
    if (form.contains(document.activeElement)) box.focus();
    buttons.forEach((each) => each.remove());
    echo.hidden = false;
    reveal();
  }

  box.oninput = () => typed.write([box.value]);
  form.onsubmit = (event) => {
    event.preventDefault();
    const text = box.value.trim();
    status.textContent = text ? "Your guess is fixed. Now look below." : "Type a guess first.";
    if (!text || box.readOnly) return;
    committed.write(text, null);
    typed.write([]);
  };
  question.classList.add("ck-predict");
  question.append(form);
  find(answer, "summary").after(echo);
  answer.addEventListener("toggle", unveil);
  for (const cell of cells) {
    cell.classList.add("ck-veiled");
    // Moving a control is asking to look.
    cell.addEventListener("input", () => cell.classList.remove("ck-veiled"));
  }
  showStored();
  store.watch(showStored);
}
