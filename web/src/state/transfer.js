// Saving progress to a file and loading it again, and the warning when the browser keeps nothing.
import { addressOf, button, counted, find, make } from "../dom.js";
import * as store from "./store.js";
import { progressFile, readProgressFile, UnreadableFile } from "./work.js";

const FILE_NAME = "course-progress.json";
/** The work as it was last saved to a file, after which leaving the page loses nothing. */
let savedWork = "";

function save() {
  const work = store.allWork();
  const href = addressOf(progressFile(store.solved(), work), "application/json");
  make("a", { href, download: FILE_NAME }).click();
  savedWork = JSON.stringify(work);
  return (
    `Your solved exercises, code, answers and guesses are in ${FILE_NAME}, among your downloads. ` +
    "To go on in another browser, press “Load progress from a file” on the front page there."
  );
}

function versionsOfWritings() {
  const writings = store.allWork().filter((work) => "earlier" in work);
  return new Set(
    writings.flatMap(({ kind, page, place, text, earlier }) =>
      [text ?? [], earlier].flat().map((each) => `${kind} ${JSON.stringify([page, place, each])}`),
    ),
  );
}

function countSetAside() {
  return store.allWork().flatMap((work) => (work.kind === "code" ? work.earlier : [])).length;
}

/** @param {ReturnType<typeof readProgressFile>} content */
function add({ solved, work }) {
  const known = new Set(Object.values(window.COURSE.lessons).flat());
  const fresh = solved.filter((name) => known.has(name) && !store.solved().includes(name));
  const unknown = solved.filter((name) => !known.has(name));
  const [before, setAsideBefore] = [versionsOfWritings(), countSetAside()];
  store.addSolved(solved);
  work.forEach(store.addWork);

  const added = [...versionsOfWritings()].filter((version) => !before.has(version));
  const pieces = added.filter((version) => version.startsWith("code ")).length;
  const sentences = [
    `Added ${counted(fresh.length, "solved exercise")}, ` +
      `${counted(pieces, "piece of code", "pieces of code")} and ` +
      `${counted(added.length - pieces, "guess", "guesses")} to what was here.`,
  ];
  if (countSetAside() > setAsideBefore) {
    sentences.push(
      "Where an editor now has several versions, it shows the latest, and the others are under " +
        "“Earlier versions of your code”.",
    );
  }
  if (unknown.length) {
    sentences.push(
      `The file also names ${counted(unknown.length, "exercise")} that this site does not have.`,
    );
  }
  return sentences.join(" ");
}

/** @param {File} file */
async function load(file) {
  const text = await file.text().catch(() => null);
  if (text === null) return `${file.name} cannot be opened. Nothing was loaded.`;
  try {
    return add(readProgressFile(text));
  } catch (error) {
    if (!(error instanceof UnreadableFile)) throw error;
    return `${file.name} ${error.message}. Nothing was loaded.`;
  }
}

export function connectTransferButtons() {
  const box = document.querySelector(".ck-transfer");
  if (!(box instanceof HTMLElement)) return;
  const input = find(box, "input", HTMLInputElement);
  const status = find(box, "[role=status]");
  box.hidden = false;
  find(box, ".ck-save").onclick = () => (status.textContent = save());
  find(box, ".ck-load").onclick = () => input.click();
  input.onchange = async () => {
    const file = input.files?.[0];
    if (file) status.textContent = await load(file);
    // Or choosing the same file again would not count as a change.
    input.value = "";
  };
}

export function warnIfNothingIsKept() {
  const warning =
    "This browser is not keeping your work, because its storage is full or blocked. Save the work " +
    "to a file before you leave this page.";
  const text = make("span", { role: "alert" }, warning);
  const saveButton = button("Save progress to a file", () => (text.textContent = save()));
  const banner = make("div", { className: "ck-not-kept ck-buttons" }, text, saveButton);
  const isInFile = () => JSON.stringify(store.allWork()) === savedWork;

  store.watch(() => {
    if (!store.hasRefused()) return banner.remove();
    if (!banner.isConnected) document.body.append(banner);
    if (text.textContent !== warning && !isInFile()) text.textContent = warning;
  });
  window.addEventListener("beforeunload", (event) => {
    if (store.hasUnsavedCode() && !isInFile()) event.preventDefault();
  });
}
