// The page's side of the Python worker. Nothing is loaded until the first request.
const coursePython = (() => {
  const folder = new URL("../python/", document.currentScript.src).href;
  const LARGE_PACKAGES = /\b(ck|coursekit|pd|pandas|plt|matplotlib|scipy|PIL|formulaic|tqdm)\b/;
  const FILE_READERS = /\b(read_table|read_excel|to_excel|openpyxl|xlrd)\b/;
  const AHEAD = { check: [], course: ["coursekit.stats.model.fit", "matplotlib.pyplot"], files: ["coursekit.browser.own_data"] };
  const warmed = new Set();
  let [worker, waiting, hasRun, editorLoading] = [null, [], false, null];

  function end(message) {
    worker?.terminate();
    worker = null;
    warmed.clear();
    for (const request of waiting.splice(0)) request.reject(new Error(message));
  }

  function failToLoad(reason) {
    hasRun = false;
    const advice = location.protocol === "file:" ? "It needs a web server, and this page was opened from disk." : "Check your connection, and try again.";
    end(`Python could not be loaded (${reason}). ${advice} The rest of the page still works.`);
  }

  function receive({ data }) {
    if (data.status) return waiting.forEach((request) => request.onStatus(data.status, data.share));
    if (data.isLoading) return failToLoad(data.failure);
    if ("failure" in data) return end(`Python had to stop (${data.failure}). Your code is kept.`);
    hasRun = true;
    waiting.shift().resolve(data.reply);
    if (waiting.length) worker.postMessage(waiting[0].message);
  }

  // `need` is "check", "course" or "files". Each takes in those before it.
  function ask(kind, values, { need, files = {}, onStatus = () => {} }) {
    const groups = Object.keys(AHEAD).slice(0, Object.keys(AHEAD).indexOf(need) + 1);
    return new Promise((resolve, reject) => {
      const message = { kind, values, groups, files };
      waiting.push({ message, resolve, reject, onStatus });
      onStatus(worker ? "Waiting for Python." : "Loading Python.");
      try {
        worker ??= Object.assign(new Worker(`${folder}worker.js`, { type: "module" }), {
          onmessage: receive,
          onerror: () => failToLoad("its worker did not start"),
        });
      } catch {
        return failToLoad("its worker did not start");
      }
      if (waiting.length === 1) worker.postMessage(message);
    });
  }

  async function warm(need, onStatus) {
    if (warmed.has(need)) return;
    warmed.add(need);
    await ask("warm", { modules: AHEAD[need] }, { need, onStatus });
  }

  function needOf(code, least) {
    if (FILE_READERS.test(code)) return "files";
    return LARGE_PACKAGES.test(code) ? "course" : least;
  }

  async function fetched(address) {
    const response = await fetch(address).catch(() => null);
    if (response?.ok) return response;
    if (location.protocol === "file:") throw new Error("Python could not be loaded. It needs a web server, and this page was opened from disk.");
    throw new Error("A file that Python needs did not load. Check your connection, and try again.");
  }

  // Resolves to false if the editor's script does not arrive.
  function loadEditor() {
    return (editorLoading ??= new Promise((resolve) => {
      const script = Object.assign(document.createElement("script"), { src: `${folder}editor.js` });
      script.onload = () => resolve(Boolean(window.courseEditor));
      script.onerror = () => resolve(false);
      document.head.append(script);
    }));
  }

  // An interrupt does not reach every loop, so the worker is ended.
  const stop = () => end("Stopped. Your code is kept.");
  return { ask, warm, stop, needOf, fetched, loadEditor, isRunning: () => hasRun };
})();
