// Runs Python away from the page, one request at a time. See coursekit/browser/requests.py.

/**
 * @typedef {{ name: string, file_name: string, size: number, depends: string[] }} Package
 * @typedef {object} Lock Written by coursekit/publishing/python/wheels.py.
 * @property {Record<string, string[]>} groups
 * @property {Record<string, Package>} packages
 * @property {Record<string, number>} runtime The size of each of Pyodide's own files.
 */

const here = new URL(".", import.meta.url).href;
const plainFetch = self.fetch;
/** @type {Map<string, number>} The size of each file that is being loaded. */
const awaited = new Map();
let [received, expected] = [0, 0];
/** @type {Lock} */
let lock;
/** @type {any} */
let pyodide;
/** @type {(kind: string, json: string, tell: (text: string) => void) => string} */
let answer;

/** @param {[string, number][]} sizes */
function expectFiles(sizes) {
  for (const [file, size] of sizes) awaited.set(file, size);
  received = 0;
  expected = sizes.reduce((total, [, size]) => total + size, 0);
  showProgress();
}

function showProgress() {
  if (received >= expected) return postMessage({ status: "Starting Python.", isLoading: true });
  const [done, total] = [received, expected].map((bytes) => Math.ceil(bytes / 1e6));
  const status = `Loading Python: ${done} of ${total} MB.`;
  postMessage({ status, share: received / expected, isLoading: true });
}

/**
 * Pyodide reports no progress of its own, and waits for ever if its WebAssembly does not arrive.
 * @type {typeof fetch}
 */
async function watchedFetch(address, options) {
  const file = String(address).split("/").at(-1) ?? "";
  if (!awaited.has(file)) return plainFetch(address, options);
  try {
    const response = await plainFetch(address, options);
    if (!response.ok) throw new Error(`${file} gave the status ${response.status}`);
    const body = await response.blob();
    if (body.size !== awaited.get(file)) throw new Error(`${file} has the wrong size`);
    received += body.size;
    showProgress();
    const type = file.endsWith(".wasm") ? "application/wasm" : body.type;
    return new Response(body, { headers: { "Content-Type": type } });
  } catch (error) {
    postMessage({ failure: `${file} did not arrive whole`, isLoading: true });
    throw error;
  }
}
self.fetch = watchedFetch;

/** @param {string[]} groups */
function lacking(groups) {
  const names = new Set(groups.flatMap((group) => lock.groups[group]));
  for (const name of names) lock.packages[name].depends.forEach((other) => names.add(other));
  return [...names].filter((name) => !pyodide?.loadedPackages[lock.packages[name].name]);
}

/** @param {string[]} groups */
async function load(groups) {
  lock ??= await (await plainFetch(`${here}pyodide-lock.json`, { cache: "no-cache" })).json();
  const names = lacking(groups);
  if (!names.length) return;
  /** @type {[string, number][]} */
  const wheels = names.map((name) => [lock.packages[name].file_name, lock.packages[name].size]);
  if (pyodide) {
    expectFiles(wheels);
    await pyodide.loadPackage(names, { messageCallback() {} });
  } else {
    const runtime = Object.entries(lock.runtime).filter(([file]) => !file.endsWith(".mjs"));
    expectFiles([...wheels, ...runtime]);
    const { loadPyodide } = await import(`${here}pyodide.mjs`);
    pyodide = await loadPyodide({
      indexURL: here,
      lockFileContents: lock,
      packageBaseUrl: here,
      packages: names,
      stdout() {},
    });
    // WebKit ends a worker only when it next runs JavaScript, which `while True: pass` never does.
    // Nothing ever writes to this buffer, but Python now calls out to look at it.
    pyodide.setInterruptBuffer(new Uint8Array(1));
  }
  // A wheel that is refused stops nothing, so look at what is there.
  const refused = lacking(groups);
  if (refused.length) throw new Error(`${refused.join(", ")} could not be installed`);
  if (!answer) {
    const requests = pyodide.pyimport("coursekit.browser.requests");
    requests.prepare();
    answer = requests.answer;
  }
}

self.onmessage = async ({ data: { kind, values, groups, files } }) => {
  let isLoading = true;
  try {
    await load(groups);
    isLoading = false;
    for (const [name, bytes] of Object.entries(files)) {
      pyodide.FS.mkdirTree(`${pyodide.FS.cwd()}/${name}`.replace(/\/[^/]*$/, ""));
      pyodide.FS.writeFile(name, new Uint8Array(bytes));
    }
    if (kind === "warm") postMessage({ status: "Starting Python.", isLoading: true });
    else postMessage({ status: "Running." });
    const reply = answer(kind, JSON.stringify(values), (status) => postMessage({ status }));
    postMessage({ reply: JSON.parse(reply) });
  } catch (error) {
    const message = error instanceof Error ? error.message : String(error);
    postMessage({ failure: message.trim().split("\n").at(-1), isLoading });
  }
};
