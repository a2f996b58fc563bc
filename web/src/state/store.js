// Everything that the site keeps for a student. docs/formats.md describes the keys.
//
// Each thing has a key of its own, and is read again just before it is changed, so that two tabs
// never write over each other's work.
import { thisPage, top } from "../site.js";
import * as storage from "./storage.js";
import { isCase, isText, listOf, union } from "./work.js";

/** @import { Case, Work, Writing } from "./work.js" */

export const { open, watch, hasRefused } = storage;

const SOLVED = "coursekit-progress-v1";
const KEY = /^coursekit-(\w+)-v1:(.*)$/s;

/** A place in a page, such as a cell or an exercise, under which several things may be kept. */
class Place {
  /**
   * @param {string} name
   * @param {string} page
   */
  constructor(name, page = thisPage) {
    this.name = name;
    this.page = page;
  }

  /** @param {string} kind */
  key(kind) {
    return `coursekit-${kind}-v1:${top.pathname}${this.page}:${this.name}`;
  }
}

/**
 * @param {string | null} json
 * @returns {unknown}
 */
function parsed(json) {
  try {
    return JSON.parse(json ?? "null");
  } catch {
    return null;
  }
}

/**
 * @template Item
 * @param {string} key
 * @param {(value: unknown) => value is Item} isItem
 */
function readList(key, isItem) {
  return listOf(parsed(storage.read(key)), isItem);
}

/**
 * @param {string} key
 * @param {unknown[]} items
 */
function writeList(key, items) {
  storage.write(key, items.length ? JSON.stringify(items) : null);
}

/** The names of the solved exercises, in the order in which they were solved. */
export function solved() {
  return readList(SOLVED, isText);
}

/** @param {string[]} names */
export function addSolved(names) {
  writeList(SOLVED, union(solved(), names));
}

/** A student's code or guess, with the earlier versions of it that were set aside. */
export class Draft extends Place {
  /**
   * @param {Writing["kind"]} kind
   * @param {string} name
   * @param {string} [page]
   */
  constructor(kind, name, page) {
    super(name, page);
    this.kind = kind;
  }

  /** Null if the student has written nothing here. */
  read() {
    return storage.read(this.key(this.kind));
  }

  /**
   * @param {string | null} text
   * @param {string | null} replaced What the student saw. Anything else that is stored is kept.
   */
  write(text, replaced, time = new Date().toISOString()) {
    const stored = this.read();
    if (stored !== null && stored !== replaced && stored !== text) this.setAside(stored);
    storage.write(this.key(this.kind), text);
    storage.write(this.key("edited"), text === null ? null : time);
  }

  /** Oldest first. */
  earlier() {
    return readList(this.key("earlier"), isText);
  }

  /** @param {string} text */
  setAside(text) {
    if (text.trim()) writeList(this.key("earlier"), union(this.earlier(), [text]));
  }

  /** @param {string} text */
  discard(text) {
    const others = this.earlier().filter((each) => each !== text);
    writeList(this.key("earlier"), others);
  }

  /** @returns {Writing} */
  asWork() {
    const { kind, page, name: place } = this;
    const time = storage.read(this.key("edited")) ?? "";
    return { kind, page, place, text: this.read(), time, earlier: this.earlier() };
  }

  /**
   * Of two versions, the later one is shown, and the other is set aside. A guess that was committed
   * here stays, since it may not be rewritten.
   * @param {Writing} work
   */
  add({ text, time, earlier }) {
    const own = this.asWork();
    const isLater = own.text === null || (this.kind === "code" && time > own.time);
    if (text !== null && isLater) this.write(text, null, time);
    for (const version of [...earlier, text ?? ""]) {
      if (version !== this.read()) this.setAside(version);
    }
  }
}

/** What is in a form's boxes, or the letters that are ticked in it. */
export class Entries extends Place {
  read() {
    return readList(this.key("entries"), isText);
  }

  /** @param {string[]} entries */
  write(entries) {
    writeList(this.key("entries"), entries.some(Boolean) ? entries : []);
  }
}

