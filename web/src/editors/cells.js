// Lets a lesson's code cells be edited and run in place.
import { button, find, findAll } from "../dom.js";
import { markOutOfDate } from "../outputs.js";
import * as python from "../python/client.js";
import { lessonAbove, needOfCells } from "../python/lesson.js";
import * as store from "../state/store.js";
import { openWorkbench } from "./workbench.js";

class LessonCell {
  #element;
  #above;
  #input;
  #editButton = button("Edit and run", () => this.#edit(), "ck-edit");
  #isOpen = false;
  /** @type {import("./workbench.js").Workbench | undefined} */
  #workbench;

  /**
   * @param {HTMLElement} element
   * @param {LessonCell[]} above
   */
  constructor(element, above) {
    this.#element = element;
    this.#above = above;
    this.#input = findAll(element, ".cell_input").at(0);
    this.#input?.append(this.#editButton);
    this.draft = new store.Draft("code", element.className.match(/tag_ck-cell-(\w+)/)?.[1] ?? "");
  }

  /** Brings the cell into line with the student's code, here and in the cells above. */
  update() {
    if (this.draft.read() !== null && !this.#isOpen) {
      this.#input?.closest("details")?.setAttribute("open", "");
      void this.#open();
    }
    const hasEarlier = this.draft.earlier().length > 0;
    const label = hasEarlier ? "Edit and run, or bring back your code" : "Edit and run";
    if (this.#editButton.textContent !== label) this.#editButton.textContent = label;
    this.#workbench?.markIfOutOfDate();
    for (const output of findAll(this.#element, ".cell_output")) {
      markOutOfDate(output, this.#whyPublishedOutputIsOutOfDate());
    }
  }

  #whyPublishedOutputIsOutOfDate() {
    if (this.draft.read() !== null) {
      return "this came from the lesson's own code. Press Run to see what yours gives.";
    }
    if (this.#above.every((cell) => cell.draft.read() === null)) return "";
    const advice = this.#input ? " Run this cell to see what it gives now." : "";
    return `you have changed a cell above, and this came from the lesson's own code.${advice}`;
  }

  async #edit() {
    (await this.#open())?.focus();
  }

  async #open() {
    if (!this.#input || this.#isOpen) return;
    this.#isOpen = true;
    const cell = this.#element;
    const start = find(this.#input, "pre").textContent.trimEnd();
    this.#workbench = await openWorkbench(this.#input, {
      place: this.draft.name,
      start,
      label: "Python code of this cell",
      action: "Run",
      need: "course",
      codeAbove: () => JSON.stringify(this.#above.map((each) => each.draft.read())),
      run: async (code, onStatus) => {
        const { cells, files } = await lessonAbove(this.draft.name);
        const need = needOfCells([...cells, { code }]);
        const reply = await python.ask("cell", { code, above: cells }, { need, files, onStatus });
        const [figure] = findAll(cell, ".cell_output img", HTMLImageElement);
        const isAsPublished = code === start && !this.#whyPublishedOutputIsOutOfDate();
        return { ...reply, alt: isAsPublished ? figure?.alt : undefined };
      },
      onReply: () => cell.classList.add("ck-was-run"),
      onReset: () => cell.classList.remove("ck-was-run"),
    });
    // Outside the fold, if the code has one.
    cell.append(this.#workbench.output);
    cell.classList.add("ck-editing");
    this.#editButton.remove();
    return this.#workbench;
  }
}

/** @returns {string[]} The places under which the cells' code is stored. */
export function connectCells() {
  if (!window.COURSE.hasPython) return [];
  /** @type {LessonCell[]} */
  const cells = [];
  for (const element of findAll(document, ".cell[class*=tag_ck-cell-]")) {
    cells.push(new LessonCell(element, [...cells]));
  }
  const update = () => cells.forEach((cell) => cell.update());
  update();
  store.watch(update);
  return cells.map((cell) => cell.draft.name);
}
