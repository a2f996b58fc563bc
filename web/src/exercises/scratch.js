// The editor in which a student works on the data of one case.
import { button, make } from "../dom.js";
import { loadEditor } from "../editors/editor.js";
import { openWorkbench } from "../editors/workbench.js";
import * as python from "../python/client.js";
import { lessonAbove, needOfCells } from "../python/lesson.js";
import { Draft, watch } from "../state/store.js";

const HELP =
  "The modules ck, np, pd and plt are ready to use. Your variables are kept from " +
  "one run to the next, until you reload the page.";

/**
 * Python runs the lesson's cells if the code uses a function or an exercise that they define.
 * @param {string} code
 * @param {import("../python/lesson.js").Cell[]} cells
 */
function needOfBorrowing(code, cells) {
  const words = new Set(code.match(/\w+/g));
  const last = cells.findLastIndex((cell) =>
    cell.code.match(/(?<=^def )\w+|^\w+(?= = ck\.exercise)/gm)?.some((name) => words.has(name)),
  );
  return needOfCells(cells.slice(0, last + 1));
}

/**
 * @param {{ name: string, seed: number, place: string, tableAddress: string }} about
 * @param {() => string | null} codeOfLastCase
 * @returns {HTMLDetailsElement} A fold, which opens by itself if the student has code in it.
 */
export function scratchEditor({ name, seed, place, tableAddress }, codeOfLastCase) {
  const summary = make(
    "summary",
    {},
    "Work on the data in Python, where the table is called ",
    make("code", {}, "data"),
  );
  const fold = make("details", { className: "ck-scratch" }, summary);
  let freshStarts = 0;

  async function open() {
    const workbench = await openWorkbench(fold, {
      place,
      start: "data.describe()\n",
      label: "Scratch Python code for this exercise",
      action: "Run",
      need: "course",
      help: HELP,
      async run(code, onStatus) {
        const table = await (await python.fetched(tableAddress)).text();
        const { cells: lesson, files } = await lessonAbove();
        const values = { code, table, name, seed, lesson, session: `${freshStarts}` };
        const need = python.needOf(code, needOfBorrowing(code, lesson));
        return python.ask("scratch", values, { need, files, onStatus });
      },
      onReset: () => freshStarts++,
    });
    const forget = button("Forget my variables", () => {
      freshStarts++;
      workbench.clearOutput();
      workbench.activity.say("Your variables are gone, and data is the original table again.");
    });
    const copy = button("Use my code from the last case", () => {
      workbench.write(codeOfLastCase() ?? "");
      workbench.focus();
    });
    const offerCopy = () => {
      copy.hidden = codeOfLastCase() === null || new Draft("code", place).read() !== null;
    };
    offerCopy();
    watch(offerCopy);
    workbench.buttons.append(forget, copy);
  }

  // So that the editor is there by the time the next key is pressed.
  summary.addEventListener("focus", loadEditor, { once: true });
  fold.addEventListener("toggle", open, { once: true });
  fold.open = new Draft("code", place).read() !== null;
  return fold;
}
