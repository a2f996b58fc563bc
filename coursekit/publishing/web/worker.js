// Runs Python away from the page, one request at a time. See coursekit/browser/requests.py.
const here = new URL(".", import.meta.url).href;
const tell = (text, share) => postMessage({ status: text, share });
const awaited = new Map();
let [pyodide, lock, answer, received, expected] = [null, null, null, 0, 0];

function expect(sizes) {
  for (const [file, size] of sizes) awaited.set(file, size);
  [received, expected] = [0, sizes.reduce((total, [, size]) => total + size, 0)];
  showProgress();
}

function showProgress() {
  const megabytes = (bytes) => Math.ceil(bytes / 1e6);
  if (received < expected) tell(`Loading Python: ${megabytes(received)} of ${megabytes(expected)} MB.`, received / expected);
  else tell("Starting Python.");
}

// Pyodide reports no progress of its own, and waits for ever if its WebAssembly does not arrive.
const plainFetch = self.fetch;
async function watchedFetch(address, options) {
  const file = String(address).split("/").pop();
  if (!awaited.has(file)) return plainFetch(address, options);
  try {
    const response = await plainFetch(address, options);
    if (!response.ok) throw new Error();
    const body = await response.blob();
    if (body.size !== awaited.get(file)) throw new Error();
    received += body.size;
    showProgress();
    return new Response(body, { headers: { "Content-Type": file.endsWith(".wasm") ? "application/wasm" : body.type } });
  } catch (error) {
    postMessage({ failure: `${file} did not arrive whole`, isLoading: true });
    throw error;
  }
}
self.fetch = watchedFetch;

function lacking(groups) {
  const names = new Set(groups.flatMap((group) => lock.groups[group]));
  for (const name of names) lock.packages[name].depends.forEach((other) => names.add(other));
  return [...names].filter((name) => !pyodide?.loadedPackages[lock.packages[name].name]);
}

async function load(groups) {
  lock ??= await (await plainFetch(`${here}pyodide-lock.json`, { cache: "no-cache" })).json();
  const names = lacking(groups);
  if (!names.length) return;
  const wheels = names.map((name) => [lock.packages[name].file_name, lock.packages[name].size]);
  if (pyodide) {
    expect(wheels);
    await pyodide.loadPackage(names, { messageCallback() {} });
  } else {
    expect([...wheels, ...Object.entries(lock.runtime).filter(([file]) => !file.endsWith(".mjs"))]);
    const { loadPyodide } = await import(`${here}pyodide.mjs`);
    pyodide = await loadPyodide({ indexURL: here, lockFileContents: lock, packageBaseUrl: here, packages: names, stdout() {} });
  }
  // A wheel that is refused stops nothing, so look at what is there.
  if (lacking(groups).length) throw new Error(`${lacking(groups).join(", ")} could not be installed`);
  if (!answer) {
    const requests = pyodide.pyimport("coursekit.browser.requests");
    requests.prepare();
    answer = requests.answer;
  }
}

onmessage = async ({ data: { kind, values, groups, files } }) => {
  let isLoading = true;
  try {
    await load(groups);
    isLoading = false;
    for (const [name, bytes] of Object.entries(files)) {
      pyodide.FS.mkdirTree(`${pyodide.FS.cwd()}/${name}`.replace(/\/[^/]*$/, ""));
      pyodide.FS.writeFile(name, new Uint8Array(bytes));
    }
    tell(kind === "warm" ? "Starting Python." : "Running.");
    postMessage({ reply: JSON.parse(answer(kind, JSON.stringify(values), (text) => tell(text))) });
  } catch (error) {
    postMessage({ failure: String(error.message).trim().split("\n").pop(), isLoading });
  }
};
