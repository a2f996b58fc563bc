// The page on which written answers are marked. coursekit/teaching/reporting/written.py fills it.
import { addressOf, counted, find, findAll, make, markup } from "../dom.js";
import { fileName, letterOf, marksFile, readPoints } from "./decisions.js";
import { isKept, lastMarker } from "./drafts.js";
import { Marker } from "./marker.js";

/**
 * @import { Answer } from "./marker.js"
 * @typedef {object} Question
 * @property {number} number
 * @property {string} title
 * @property {number} most
 * @property {{ prompt: string, model: string, rubric: string[] }[]} variants As HTML.
 * @property {Answer[]} answers
 */

const MOST_MARKERS = 12;
const part = (/** @type {string} */ id) => find(document, `#${id}`);
const input = (/** @type {string} */ id) => find(document, `#${id}`, HTMLInputElement);
const menu = (/** @type {string} */ id) => find(document, `#${id}`, HTMLSelectElement);
const boxes = () => findAll(part("rubric"), "input", HTMLInputElement);

/** @type {{ key: string, stem: string, questions: Question[] }} */
const { key, stem, questions } = JSON.parse(part("work").textContent);
for (const { number, answers } of questions) answers.forEach((each) => (each.question = number));
const everyAnswer = questions.flatMap(({ answers }) => answers);

/** @type {Marker} */
let marker;
/** @type {Answer[]} This marker's share, question by question. */
let share = [];
/** @type {Answer | undefined} */
let answer;
/** @type {Pick<import("./decisions.js").Decision, "points" | "ticks">} Before the typing began. */
let beforeTyping;

/** @param {Answer} of */
function questionOf(of) {
  return /** @type {Question} */ (questions.find(({ number }) => number === of.question));
}

function unsavedCount() {
  const { savedAt } = marker.drafts.settings();
  const isNew = (/** @type {Answer} */ each) => (marker.drafts.read(each)?.time ?? 0) > savedAt;
  return everyAnswer.filter(isNew).length;
}

function showProgress(more = "") {
  const done = share.filter((each) => !marker.needsMark(each)).length;
  const sentences = [`${done} of ${counted(share.length, "answer")} marked.`];
  const unsaved = unsavedCount();
  if (unsaved) sentences.push(`Not yet saved to a file: ${unsaved}.`);
  if (!isKept()) sentences.push("This browser cannot keep your marks, so save before you leave.");
  part("progress").textContent = [...sentences, more].join(" ");
}

function showDecision() {
  if (!answer) return;
  const { points, note, ticks, isFinal } = marker.decision(answer);
  beforeTyping = { points, ticks };
  input("points").value = `${points ?? ""}`;
  input("note").value = note;
  input("final").checked = isFinal;
  boxes().forEach((box, position) => (box.checked = ticks.includes(position)));
  part("problem").textContent = "";
}

/** @param {Answer} shown */
function showOthers(shown) {
  const lines = marker.others(shown).map(({ author, points, note, isFinal }) => {
    const verdict = points === null ? "left a note" : `gave ${points}`;
    return `${author} ${verdict}${isFinal ? ", as the final word" : ""}${note ? `: ${note}` : "."}`;
  });
  part("final-line").hidden = !lines.length && !marker.decision(shown).isFinal;
  if (shown.ruling !== null) {
    lines.push(`A ruling gives this answer ${shown.ruling}. While it stands, no mark counts.`);
  }
  part("others").replaceChildren(...lines.map((line) => make("p", {}, line)));
}

/** @param {Answer | undefined} next */
function show(next, takesFocus = true) {
  answer = next;
  part("marking").hidden = !answer;
  showProgress();
  if (!answer) return;
  const question = questionOf(answer);
  const own = share.filter((each) => each.question === question.number);
  // Only the instructor's own text is set as HTML.
  const { prompt, model, rubric } = question.variants[answer.variant];
  part("prompt").replaceChildren(markup(prompt));
  part("model").replaceChildren(markup(model));
  part("rubric").replaceChildren(
    ...rubric.map((line, position) => {
      const [box, letter] = [
        make("input", { type: "checkbox" }),
        make("kbd", {}, letterOf(position)),
      ];
      return make("label", {}, box, " ", letter, " ", markup(line));
    }),
  );
  menu("question").value = `${question.number}`;
  part("place").textContent = `Answer ${own.indexOf(answer) + 1} of ${own.length}`;
  part("answer").textContent = answer.text;
  part("most").textContent = `${question.most}`;
  showOthers(answer);
  showDecision();
  if (!takesFocus) return;
  input("points").focus({ preventScroll: true });
  input("points").select();
  // As much of the form as fits, but a long answer is read from its start.
  part("back").scrollIntoView({ block: "nearest" });
  part("place").scrollIntoView({ block: "nearest" });
}

function keepPoints() {
  if (!answer) return;
  const { most } = questionOf(answer);
  const points = readPoints(input("points").value, most);
  const isUnfinished = /^\s*[.,]$/.test(input("points").value);
  part("problem").textContent =
    points === undefined && !isUnfinished ? `Give a number from 0 to ${most}.` : "";
  const ticks = boxes().flatMap((box, position) => (box.checked ? [position] : []));
  // The first digits of a refused number were no decision, though each was valid as it was typed.
  marker.decide(answer, points === undefined ? beforeTyping : { points, ticks });
  showProgress();
}

