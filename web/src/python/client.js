// The page's side of the Python worker. Nothing is loaded until the first request.
import { top } from "../site.js";

/**
 * @import { Output } from "../outputs.js"
 * @typedef {"check" | "course" | "files"} Need Each takes in the packages of those before it.
 * @typedef {(text: string, shareLoaded?: number) => void} OnStatus
 * @typedef {{ outputs: Output[] } & Record<string, any>} Reply See coursekit/browser/requests.py.
 * @typedef {object} Request
 * @property {object} message
 * @property {(reply: Reply) => void} resolve
 * @property {(error: Error) => void} reject
 * @property {OnStatus} onStatus
 */

const LARGE_PACKAGES = /\b(ck|coursekit|pd|pandas|plt|matplotlib|scipy|PIL|formulaic|tqdm)\b/;
const FILE_READERS = /\b(read_table|read_excel|to_excel|openpyxl|xlrd)\b/;
/** @type {Record<Need, string[]>} */
const IMPORTED_AHEAD = {
  check: [],
  course: ["coursekit.stats.model.fit", "matplotlib.pyplot"],
  files: ["coursekit.browser.own_data"],
};
const IN_LINE = "Waiting for Python to finish something else on this page.";

/** @type {Worker | null} */
let worker = null;
/** @type {Request[]} The first is the one that Python is working on. */
const waiting = [];
/** @type {Set<Need>} */
const warmed = new Set();
let hasRun = false;

/** A reason, in words for the student, why Python gave no reply. */
export class NoReply extends Error {}

/** @param {string} message */
function end(message) {
  worker?.terminate();
  worker = null;
  warmed.clear();
  for (const request of waiting.splice(0)) request.reject(new NoReply(message));
}

/** @param {string} reason */
function notLoaded(reason) {
  const advice =
    location.protocol === "file:"
      ? "It needs a web server, and this page was opened from disk."
      : "Check your connection, and try again.";
  return `Python could not be loaded (${reason}). ${advice} The rest of the page still works.`;
}

/** @param {string} reason */
function failToLoad(reason) {
  hasRun = false;
  end(notLoaded(reason));
}

/** @param {MessageEvent} event */
function receive({ data }) {
  if (data.status) {
    for (const [position, request] of waiting.entries()) {
      request.onStatus(position === 0 || data.isLoading ? data.status : IN_LINE, data.share);
    }
  } else if (data.isLoading) {
    failToLoad(data.failure);
  } else if ("failure" in data) {
    end(`Python had to stop (${data.failure}). What you typed is kept.`);
  } else {
    hasRun = true;
    waiting.shift()?.resolve(data.reply);
    if (waiting.length) worker?.postMessage(waiting[0].message);
  }
}

/**
 * @param {string} kind
 * @param {object} values
 * @param {{ need: Need, onStatus: OnStatus, files?: Record<string, ArrayBuffer> }} options
 * @returns {Promise<Reply>}
 */
export function ask(kind, values, { need, onStatus, files = {} }) {
  const needs = Object.keys(IMPORTED_AHEAD);
  const message = { kind, values, files, groups: needs.slice(0, needs.indexOf(need) + 1) };
  return new Promise((resolve, reject) => {
    if (worker && hasRun) onStatus(waiting.length ? IN_LINE : "Running.");
    else onStatus("Loading Python.");
    waiting.push({ message, resolve, reject, onStatus });
    try {
      worker ??= Object.assign(new Worker(`${top}python/worker.js`, { type: "module" }), {
        onmessage: receive,
        onerror: () => failToLoad("its worker did not start"),
      });
    } catch {
      return failToLoad("its worker did not start");
    }
    if (waiting.length === 1) worker.postMessage(message);
  });
}

/**
 * Loads what a request will need, while the student is still typing.
 * @param {Need} need
 * @param {OnStatus} onStatus
 */
export async function warm(need, onStatus) {
  if (warmed.has(need)) return;
  warmed.add(need);
  await ask("warm", { modules: IMPORTED_AHEAD[need] }, { need, onStatus });
}

/** An interrupt does not reach every loop, so the whole worker is ended. */
export function stop() {
  end("Stopped. What you typed is kept, but Python has forgotten its variables.");
}

/** Whether Python has been downloaded, so that asking for it means no long wait. */
export function isLoaded() {
  return hasRun;
}

/**
 * @param {string} code
 * @param {Need} least
 * @returns {Need}
 */
export function needOf(code, least) {
  if (FILE_READERS.test(code)) return "files";
  return LARGE_PACKAGES.test(code) ? "course" : least;
}

/**
 * One of the site's files, for Python.
 * @param {string} address
 */
export async function fetched(address) {
  try {
    const response = await fetch(address);
    if (response.ok) return await response.blob();
  } catch {
    // The message below covers a broken connection too.
  }
  throw new NoReply(notLoaded("a file that it needs did not arrive"));
}
