// Changing one part of a formula that the user may have typed, and leaving the rest as it is.

/** A name in backticks, a text in quotes, a word or number, or any other single character. */
const TOKEN = /`[^`]*`|"[^"]*"|'[^']*'|[\p{L}\p{N}\p{M}_.]+|./gsu;

/** @param {string} text */
function tokensOf(text) {
  return [...(text.match(TOKEN) ?? [])];
}

/**
 * The two sides of the ~. Text without one is taken for the left side.
 * @param {string} formula
 */
function sidesOf(formula) {
  const tokens = tokensOf(formula);
  const tilde = tokens.includes("~") ? tokens.indexOf("~") : tokens.length;
  return [tokens.slice(0, tilde), tokens.slice(tilde + 1)].map((side) => side.join("").trim());
}

/**
 * Whether this token stands for the column, as x does in log(x), but log does not.
 * @param {string[]} tokens
 * @param {number} position
 * @param {string} column
 */
function standsFor(tokens, position, column) {
  const token = tokens[position];
  if (token === `\`${column}\``) return true;
  if (/^["']/.test(token)) return token.slice(1, -1) === column && tokens[position - 2] === "Q";
  const rest = tokens.slice(position + 1).join("");
  return token === column && !/^[0-9]/.test(token) && !/^\s*(\(|=(?!=))/.test(rest);
}

/**
 * @param {string} text
 * @param {string} column
 */
function mentions(text, column) {
  const tokens = tokensOf(text);
  return tokens.some((_, position) => standsFor(tokens, position, column));
}

/**
 * The terms of a side, each with the + or - in front of it.
 * @param {string} side
 */
function termsOf(side) {
  const terms = [""];
  let depth = 0;
  for (const token of tokensOf(side)) {
    if ("([{".includes(token)) depth++;
    if (")]}".includes(token)) depth--;
    if (depth === 0 && "+-".includes(token)) terms.push("");
    terms[terms.length - 1] += token;
  }
  return terms.map((term) => term.trim()).filter((term) => !["", "+"].includes(term));
}

/**
 * @param {string} left
 * @param {string[]} terms
 */
function joined(left, terms) {
  return `${left} ~ ${terms.join(" ").replace(/^\+\s*/, "")}`;
}

/** @typedef {{ name: string, term: string }} Column `term` is the name as a formula needs it. */

/**
 * Which of these columns stand on each side.
 * @param {string} formula
 * @param {Column[]} columns
 */
export function columnsIn(formula, columns) {
  const [left, right] = sidesOf(formula);
  const included = termsOf(right).filter((term) => !term.startsWith("-"));
  return {
    outcomes: columns.filter(({ name }) => mentions(left, name)),
    regressors: columns.filter(({ name }) => included.some((term) => mentions(term, name))),
  };
}

/**
 * @param {string} formula
 * @param {Column} column
 */
export function withRegressor(formula, column) {
  const [left, right] = sidesOf(formula);
  const terms = termsOf(right).filter((term) => term.replace(/^-\s*/, "-") !== `-${column.term}`);
  return joined(left, [...terms, `+ ${column.term}`]);
}

/**
 * Takes out every term that uses the column.
 * @param {string} formula
 * @param {Column} column
 */
export function withoutRegressor(formula, column) {
  const [left, right] = sidesOf(formula);
  const others = termsOf(right).filter((term) => !mentions(term, column.name));
  return joined(left, others);
}

/**
 * Puts a column in the place of the earlier outcome, so that log(wage) becomes log(income).
 * @param {string} formula
 * @param {Column} column
 * @param {Column} [earlier]
 */
export function withOutcome(formula, column, earlier) {
  const [left, right] = sidesOf(formula);
  const tokens = tokensOf(left);
  const swapped = tokens.map((token, position) => {
    if (!earlier || !standsFor(tokens, position, earlier.name)) return token;
    return /^["']/.test(token) ? JSON.stringify(column.name) : column.term;
  });
  const newLeft = mentions(swapped.join(""), column.name) ? swapped.join("") : column.term;
  const terms = termsOf(right).filter((term) => term.replace(/^\+\s*/, "") !== column.term);
  return joined(newLeft, terms);
}