/** Says whether the answer may be left. */
function hasValidPoints() {
  if (!answer) return true;
  const { most } = questionOf(answer);
  const typed = input("points").value;
  const isValid = readPoints(typed, most) !== undefined || typed === `${beforeTyping.points}`;
  if (!isValid) {
    part("problem").textContent = `Give a number from 0 to ${most}.`;
    input("points").focus();
  }
  return isValid;
}

function tally() {
  if (!answer) return;
  const { most } = questionOf(answer);
  const earned = boxes().filter((box) => box.checked).length / boxes().length;
  input("points").value = `${earned === 1 ? most : Math.min(+(earned * most).toFixed(2), most)}`;
  keepPoints();
  const { points, ticks } = marker.decision(answer);
  beforeTyping = { points, ticks };
}

/** @param {number} step */
function move(step) {
  if (!answer || !hasValidPoints()) return;
  const next = share[share.indexOf(answer) + step];
  if (next) show(next);
  else showProgress(step > 0 ? "That was the last. Now save your marks." : "");
}

function goToOpenAnswer() {
  if (!hasValidPoints()) return;
  const after = answer ? share.indexOf(answer) + 1 : 0;
  const next = [...share.slice(after), ...share].find((each) => marker.needsMark(each));
  if (next) show(next);
  else showProgress("No answer in your share needs a mark.");
}

function save() {
  if (!hasValidPoints()) return;
  const decisions = marker.decisions(everyAnswer);
  if (!decisions.length) return showProgress("You have no marks to save yet.");
  const download = fileName(stem, marker.name, new Date());
  make("a", {
    download,
    href: addressOf(marksFile(key, marker.name, decisions), "text/csv"),
  }).click();
  marker.drafts.changeSettings({ savedAt: Math.max(...decisions.map(([, { time }]) => time)) });
  showProgress(
    `Saved as ${download}. Put it in one folder with any other files of marks, and grade again ` +
      "with --adjust and that folder.",
  );
}

function takeShare(takesFocus = true) {
  const { markers, part: own } = marker.drafts.settings();
  const parts = Array.from({ length: markers }, (_, at) => new Option(`part ${at + 1}`, `${at}`));
  if (menu("part").length !== markers) menu("part").replaceChildren(...parts);
  menu("markers").value = `${markers}`;
  menu("part").value = `${own}`;
  part("part-label").hidden = markers === 1;
  share = everyAnswer.filter((_, position) => position % markers === own);
  show(share.find((each) => marker.needsMark(each)) ?? share.at(0), takesFocus);
}

/** @param {string} name */
function signIn(name) {
  marker = new Marker(key, name);
  part("signed").textContent = name;
  part("signing").hidden = true;
  part("desk").hidden = false;
  takeShare();
}

/** @param {KeyboardEvent} event */
function useShortcut(event) {
  const isCommand = event.ctrlKey || event.metaKey;
  const letter = event.key?.toLowerCase();
  const box = boxes().find((_, position) => letterOf(position) === letter);
  if (isCommand && letter === "s") save();
  else if (event.key === "Enter" && event.shiftKey) move(-1);
  else if (box && !isCommand && event.target === input("points")) box.click();
  else return;
  event.preventDefault();
}

menu("question").append(
  ...questions.map((q) => new Option(`${q.number}. ${q.title}`, `${q.number}`)),
);
for (let count = 1; count <= MOST_MARKERS; count++) {
  menu("markers").append(new Option(counted(count, "marker"), `${count}`));
}
menu("question").onchange = () => {
  const own = share.filter((each) => `${each.question}` === menu("question").value);
  show(own.find((each) => marker.needsMark(each)) ?? own.at(0), false);
  if (!own.length) showProgress("Your share has no answer to this question.");
};
menu("markers").onchange = menu("part").onchange = () => {
  const markers = Number(menu("markers").value);
  marker.drafts.changeSettings({
    markers,
    part: Math.min(Number(menu("part").value), markers - 1),
  });
  takeShare(false);
};
part("signing").onsubmit = (event) => {
  event.preventDefault();
  const name = input("marker").value.trim().replace(/\s+/g, " ");
  if (name) signIn(name);
};
part("sign-out").onclick = () => {
  part("desk").hidden = true;
  part("signing").hidden = false;
  input("marker").value = marker.name;
  input("marker").select();
  input("marker").focus();
};
part("marking").onsubmit = (event) => {
  event.preventDefault();
  move(1);
};
part("rubric").onchange = tally;
input("points").oninput = keepPoints;
input("note").oninput = input("final").onchange = () => {
  if (answer) marker.decide(answer, { note: input("note").value, isFinal: input("final").checked });
  showProgress();
};
part("back").onclick = () => move(-1);
part("next-open").onclick = goToOpenAnswer;
part("save").onclick = save;
document.onkeydown = (event) => {
  if (!part("desk").hidden) useShortcut(event);
};
window.onstorage = () => {
  if (part("desk").hidden) return;
  showDecision();
  showProgress();
};
window.onbeforeunload = (event) => {
  if (marker && !isKept() && unsavedCount()) event.preventDefault();
};

if (lastMarker()) signIn(lastMarker());
else input("marker").focus();
