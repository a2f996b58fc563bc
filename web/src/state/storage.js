// Texts under keys, kept as safely as this browser allows. Only store.js uses this.
//
// A text goes to localStorage, which writes at once and tells other tabs. That holds a few megabytes
// for all the sites on one host, so a text that does not fit goes to IndexedDB, and its key stays
// there from then on. If that fails too, the text lasts until the page is left, and we say so.
import * as database from "idb-keyval";

const LONGEST_WAIT_MS = 2000;
const overflowTable = database.createStore("coursekit-overflow-v1", "texts");
const cacheTable = database.createStore("coursekit-cache-v1", "texts");
const otherTabs = new BroadcastChannel("coursekit-overflow-v1");

/** @type {Map<string, string | null>} What IndexedDB holds. Null stands for a removed text. */
const overflow = new Map();
/** @type {Map<string, string | null>} What is still on its way there, or could not be written. */
const unsaved = new Map();
/** @type {Set<string>} */
const refused = new Set();
/** @type {Set<() => void>} */
const listeners = new Set();

function announce() {
  for (const listener of listeners) listener();
}

/**
 * Calls back after any change, whether it was made in this tab or in another.
 * @param {() => void} listener
 */
export function watch(listener) {
  listeners.add(listener);
}

/** Resolves when everything can be read, or soon in any case. What comes later is announced. */
export function open() {
  window.addEventListener("storage", announce);
  // A page that comes back from the browser's history has heard nothing meanwhile.
  window.addEventListener("pageshow", (event) => event.persisted && readOverflow());
  otherTabs.onmessage = ({ data: [key, text] }) => {
    overflow.set(key, text);
    announce();
  };
  return Promise.race([readOverflow(), new Promise((end) => setTimeout(end, LONGEST_WAIT_MS))]);
}

async function readOverflow() {
  try {
    for (const [key, text] of await database.entries(overflowTable)) overflow.set(`${key}`, text);
  } catch {
    // IndexedDB is blocked, so nothing was ever put there.
  }
  announce();
}

/** @param {string} key */
export function read(key) {
  const holder = [unsaved, overflow].find((each) => each.has(key));
  return holder ? (holder.get(key) ?? null) : localStorage.getItem(key);
}

export function keys() {
  const all = new Set([...Object.keys(localStorage), ...overflow.keys(), ...unsaved.keys()]);
  return [...all].filter((key) => read(key) !== null);
}

/**
 * @param {string} key
 * @param {string | null} text Null removes the key.
 */
export function write(key, text) {
  if (read(key) === text) return;
  const isOnItsWay = unsaved.has(key) && !refused.has(key);
  if (!overflow.has(key) && !isOnItsWay && writeLocally(key, text)) {
    unsaved.delete(key);
    refused.delete(key);
  } else {
    unsaved.set(key, text);
    void writeOverflow(key, text);
  }
  // Later, so that listeners see a change of several keys only when it is complete.
  queueMicrotask(announce);
}

/**
 * @param {string} key
 * @param {string | null} text
 */
function writeLocally(key, text) {
  // Where localStorage is blocked, head.html gives the theme a stand-in that keeps nothing.
  if (localStorage.forgets === true) return false;
  try {
    if (text === null) localStorage.removeItem(key);
    else localStorage.setItem(key, text);
    return true;
  } catch {
    return false;
  }
}

/**
 * @param {string} key
 * @param {string | null} text
 */
async function writeOverflow(key, text) {
  try {
    await database.set(key, text, overflowTable);
    overflow.set(key, text);
    otherTabs.postMessage([key, text]);
    refused.delete(key);
    if (unsaved.get(key) === text) unsaved.delete(key);
  } catch {
    if (unsaved.has(key)) refused.add(key);
  }
  announce();
}

/** The keys whose texts would be lost if the page were left now. */
export function unsavedKeys() {
  return [...unsaved.keys()];
}

export function hasRefused() {
  return refused.size > 0;
}

/**
 * What lasts only as long as this tab, reloads included.
 * @param {string} key
 */
export function readForTab(key) {
  try {
    return sessionStorage.getItem(key);
  } catch {
    return null;
  }
}

/**
 * @param {string} key
 * @param {string} text
 */
export function writeForTab(key, text) {
  try {
    sessionStorage.setItem(key, text);
  } catch {
    // Blocked or full. The page works without it.
  }
}

/**
 * What is large, and can be made again if it is gone.
 * @param {string} key
 * @returns {Promise<unknown>}
 */
export async function readCached(key) {
  try {
    return await database.get(key, cacheTable);
  } catch {
    return undefined;
  }
}

/**
 * @param {string} key
 * @param {unknown} value
 */
export async function writeCached(key, value) {
  try {
    await database.set(key, value, cacheTable);
  } catch {
    // It will be made again.
  }
}
