// Making and finding parts of the page.

/**
 * A new element. Children that are strings stay text, whatever they hold.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} [properties]
 * @param {...(Node | string)} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/**
 * @param {string} text
 * @param {() => unknown} action
 */
export function button(text, action, className = "") {
  return make("button", { type: "button", className, onclick: () => void action() }, text);
}

/**
 * Only for HTML that the course itself wrote.
 * @param {string} html
 */
export function markup(html) {
  return document.createRange().createContextualFragment(html);
}

/**
 * @template {Element} [Kind=HTMLElement]
 * @param {ParentNode} parent
 * @param {string} selector
 * @param {new () => Kind} [kind]
 * @returns {Kind[]}
 */
export function findAll(parent, selector, kind) {
  const found = [...parent.querySelectorAll(selector)];
  return /** @type {Kind[]} */ (found.filter((each) => each instanceof (kind ?? HTMLElement)));
}

/**
 * A part that the site's templates always provide.
 * @template {Element} [Kind=HTMLElement]
 * @param {ParentNode} parent
 * @param {string} selector
 * @param {new () => Kind} [kind]
 * @returns {Kind}
 */
export function find(parent, selector, kind) {
  const [first] = findAll(parent, selector, kind);
  if (!first) throw new Error(`The page lacks ${selector}.`);
  return first;
}

/**
 * A text to save, as an address that a link can point to.
 * @param {string} text
 * @param {string} type
 */
export function addressOf(text, type) {
  return URL.createObjectURL(new Blob([text], { type }));
}

/**
 * "1 exercise" or "2 exercises".
 * @param {number} count
 * @param {string} one
 */
export function counted(count, one, several = `${one}s`) {
  return `${count} ${count === 1 ? one : several}`;
}
