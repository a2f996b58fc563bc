// The page that diagnoses a user's file. The file goes to the worker, and nowhere else.
document.addEventListener("DOMContentLoaded", () => {
  const page = document.querySelector(".ck-own-data");
  if (!page || !COURSE.hasPython) return;
  const { make, outputs, replaceContent } = courseParts;
  const part = (name) => page.querySelector(`.ck-${name}`);
  const form = page.querySelector("form");
  const field = (name) => form.elements.namedItem(name);
  const options = [...form.querySelectorAll("[data-option]")];
  const [reading, fitting] = [courseParts.activity(), courseParts.activity()];
  let [file, columns, turn] = [null, [], 0];

  // Resolves to nothing if the file or the model has changed meanwhile.
  async function ask(activity, kind, more = {}) {
    clearReport();
    const mine = turn;
    const reply = await activity.during(async (onStatus) => {
      if (file.size > 50e6) throw new Error(`${file.name} is too large: the limit is 50 MB. Keep only the columns you need.`);
      const bytes = await file.arrayBuffer().catch(() => Promise.reject(new Error(`${file.name} cannot be opened. If it has changed, choose it again.`)));
      const values = { file: file.name, options: Object.fromEntries(options.map((input) => [input.name, input.value])), ...more };
      return coursePython.ask(kind, values, { need: "files", files: { [file.name]: bytes }, onStatus });
    });
    return mine === turn ? reply : undefined;
  }

  function clearReport() {
    turn++;
    part("keep").hidden = true;
    replaceContent(part("report"));
  }

  function offer(found) {
    if (JSON.stringify(found) === JSON.stringify(columns)) return;
    columns = found;
    for (const name of ["outcome", "time", "cluster"]) {
      field(name).replaceChildren(new Option(name === "outcome" ? "Choose one" : "None", ""), ...columns.map((column) => new Option(column.name, column.name)));
    }
    part("regressors").replaceChildren(...columns.map(({ name, term }) => make("label", {}, make("input", { type: "checkbox", value: term }), ` ${name}`)));
    field("formula").value = "";
  }

  async function read() {
    if (!file) return;
    part("model").hidden = true;
    replaceContent(part("reading-result"));
    const reply = await ask(reading, "preview");
    if (!reply) return;
    replaceContent(part("reading-result"), ...outputs(reply.outputs));
    part("model").hidden = !reply.columns;
    if (reply.columns) offer(reply.columns);
    else part("options").open = true;
  }

  function choose(chosen) {
    if (!chosen) return;
    file = chosen;
    options.forEach((input) => (input.value = ""));
    read();
  }

  function writeFormula() {
    const outcome = columns.find((column) => column.name === field("outcome").value)?.term ?? "";
    const terms = [...part("regressors").querySelectorAll(":checked")].map((box) => box.value);
    field("formula").value = `${outcome} ~ ${terms.filter((term) => term !== outcome).join(" + ")}`;
  }

  part("no-python").hidden = true;
  form.hidden = false;
  part("drop").after(reading.element);
  part("model").append(fitting.element);
  part("model").addEventListener("input", clearReport);
  form.addEventListener("change", ({ target }) => {
    if (target.type === "file") choose(target.files[0]);
    else if (options.includes(target)) read();
    else if (target.type === "checkbox" || target.name === "outcome") writeFormula();
  });
  // A file dropped beside the box would otherwise replace the page.
  document.addEventListener("dragover", (event) => event.preventDefault());
  document.addEventListener("drop", (event) => {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    form.querySelector("[type=file]").files = event.dataTransfer.files;
    choose(event.dataTransfer.files[0]);
  });
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (part("model").hidden) return;
    const model = Object.fromEntries(["formula", "time", "cluster"].map((name) => [name, field(name).value]));
    if (!/\S\s*~\s*\S/.test(model.formula)) return fitting.say("Choose a dependent variable and at least one regressor, or type a formula such as y ~ x.");
    const reply = await ask(fitting, "diagnose", { model });
    if (!reply) return;
    replaceContent(part("report"), ...outputs(reply.outputs));
    if (!reply.page) return;
    URL.revokeObjectURL(part("keep").href);
    Object.assign(part("keep"), { href: URL.createObjectURL(new Blob([reply.page], { type: "text/html" })), download: "diagnosis.html", hidden: false });
  });
});
