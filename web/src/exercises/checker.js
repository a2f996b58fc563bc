// Marks an answer by the rules of coursekit/exercises/marking.py. It uses nothing of the page, so
// tests/site/test_checker_agreement.py can compare the two in Node.
import { readNumber, stripped, Unreadable } from "./typed-numbers.js";

/**
 * @typedef {number | number[]} Numbers
 * @typedef {object} NumberKey Its texts are HTML.
 * @property {{ percent: boolean, labels: string[] }} form
 * @property {Numbers} answer
 * @property {Numbers} tolerance
 * @property {{ value: Numbers, tolerance: Numbers, reply: string }[]} slips
 * @property {string} praise
 *
 * @typedef {object} ChoiceKey Its texts are HTML.
 * @property {{ kind: string, options: string[] }} form
 * @property {string[]} answer
 * @property {Record<string, string>} replies
 * @property {Record<string, string>} if_missed
 * @property {string} praise
 *
 * @typedef {{ status: string, html: string }} Verdict
 * @typedef {(name: string, parts?: Record<string, string | number>) => string} Reply
 */

/** @param {string} text */
function escaped(text) {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

/**
 * The positions at which the values are further from the target than the tolerance allows.
 * @param {number[]} values
 * @param {Numbers} target
 * @param {Numbers} tolerance
 */
function misses(values, target, tolerance, slack = 1) {
  const [targets, allowed] = [[target].flat(), [tolerance].flat()];
  return [...values.keys()].filter(
    (i) => !(Math.abs(values[i] - targets[i]) <= slack * allowed[i]),
  );
}

/**
 * @param {NumberKey} key
 * @param {number[]} values
 * @param {Reply} reply
 */
function nearMiss(key, values, reply) {
  /** @param {number} factor */
  function off(factor, slack = 1) {
    const scaled = values.map((value) => factor * value);
    return misses(scaled, key.answer, key.tolerance, slack);
  }
  if (!off(1, 4).length) return reply("close");
  if (!off(-1).length) return reply("sign");
  if (key.form.percent && !off(100).length) return reply("wants_percent");
  if (!off(0.01).length && [key.answer].flat().some((value) => Math.abs(value) > 0.01)) {
    return reply("too_large");
  }
  if (off(1).length < values.length) {
    const labels = off(1).map((position) => key.form.labels[position]);
    return reply("some_wrong", { entries: labels.join(", ") });
  }
  return reply("wrong");
}

/**
 * @param {{ praise: string }} key
 * @param {Reply} reply
 * @returns {Verdict}
 */
function correct(key, reply) {
  return { status: "correct", html: `${reply("correct")} ${key.praise}`.trim() };
}

/**
 * @param {NumberKey} key
 * @param {string[]} texts
 * @param {Reply} reply
 * @returns {Verdict}
 */
function markNumbers(key, texts, reply) {
  const count = [key.answer].flat().length;
  if (texts.length !== count) {
    return { status: "malformed", html: reply("wrong_count", { count, given: texts.length }) };
  }
  /** @type {number[]} */
  const values = [];
  for (const text of texts) {
    try {
      values.push(readNumber(text, key.form.percent));
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      const quoted = `“${[...text].slice(0, 40).join("")}”`;
      return { status: "malformed", html: escaped(reply(error.message, { text: quoted })) };
    }
  }
  if (!misses(values, key.answer, key.tolerance).length) return correct(key, reply);
  const slip = key.slips.find((each) => !misses(values, each.value, each.tolerance).length);
  if (slip) return { status: "slip", html: slip.reply };
  return { status: "wrong", html: escaped(nearMiss(key, values, reply)) };
}

/**
 * @param {ChoiceKey} key
 * @param {string[]} letters
 * @param {Reply} reply
 * @returns {Verdict}
 */
function markLetters(key, letters, reply) {
  const letter = letters.toSorted().find((each) => !key.answer.includes(each));
  if (letter) {
    const own = key.replies[letter];
    const html = key.form.kind === "choice" ? own : reply("option", { letter, reply: own });
    return { status: "slip", html };
  }
  const missed = key.answer.find((each) => !letters.includes(each));
  if (!missed) return correct(key, reply);
  return { status: "wrong", html: `${reply("incomplete")} ${key.if_missed[missed] ?? ""}`.trim() };
}

/**
 * @param {NumberKey | ChoiceKey} key
 * @param {string[]} entries The texts of the boxes, or the letters that are ticked.
 * @param {Record<string, string>} replies The standard replies, with their blanks in braces.
 * @returns {Verdict}
 */
export function check(key, entries, replies) {
  /** @type {Reply} */
  const reply = (name, parts = {}) =>
    replies[name].replace(/\{(\w+)\}/g, (_, part) => `${parts[part]}`);
  const given = entries.map(stripped).filter((text) => !["", "...", "…"].includes(text));
  if (!given.length) return { status: "unanswered", html: reply("blank") };
  return "options" in key.form
    ? markLetters(/** @type {ChoiceKey} */ (key), given, reply)
    : markNumbers(/** @type {NumberKey} */ (key), given, reply);
}
