// What a marker has decided, as plain data, and the file that carries it to `coursekit grade`.

/**
 * @typedef {object} Decision
 * @property {number | null} points Null if there is only a note, or a mark was taken back.
 * @property {string} note
 * @property {number[]} ticks The positions of the rubric's lines that were earned.
 * @property {boolean} isFinal
 * @property {number} time In milliseconds.
 *
 * @typedef {{ question: number, id: string, stamp: string }} Address Which answer is meant.
 * @typedef {Decision & { marker: string, author: string }} Opinion One that was graded in.
 */

const VERSION = 2;
const HEADINGS = "id,question,points,note,rubric,final,marker,time,value,assignment,version";

/** @type {Decision} */
export const UNDECIDED = { points: null, note: "", ticks: [], isFinal: false, time: 0 };

/**
 * As coursekit/teaching/marking/markers.py compares names.
 * @param {string} name
 */
export function identityOf(name) {
  return name.normalize("NFKC").toLowerCase();
}

/**
 * @param {Decision} first
 * @param {Decision} second
 */
export function saySame(first, second) {
  const [a, b] = [first, second].map((each) => JSON.stringify({ ...UNDECIDED, ...each, time: 0 }));
  return a === b;
}

/**
 * The number in the box for points: null if it is empty, and undefined if it cannot be accepted.
 * @param {string} typed
 * @param {number} most
 */
export function readPoints(typed, most) {
  const text = typed.trim().replace(",", ".");
  if (text === "") return null;
  return /^(\d+\.?\d*|\.\d+)$/.test(text) && Number(text) <= most ? Number(text) : undefined;
}

/** @param {number} position */
export function letterOf(position) {
  return String.fromCharCode("a".charCodeAt(0) + position);
}

/** @param {string | number} value */
function cell(value) {
  // The apostrophe keeps a spreadsheet from running the text.
  const text = String(value).replace(/^(?=\s*[=+\-@])/, "'");
  return `"${text.replaceAll('"', '""')}"`;
}

/**
 * @param {string} key
 * @param {string} marker
 * @param {[Address, Decision][]} decisions
 */
export function marksFile(key, marker, decisions) {
  const rows = decisions.map(([{ id, question, stamp }, decision]) => [
    ...[id, question, decision.points ?? "", decision.note],
    ...[decision.ticks.map(letterOf).join(" "), decision.isFinal ? "yes" : ""],
    ...[marker, new Date(decision.time).toISOString(), stamp, `key-${key}`, VERSION],
  ]);
  return `\ufeff${[HEADINGS, ...rows.map((row) => row.map(cell).join(","))].join("\r\n")}\r\n`;
}

/**
 * It tells the assignment, the marker and the local time, so that no two files share it.
 * @param {string} assignment
 * @param {string} marker
 * @param {Date} now
 */
export function fileName(assignment, marker, now) {
  const local = new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString();
  const time = local.slice(0, 19).replace("T", "-").replaceAll(":", "");
  const name =
    marker
      .toLowerCase()
      .match(/[\p{L}\p{M}\p{N}]+/gu)
      ?.join("-") ?? "marker";
  return `marks-${assignment}-${name.slice(0, 40)}-${time}.csv`;
}
