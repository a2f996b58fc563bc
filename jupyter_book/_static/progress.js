// Remembers solved exercises in the browser, shows them, and carries them to and from a file.
const courseProgress = (() => {
  const NAME = "coursekit-progress-v1";

  function stored() {
    try {
      const names = JSON.parse(localStorage.getItem(NAME));
      return Array.isArray(names) ? names : [];
    } catch {
      return [];
    }
  }

  const tally = (page, solved) => {
    const names = COURSE.lessons[page] ?? [];
    return { names, count: names.filter((name) => solved.has(name)).length };
  };

  // The first unfinished lesson, from the one that was last worked on.
  function nextLesson(solved) {
    const pages = Object.keys(COURSE.lessons);
    const latest = stored().map((name) => pages.findIndex((page) => COURSE.lessons[page].includes(name))).findLast((at) => at >= 0) ?? 0;
    return [...pages.slice(latest), ...pages].find((page) => COURSE.lessons[page].some((name) => !solved.has(name)));
  }

  function showMap(solved) {
    const next = nextLesson(solved);
    for (const item of document.querySelectorAll(".ck-map li")) {
      const { names, count } = tally(item.dataset.lesson, solved);
      const dots = item.querySelector(".ck-dots");
      Object.assign(dots, { role: "img", title: `${count} of ${names.length} exercises solved` });
      dots.replaceChildren(...names.map((name) => courseParts.make("i", { className: solved.has(name) ? "ck-done" : "" })));
      item.dataset.state = item.dataset.lesson === next ? "next" : count && count === names.length ? "done" : "";
    }
    const all = new Set(Object.values(COURSE.lessons).flat());
    const total = [...all].filter((name) => solved.has(name)).length;
    const box = document.querySelector(".ck-next");
    if (!box || !total) return;
    const link = box.querySelector("a");
    box.querySelector("span").textContent = `You have solved ${total} of ${all.size} exercises.`;
    link.textContent = next ? `Go on with ${COURSE.titles[next]}` : "Now diagnose data of your own";
    link.href = box.dataset.top + (next ? `notebooks/${next}.html` : "your-data.html");
    if (next && tally(next, solved).count) link.hash = `exercise-${COURSE.lessons[next].find((name) => !solved.has(name))}`;
  }

  function show() {
    const solved = new Set(stored());
    for (const exercise of document.querySelectorAll(".ck-exercise")) {
      exercise.querySelector(".ck-solved").hidden = !solved.has(exercise.dataset.name);
    }
    for (const link of document.querySelectorAll(".bd-docs-nav a")) {
      const { names, count } = tally(decodeURIComponent(link.pathname.split("/").pop()).replace(/\.html$/, ""), solved);
      link.querySelector(".ck-count")?.remove();
      if (!count) continue;
      const title = `${count} of ${names.length} exercises solved`;
      link.append(courseParts.make("span", { className: "ck-count", title }, `${count === names.length ? "✓ " : ""}${count}/${names.length}`));
    }
    showMap(solved);
  }

  // Says whether they could be kept. A full store must not stop a reply from showing.
  function record(...names) {
    let isKept = !localStorage.forgets;
    try {
      localStorage.setItem(NAME, JSON.stringify([...new Set([...stored(), ...names])]));
    } catch {
      isKept = false;
    }
    show();
    return isKept;
  }

  // The file is the notebooks' own. The site keeps no times, so it gives the time of saving.
  function save() {
    const now = new Date().toISOString().replace(/\.\d+Z/, "+00:00");
    const text = JSON.stringify({ version: 1, solved: Object.fromEntries(stored().map((name) => [name, now])) }, null, 1);
    courseParts.make("a", { href: URL.createObjectURL(new Blob([text], { type: "application/json" })), download: "course-progress.json" }).click();
    return 'Saved as course-progress.json. In a notebook, load it with ck.progress().load("course-progress.json").';
  }

  async function load(file) {
    const content = await file.text().then(JSON.parse).catch(() => null);
    if (content?.version > 1) return `${file.name} was written by a newer version of the course. Nothing was loaded.`;
    if (content?.version !== 1 || content.solved?.constructor !== Object) return `${file.name} is not a progress file, or is damaged. Nothing was loaded.`;
    const fresh = Object.keys(content.solved).filter((name) => !stored().includes(name));
    if (!record(...fresh)) return "This browser does not let the site keep progress.";
    return `Added ${fresh.length} solved exercise${fresh.length === 1 ? "" : "s"} to those here.`;
  }

  document.addEventListener("DOMContentLoaded", () => {
    show();
    for (const exercise of [...document.querySelectorAll(".ck-exercise")]) {
      const id = `exercise-${exercise.dataset.name}`;
      if (!document.getElementById(id)) exercise.id = id;
    }
    const box = document.querySelector(".ck-transfer");
    if (!box) return;
    const [input, words] = [box.querySelector("input"), box.querySelector("[role=status]")];
    box.hidden = false;
    box.querySelector(".ck-save").onclick = () => (words.textContent = save());
    box.querySelector(".ck-load").onclick = () => input.click();
    input.onchange = async () => {
      if (input.files.length) words.textContent = await load(input.files[0]);
      input.value = "";
    };
  });
  window.addEventListener("storage", show);
  return { record };
})();
