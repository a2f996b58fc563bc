// The pieces of a student's work as plain data, and the progress file that carries them.

/**
 * @typedef {{ seed: number, fingerprint: string }} Case
 * @typedef {{ page: string, place: string }} Where
 * @typedef {Where & { kind: "code" | "guess", text: string | null, time: string, earlier: string[] }} Writing
 * @typedef {Where & { kind: "entries", entries: string[] }} TypedEntries
 * @typedef {Where & { kind: "cases", opened: Case[], current: number | null }} OpenedCases
 * @typedef {Writing | TypedEntries | OpenedCases} Work
 */

const VERSION = 2;

export class UnreadableFile extends Error {}

/**
 * @param {unknown} value
 * @returns {value is string}
 */
export function isText(value) {
  return typeof value === "string";
}

/** @param {any} value */
function isSeed(value) {
  return Number.isSafeInteger(value) && value >= 0;
}

/**
 * @param {any} value
 * @returns {value is Case}
 */
export function isCase(value) {
  return isSeed(value?.seed) && isText(value.fingerprint);
}

/**
 * The items of the right type, if this is a list at all.
 * @template Item
 * @param {unknown} value
 * @param {(value: unknown) => value is Item} isItem
 * @returns {Item[]}
 */
export function listOf(value, isItem) {
  return Array.isArray(value) ? value.filter(isItem) : [];
}

/**
 * @param {string[]} first
 * @param {string[]} second
 */
export function union(first, second) {
  return [...new Set([...first, ...second])];
}

/**
 * @param {any} value
 * @returns {value is Work}
 */
function isWork(value) {
  /** @type {(list: unknown, isItem: (item: unknown) => boolean) => boolean} */
  const isListOf = (list, isItem) => Array.isArray(list) && list.every(isItem);
  if (!isText(value?.page) || value.page.includes(":") || !isText(value.place)) return false;
  switch (value.kind) {
    case "code":
    case "guess":
      return isText(value.text ?? "") && isText(value.time) && isListOf(value.earlier, isText);
    case "entries":
      return isListOf(value.entries, isText);
    case "cases":
      return isListOf(value.opened, isCase) && isSeed(value.current ?? 0);
    default:
      return false;
  }
}

/**
 * The site keeps no time of solving, so the file gives the time of saving.
 * @param {string[]} solved
 * @param {Work[]} work
 */
export function progressFile(solved, work) {
  const now = new Date().toISOString().replace(/\.\d+Z/, "+00:00");
  const times = Object.fromEntries(solved.map((name) => [name, now]));
  return JSON.stringify({ version: VERSION, solved: times, work }, null, 1);
}

/**
 * Reads every version of the file, whether the site or a notebook wrote it.
 * @param {string} text
 * @returns {{ solved: string[], work: Work[] }}
 */
export function readProgressFile(text) {
  const damaged = new UnreadableFile("is not a progress file, or is damaged");
  let content;
  try {
    content = JSON.parse(text);
  } catch {
    throw damaged;
  }
  const { version, solved, work = [] } = Object(content);
  if (!Number.isInteger(version) || version < 1) throw damaged;
  if (version > VERSION) throw new UnreadableFile("was written by a newer version of the course");
  const hasSolved = typeof solved === "object" && solved !== null && !Array.isArray(solved);
  if (!hasSolved || !Array.isArray(work) || !work.every(isWork)) throw damaged;
  return {
    solved: Object.keys(solved),
    work: work.map((piece) =>
      "earlier" in piece ? { ...piece, text: piece.text ?? null } : piece,
    ),
  };
}