/** The cases of an exercise that a student has opened, and the one that they are working on. */
export class Cases extends Place {
  opened() {
    return readList(this.key("cases"), isCase);
  }

  /** @param {Case[]} cases */
  add(cases) {
    const all = [...this.opened(), ...cases];
    const distinct = all.filter(({ seed }, at) => all.findIndex((c) => c.seed === seed) === at);
    writeList(this.key("cases"), distinct);
  }

  /** Its seed. Two tabs may be at different cases, and a new tab opens at the one last worked on. */
  current() {
    const seed = parsed(storage.readForTab(this.key("case")) ?? storage.read(this.key("case")));
    return typeof seed === "number" ? seed : null;
  }

  /** @param {number} seed */
  workOn(seed) {
    storage.writeForTab(this.key("case"), `${seed}`);
    storage.write(this.key("case"), `${seed}`);
  }

  /**
   * The HTML of a case that Python drew, so that a reload need not wait for Python. It never goes
   * into a progress file or comes from one: a file could hold any HTML at all.
   * @param {number} seed
   * @param {string} edition
   */
  async drawn(seed, edition) {
    const kept = listOf(await storage.readCached(`${this.key("drawn")}:${seed}`), isText);
    return kept[0] === edition ? kept[1] : undefined;
  }

  /**
   * @param {number} seed
   * @param {string} edition
   * @param {string} html
   */
  keepDrawn(seed, edition, html) {
    return storage.writeCached(`${this.key("drawn")}:${seed}`, [edition, html]);
  }
}

/** The form on the page for a user's own data, which promises to keep nothing once it is closed. */
export const formInThisTab = {
  /** @returns {Record<string, string>} */
  read: () => Object(parsed(storage.readForTab(new Place("own-data").key("form")))),
  /** @param {Record<string, string>} values */
  write: (values) => storage.writeForTab(new Place("own-data").key("form"), JSON.stringify(values)),
};

/**
 * All that is kept for the pages of this site.
 * @returns {Work[]}
 */
export function allWork() {
  /** @type {Map<string, Work>} */
  const found = new Map();
  for (const key of storage.keys().sort()) {
    const [, kind, address] = key.match(KEY) ?? [];
    if (!address?.startsWith(top.pathname)) continue;
    const [page, ...parts] = address.slice(top.pathname.length).split(":");
    const work = workAt(kind, parts.join(":"), page);
    if (work) found.set(`${work.kind}:${address}`, work);
  }
  return [...found.values()];
}

/**
 * @param {string} kind
 * @param {string} place
 * @param {string} page
 * @returns {Work | undefined}
 */
function workAt(kind, place, page) {
  if (kind === "code" || kind === "guess") return new Draft(kind, place, page).asWork();
  if (kind === "earlier") {
    // After a reset, code has only its earlier versions. A guess is never reset.
    const isGuess = new Draft("guess", place, page).read() !== null;
    return isGuess ? undefined : new Draft("code", place, page).asWork();
  }
  if (kind === "entries") return { kind, page, place, entries: new Entries(place, page).read() };
  if (kind === "cases") {
    const cases = new Cases(place, page);
    return { kind, page, place, opened: cases.opened(), current: cases.current() };
  }
}

/**
 * Adds work from a file to what is here. Nothing that is here is lost.
 * @param {Work} work
 */
export function addWork(work) {
  if (work.kind === "entries") {
    const entries = new Entries(work.place, work.page);
    if (!entries.read().length) entries.write(work.entries);
  } else if (work.kind === "cases") {
    const cases = new Cases(work.place, work.page);
    const isAhead = cases.opened().every(({ seed }) => work.opened.some((c) => c.seed === seed));
    cases.add(work.opened);
    if (work.current !== null && isAhead) cases.workOn(work.current);
  } else {
    new Draft(work.kind, work.place, work.page).add(work);
  }
}

/** Whether leaving the page now would lose code. */
export function hasUnsavedCode() {
  return storage.unsavedKeys().some((key) => /^coursekit-(code|earlier)-/.test(key));
}
