// Lets a lesson's code cells be edited and run in place.
const courseCells = (() => {
  const benches = new Map();
  const idOf = (element) => element.className.match(/tag_ck-cell-(\w+)/)?.[1];
  let lesson;

  async function fetchLesson() {
    const { cells, files } = await (await coursePython.fetched(document.querySelector("[data-cells]").dataset.cells)).json();
    const contents = {};
    for (const name of files) contents[name] = await (await coursePython.fetched(encodeURI(name))).arrayBuffer();
    return { cells, files: contents };
  }

  // The cells before this one, or else all of them, as the student has left them.
  async function above(id) {
    lesson ??= await fetchLesson();
    const end = id ? lesson.cells.findIndex((cell) => cell.id === id) : undefined;
    const cells = lesson.cells.slice(0, end).map((cell) => ({ ...cell, code: benches.get(cell.id)?.read() ?? cell.code }));
    return { cells, files: lesson.files };
  }

  async function openEditor(cell, input) {
    const [id, start] = [idOf(cell), input.querySelector("pre").textContent.trimEnd()];
    const bench = await courseWorkbench.open(input, {
      id,
      start,
      label: "Python code of this cell",
      action: "Run",
      need: "course",
      async run(code, onStatus) {
        const { cells, files } = await above(id);
        const need = coursePython.needOf([code, ...cells.map((each) => each.code)].join("\n"), "course");
        const reply = await coursePython.ask("cell", { code, above: cells }, { need, files, onStatus });
        return { ...reply, alt: code === start ? cell.querySelector(".cell_output img")?.alt : undefined };
      },
      onReply: () => cell.classList.add("ck-was-run"),
      onReset: () => cell.classList.remove("ck-was-run"),
    });
    // Outside the fold, if the code has one.
    cell.append(bench.output);
    cell.classList.add("ck-editing");
    benches.set(id, bench);
    return bench;
  }

  document.addEventListener("DOMContentLoaded", () => {
    if (!COURSE.hasPython) return;
    for (const cell of document.querySelectorAll(".cell[class*=tag_ck-cell-]")) {
      const input = cell.querySelector(".cell_input");
      if (!input) continue;
      if (courseParts.kept("code", idOf(cell)).read() !== null) {
        input.closest("details")?.setAttribute("open", "");
        openEditor(cell, input).then((bench) => bench.say("This is your edited code. Any output below is the lesson's, until you run it."));
        continue;
      }
      const edit = courseParts.button("Edit and run", async () => {
        edit.remove();
        (await openEditor(cell, input)).focus();
      }, "ck-edit");
      input.append(edit);
    }
  });
  return { above };
})();
