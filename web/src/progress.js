// Shows what has been solved: on each exercise, in the sidebar, and on the front page's map.
import { find, findAll, make } from "./dom.js";
import { top } from "./site.js";
import * as store from "./state/store.js";

/**
 * @param {string} lesson
 * @param {Set<string>} solved
 */
function tally(lesson, solved) {
  const names = window.COURSE.lessons[lesson] ?? [];
  const count = names.filter((name) => solved.has(name)).length;
  const isDone = count > 0 && count === names.length;
  return { names, count, isDone, title: `${count} of ${names.length} exercises solved` };
}

/**
 * The first unfinished lesson, starting from the one that was last worked on.
 * @param {Set<string>} solved
 */
function nextLesson(solved) {
  const lessons = Object.entries(window.COURSE.lessons);
  const positions = [...solved].map((name) => lessons.findIndex(([, all]) => all.includes(name)));
  const latest = positions.findLast((position) => position >= 0) ?? 0;
  const inOrder = [...lessons.slice(latest), ...lessons];
  return inOrder.find(([, names]) => names.some((name) => !solved.has(name)))?.[0];
}

/** @param {Set<string>} solved */
function showInSidebar(solved) {
  for (const link of findAll(document, ".bd-docs-nav a", HTMLAnchorElement)) {
    const file = decodeURIComponent(link.pathname.split("/").at(-1) ?? "");
    const { names, count, isDone, title } = tally(file.replace(/\.html$/, ""), solved);
    link.querySelector(".ck-count")?.remove();
    if (!count) continue;
    const text = `${isDone ? "✓ " : ""}${count}/${names.length}`;
    link.append(make("span", { className: "ck-count", title }, text));
  }
}

/** @param {Set<string>} solved */
function showMap(solved) {
  const next = nextLesson(solved);
  for (const item of findAll(document, ".ck-map li")) {
    const { names, isDone, title } = tally(item.dataset.lesson ?? "", solved);
    const dots = Object.assign(find(item, ".ck-dots"), { role: "img", title });
    const squares = names.map((name) =>
      make("i", { className: solved.has(name) ? "ck-done" : "" }),
    );
    dots.replaceChildren(...squares);
    item.dataset.state = isDone ? "done" : "";
    if (item.dataset.lesson === next) item.dataset.state = "next";
  }
}

/** @param {Set<string>} solved */
function showNextStep(solved) {
  const all = new Set(Object.values(window.COURSE.lessons).flat());
  const total = [...all].filter((name) => solved.has(name)).length;
  const box = document.querySelector(".ck-next");
  if (!box || !total) return;
  find(box, "span").textContent = `You have solved ${total} of ${all.size} exercises.`;
  const link = find(box, "a", HTMLAnchorElement);
  const next = nextLesson(solved);
  if (!next) {
    link.textContent = "Now diagnose data of your own";
    link.href = `${top}your-data.html`;
    return;
  }
  link.textContent = `Go on with ${window.COURSE.titles[next]}`;
  link.href = `${top}notebooks/${next}.html`;
  const { names, count } = tally(next, solved);
  if (count) link.hash = `exercise-${names.find((name) => !solved.has(name))}`;
}

/** Call this before the browser scrolls to the exercise that an address names. */
export function nameExercisesForLinks() {
  for (const card of findAll(document, ".ck-exercise")) {
    const id = `exercise-${card.dataset.name}`;
    if (!document.getElementById(id)) card.id = id;
  }
}

export function showProgress() {
  let shown = "";
  function update() {
    if (shown === JSON.stringify(store.solved())) return;
    shown = JSON.stringify(store.solved());
    const solved = new Set(store.solved());
    for (const card of findAll(document, ".ck-exercise")) {
      find(card, ".ck-solved").hidden = !solved.has(card.dataset.name ?? "");
    }
    showInSidebar(solved);
    showMap(solved);
    showNextStep(solved);
  }
  update();
  store.watch(update);
}
