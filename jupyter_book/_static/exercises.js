// Connects each exercise to its checker, gives it an editor if it needs one, and swaps its variants.
document.addEventListener("DOMContentLoaded", () => {
  const { make, markup, replaceContent } = courseParts;

  function showReply(exercise, { status, html = "" } = {}) {
    const reply = exercise.querySelector(".ck-reply");
    if (!status && !reply.dataset.status) return;
    if (status) reply.dataset.status = status;
    else delete reply.dataset.status;
    replaceContent(reply, markup(html));
    if (status === "correct") courseProgress.record(exercise.dataset.name);
  }

  async function addFunctionEditor(exercise, place) {
    const { key, signature } = place.dataset;
    const bench = await courseWorkbench.open(place, {
      id: exercise.dataset.name,
      start: `def ${signature}:\n    return ...\n`,
      label: `Python code of ${signature}`,
      action: "Check",
      need: "check",
      help: "NumPy is ready as np.",
      async run(code, onStatus) {
        const values = { code, key: await (await coursePython.fetched(key)).json() };
        return coursePython.ask("check", values, { need: coursePython.needOf(code, "check"), onStatus });
      },
      onReply: (reply) => showReply(exercise, reply),
      onEdit: () => showReply(exercise),
    });
    bench.output.before(make("div", { className: "ck-reply mathjax_ignore", role: "status" }));
    exercise.querySelector(".ck-elsewhere span").textContent = "You can also write it in";
  }

  function scratchEditor(exercise) {
    const element = make("details", { className: "ck-scratch" }, make("summary", {}, "Work on the data in Python"));
    let opening;
    element.addEventListener("toggle", () => {
      opening ??= courseWorkbench.open(element, {
        id: `${exercise.dataset.name}-scratch`,
        start: "data.describe()\n",
        label: "Scratch Python code for this exercise",
        action: "Run",
        need: "course",
        help: "The table is data. ck, np, pd and plt are ready.",
        async run(code, onStatus) {
          const table = await (await coursePython.fetched(exercise.querySelector(".ck-data").href)).text();
          return coursePython.ask("scratch", { code, table }, { need: coursePython.needOf(code, "course"), onStatus });
        },
      });
    });
    return { element, clear: async () => (await opening)?.clear() };
  }

  async function newVariant(exercise, seen, onStatus) {
    const { name, module } = exercise.dataset;
    const { cells, files } = module === "__main__" ? await courseCells.above() : { cells: [] };
    const values = { name, module, seen, above: cells, seed: 1000 + Math.floor(Math.random() * 1e9) };
    const { html, outputs } = await coursePython.ask("variant", values, { need: "course", files, onStatus });
    if (!html) throw new Error(`No new variant could be drawn. ${outputs.at(-1).content}`);
    return markup(html);
  }

  for (const exercise of document.querySelectorAll(".ck-exercise")) {
    const holder = exercise.querySelector(".ck-variant");
    const variants = exercise.querySelectorAll("template");
    const scratch = COURSE.hasPython && scratchEditor(exercise);
    const activity = courseParts.activity();
    const fingerprint = () => holder.querySelector("form")?.dataset.fingerprint;
    const seen = [fingerprint()];
    let [shown, isDrawing] = [0, false];

    function equip() {
      holder.querySelectorAll("form button").forEach((button) => (button.disabled = false));
      if (!COURSE.hasPython && !variants.length) holder.querySelector(".ck-another")?.remove();
      if (!COURSE.hasPython) return;
      if (holder.querySelector(".ck-data")) holder.querySelector(".ck-scratch-place").append(scratch.element);
      holder.querySelector("form > .ck-buttons")?.after(activity.element);
      if (shown >= variants.length && variants.length && !coursePython.isRunning()) {
        holder.querySelector(".ck-another").after(courseParts.button("Draw a new one with Python", () => another(true)));
      }
    }

    // The stored variants come first, since they need no wait, and come round again without Python.
    async function another(mustBeNew) {
      if (isDrawing) return;
      isDrawing = true;
      const isNew = mustBeNew || (shown + 1 >= variants.length && coursePython.isRunning());
      const drawn = isNew && (await activity.during((onStatus) => newVariant(exercise, seen, onStatus)));
      isDrawing = false;
      if (!drawn && !variants.length) return;
      shown++;
      replaceContent(holder, drawn || variants[shown % variants.length].content.cloneNode(true));
      if (scratch) scratch.clear();
      equip();
      if (drawn && seen.includes(fingerprint())) activity.say("No new variant turned up, so you have seen this one before.");
      seen.push(fingerprint());
      holder.querySelector("input").focus();
    }

    equip();
    const place = holder.querySelector(".ck-function");
    if (place && COURSE.hasPython) addFunctionEditor(exercise, place);

    holder.addEventListener("submit", (event) => {
      event.preventDefault();
      const key = JSON.parse(event.target.querySelector("script").textContent);
      showReply(exercise, courseChecker.check(key, new FormData(event.target).getAll("answer")));
    });
    // The old reply no longer describes what is in the boxes.
    holder.addEventListener("input", (event) => event.target.closest("form") && showReply(exercise));
    holder.addEventListener("click", (event) => event.target.matches(".ck-another") && another(!variants.length));
  }
});
