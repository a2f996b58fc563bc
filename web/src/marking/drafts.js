// One marker's decisions, as this browser keeps them. docs/formats.md describes the keys.
//
// Each answer has a key of its own, which is written only when its decision changes. So a second
// tab cannot undo what was marked in the first.
import { identityOf, UNDECIDED } from "./decisions.js";

/** @import { Address, Decision } from "./decisions.js" */

const LAST_MARKER = "coursekit-marker-v1";
/** Drafts of version 1 have no time. This one lets any later mark replace them. */
const LONG_AGO = Date.UTC(2000, 0, 1);
/** @type {Map<string, string>} What the browser refused to keep. */
const unkept = new Map();

/** @param {string} name */
function read(name) {
  try {
    return JSON.parse(unkept.get(name) ?? localStorage.getItem(name) ?? "null");
  } catch {
    return null;
  }
}

/**
 * @param {string} name
 * @param {unknown} value
 */
function write(name, value) {
  try {
    localStorage.setItem(name, JSON.stringify(value));
    unkept.delete(name);
  } catch {
    unkept.set(name, JSON.stringify(value));
  }
}

function names() {
  try {
    return [...new Set([...Object.keys(localStorage), ...unkept.keys()])];
  } catch {
    return [...unkept.keys()];
  }
}

/** Whether what was marked will outlast this page. */
export function isKept() {
  return unkept.size === 0;
}

/** @returns {string} The marker who last worked in this browser. */
export function lastMarker() {
  return String(read(LAST_MARKER) ?? "");
}

export class Drafts {
  #key;
  #prefix;

  /**
   * @param {string} key
   * @param {string} marker
   */
  constructor(key, marker) {
    this.#key = key;
    this.#prefix = `coursekit-marks-v2:${key}:${encodeURIComponent(identityOf(marker))}:`;
    write(LAST_MARKER, marker);
    this.#adoptVersion1();
  }

  /** @param {Address} address */
  #name({ question, id, stamp }) {
    return this.#prefix + JSON.stringify([question, id, stamp]);
  }

  /**
   * @param {Address} address
   * @returns {Decision | null}
   */
  read(address) {
    return read(this.#name(address));
  }

  /**
   * @param {Address} address
   * @param {Decision} decision
   */
  write(address, decision) {
    write(this.#name(address), decision);
  }

  /**
   * These include answers that the page no longer shows, such as that of a file now held.
   * @returns {Address[]}
   */
  addresses() {
    const own = names().filter((name) => name.startsWith(`${this.#prefix}[`));
    return own.map((name) => {
      const [question, id, stamp] = JSON.parse(name.slice(this.#prefix.length));
      return { question, id, stamp };
    });
  }

  /** @returns {{ markers: number, part: number, savedAt: number }} */
  settings() {
    return { markers: 1, part: 0, savedAt: 0, ...read(`${this.#prefix}settings`) };
  }

  /** @param {Partial<ReturnType<Drafts["settings"]>>} changes */
  changeSettings(changes) {
    write(`${this.#prefix}settings`, { ...this.settings(), ...changes });
  }

  /** Drafts of version 1 name no marker, so they go to the first who signs in. They also stay. */
  #adoptVersion1() {
    const [name, adopted] = [`coursekit-written-v1-${this.#key}`, `coursekit-adopted-${this.#key}`];
    if (!read(name) || read(adopted)) return;
    for (const [label, { points, note, ticks = [], graded }] of Object.entries(read(name))) {
      // That page also stored what it had merely shown, which may have been an appeal.
      if (graded === JSON.stringify([points, note])) continue;
      const [, question, id, stamp] = label.match(/^(\d+)\/(.*)\/([^/]*)$/s) ?? [];
      // A number that ends at its point is what a refused one left behind.
      const isNumber = /^\d*\.?\d+$/.test(points);
      this.write(
        { question: Number(question), id, stamp },
        {
          ...UNDECIDED,
          points: isNumber ? Number(points) : null,
          note,
          ticks: [...ticks.keys()].filter((position) => ticks[position]),
          time: LONG_AGO,
        },
      );
    }
    write(adopted, true);
  }
}
