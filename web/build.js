// Bundles src/ into the files that the Python package ships, so that building a site needs no Node.
// With --check it writes nothing, and fails if a bundle is not what the source gives.
import { readFile, writeFile } from "node:fs/promises";
import { relative } from "node:path";
import { build } from "esbuild";

const GENERATED = "Generated from the course's web/src by npm run build.";
// A page that was opened from disk may not load modules, so all but the worker are classic scripts.
const BUNDLES = [
  {
    entryPoints: ["src/page.js"],
    outfile: "../jupyter_book/_static/coursekit.js",
    banner: {
      js: `/* ${GENERATED} Includes idb-keyval, copyright 2016 Jake Archibald, under the Apache License 2.0 (www.apache.org/licenses/LICENSE-2.0). */`,
    },
  },
  {
    entryPoints: ["src/editors/codemirror.js"],
    outfile: "../coursekit/publishing/web/editor.js",
    globalName: "courseEditor",
    banner: { js: `/* ${GENERATED} Includes CodeMirror 6: see editor-licence.txt. */` },
  },
  {
    entryPoints: ["src/marking/page.js"],
    outfile: "../coursekit/teaching/reporting/templates/written.js",
    banner: { js: `/* ${GENERATED} */` },
  },
  {
    entryPoints: ["src/python/worker.js"],
    outfile: "../coursekit/publishing/web/worker.js",
    format: "esm",
    banner: { js: `/* ${GENERATED} */` },
  },
];

for (const options of BUNDLES) {
  const shared = { absWorkingDir: import.meta.dirname, bundle: true, minify: true, write: false };
  const [{ path, text }] = (await build({ ...shared, target: "es2022", ...options })).outputFiles;
  if (!process.argv.includes("--check")) {
    await writeFile(path, text);
  } else if ((await readFile(path, "utf8").catch(() => "")) !== text) {
    console.error(`${relative(".", path)} is out of date. In web/, run: npm run build`);
    process.exitCode = 1;
  }
}
