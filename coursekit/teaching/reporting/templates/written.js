const element = (id) => document.getElementById(id);
const { key, questions } = JSON.parse(element("work").textContent);
const everyAnswer = questions.flatMap((question) => question.answers.map((answer) => [question, answer]));
const storage = `coursekit-written-v1-${key}`;
let place = 0;
let isSaved = true;

const question = () => questions[element("question").selectedIndex];
const answer = () => question().answers[place];
const label = (question, answer) => `${question.number}/${answer.id}/${answer.print}`;
const given = ({ points, note }) => JSON.stringify([points, note]);
const boxes = () => [...element("rubric").querySelectorAll("input")];

let drafts = {};
try {
  drafts = JSON.parse(localStorage.getItem(storage)) ?? {};
} catch {
  // Without storage, marks last until the page is left.
}
for (const [question, answer] of everyAnswer) {
  answer.graded = given(answer);
  const draft = drafts[label(question, answer)];
  // A draft yields to marks that were graded in after it was made.
  if (draft?.graded === answer.graded) Object.assign(answer, draft);
}

function keep() {
  const typed = element("points").value.trim().replace(",", ".");
  const isValid = typed === "" || (/^(\d+\.?\d*|\.\d+)$/.test(typed) && Number(typed) <= question().most);
  if (!isValid && typed !== answer().points) {
    element("problem").textContent = `Give a number from 0 to ${question().most}.`;
    return false;
  }
  element("problem").textContent = "";
  const mark = { points: typed, note: element("note").value, ticks: boxes().map((box) => box.checked) };
  if (given(mark) !== given(answer())) isSaved = false;
  drafts[label(question(), answer())] = { ...mark, graded: answer().graded };
  Object.assign(answer(), mark);
  try {
    localStorage.setItem(storage, JSON.stringify(drafts));
  } catch {
    // As above.
  }
  count();
  return true;
}

function count(more = "") {
  const marked = everyAnswer.filter(([, answer]) => answer.points !== "").length;
  element("progress").textContent = `${marked} of ${everyAnswer.length} answers marked. ${more}`;
}

function show() {
  element("marking").hidden = !question()?.answers.length;
  count();
  if (element("marking").hidden) return;
  // Only the instructor's own text is set as HTML.
  const { prompt, model, rubric } = question().variants[answer().variant];
  element("prompt").innerHTML = prompt;
  element("model").innerHTML = model;
  element("rubric").innerHTML = rubric
    .map((line, i) => `<label><input type="checkbox"> <kbd>${String.fromCharCode(97 + i)}</kbd> ${line}</label>`)
    .join("");
  boxes().forEach((box, i) => (box.checked = Boolean(answer().ticks?.[i])));
  element("place").textContent = `Answer ${place + 1} of ${question().answers.length}`;
  element("answer").textContent = answer().text;
  element("most").textContent = question().most;
  element("points").value = answer().points;
  element("note").value = answer().note;
  element("problem").textContent = "";
  element("points").focus();
  element("points").select();
}

function move(step) {
  if (!keep()) return;
  const menu = element("question");
  if (question().answers[place + step]) place += step;
  else if (questions[menu.selectedIndex + step]) {
    menu.selectedIndex += step;
    place = step > 0 ? 0 : Math.max(question().answers.length - 1, 0);
  } else return count(step > 0 ? "That was the last. Now save the marks." : "");
  show();
}

function tally() {
  const share = boxes().filter((box) => box.checked).length / boxes().length;
  element("points").value = Math.min(Number((share * question().most).toFixed(2)), question().most);
  keep();
}

function save() {
  if (!element("marking").hidden && !keep()) return;
  // The apostrophe keeps a spreadsheet from running the text.
  const cell = (text) => `"${String(text).replace(/^(?=\s*[=+\-@])/, "'").replaceAll('"', '""')}"`;
  const rows = everyAnswer
    .filter(([, answer]) => answer.points !== "")
    .map(([question, answer]) => [answer.id, question.number, answer.points, answer.note, answer.print]);
  const lines = ["id,question,points,note,value", ...rows.map((row) => row.map(cell).join(","))];
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([`\ufeff${lines.join("\r\n")}\r\n`], { type: "text/csv" }));
  link.download = "written-marks.csv";
  link.click();
  isSaved = true;
  count("Saved. Grade again with --adjust written-marks.csv.");
}

function openQuestion() {
  place = Math.max(question()?.answers.findIndex((answer) => answer.points === "") ?? 0, 0);
  show();
}

element("question").append(...questions.map(({ number, title }) => new Option(`${number}. ${title}`)));
element("question").onchange = openQuestion;
element("rubric").onchange = tally;
element("points").oninput = element("note").oninput = keep;
element("back").onclick = () => move(-1);
element("save").onclick = save;
element("marking").onsubmit = (event) => {
  event.preventDefault();
  move(1);
};
document.onkeydown = (event) => {
  const isCommand = event.ctrlKey || event.metaKey;
  const box = /^[a-z]$/.test(event.key) && boxes()[event.key.charCodeAt(0) - 97];
  if (isCommand && event.key === "s") save();
  else if (event.key === "Enter" && event.shiftKey) move(-1);
  else if (box && !isCommand && event.target === element("points")) box.click();
  else return;
  event.preventDefault();
};
window.onbeforeunload = (event) => {
  if (!isSaved) event.preventDefault();
};
openQuestion();
