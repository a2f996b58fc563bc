// The lesson's cells and files, as Python needs them to run the lesson down to some point.
import { find } from "../dom.js";
import { Draft } from "../state/store.js";
import { fetched, needOf } from "./client.js";

/**
 * @typedef {{ id: string, code: string }} Cell
 * @typedef {{ cells: Cell[], files: Record<string, ArrayBuffer> }} Lesson
 */

/** @type {Lesson | undefined} */
let published;

/** @returns {Promise<Lesson>} */
async function fetchLesson() {
  const address = find(document, "[data-cells]").dataset.cells ?? "";
  const { cells, files: names } = JSON.parse(await (await fetched(address)).text());
  /** @type {Lesson["files"]} */
  const files = {};
  for (const name of names) files[name] = await (await fetched(encodeURI(name))).arrayBuffer();
  return { cells, files };
}

/** @param {{ code: string }[]} cells */
export function needOfCells(cells) {
  return needOf(cells.map((cell) => cell.code).join("\n"), "course");
}

/**
 * The cells before this one, or else all of them, with the student's changes.
 * @param {string} [id]
 * @returns {Promise<Lesson>}
 */
export async function lessonAbove(id) {
  published ??= await fetchLesson();
  const end = id ? published.cells.findIndex((cell) => cell.id === id) : undefined;
  const cells = published.cells
    .slice(0, end)
    .map((cell) => ({ ...cell, code: new Draft("code", cell.id).read() ?? cell.code }));
  return { cells, files: published.files };
}
