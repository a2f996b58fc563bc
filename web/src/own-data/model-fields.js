// The fields that describe the model. The formula is what counts: the menu and the ticks change it,
// and follow it when it is typed.
import { find, findAll, make } from "../dom.js";
import { columnsIn, withOutcome, withoutRegressor, withRegressor } from "./formula.js";

/** @import { Column } from "./formula.js" */

export class ModelFields {
  /** @type {Column[]} */
  #columns = [];
  #outcome;
  #regressors;
  #formula;
  #time;
  #cluster;
  /** A formula that the user typed outlasts the columns that it names. */
  #wasTyped;
  /** The user's choices of time and clusters, which come back if their columns do. */
  #wanted;

  /**
   * @param {HTMLElement} element
   * @param {Record<string, string>} remembered What the fields held before a reload.
   */
  constructor(element, remembered) {
    this.#outcome = find(element, "[name=outcome]", HTMLSelectElement);
    this.#regressors = find(element, ".ck-regressors");
    this.#formula = find(element, "[name=formula]", HTMLInputElement);
    this.#time = find(element, "[name=time]", HTMLSelectElement);
    this.#cluster = find(element, "[name=cluster]", HTMLSelectElement);
    this.#formula.value = remembered.formula ?? "";
    this.#wasTyped = Boolean(remembered.formula);
    this.#wanted = { time: remembered.time ?? "", cluster: remembered.cluster ?? "" };
    this.#time.addEventListener("input", () => (this.#wanted.time = this.#time.value));
    this.#cluster.addEventListener("input", () => (this.#wanted.cluster = this.#cluster.value));

    this.#formula.addEventListener("input", () => {
      this.#wasTyped = true;
      this.#followFormula();
    });
    this.#outcome.addEventListener("change", () => {
      const column = this.#columns[this.#outcome.selectedIndex - 1];
      const [earlier] = columnsIn(this.#formula.value, this.#columns).outcomes;
      this.#setFormula(column && withOutcome(this.#formula.value, column, earlier));
    });
  }

  /** The model as the fields show it. */
  values() {
    return { formula: this.#formula.value, time: this.#time.value, cluster: this.#cluster.value };
  }

  toRemember() {
    return { formula: this.#formula.value, ...this.#wanted };
  }

  /** @param {Column[]} columns */
  offer(columns) {
    if (JSON.stringify(columns) === JSON.stringify(this.#columns)) return;
    const before = this.values();
    const used = Object.values(columnsIn(before.formula, this.#columns)).flat();
    const isGone = used.some(({ name }) => !columns.some((column) => column.name === name));
    this.#columns = columns;
    this.#fill(this.#outcome, "Choose one", "");
    this.#fill(this.#time, "None", this.#wanted.time);
    this.#fill(this.#cluster, "None", this.#wanted.cluster);
    this.#regressors.replaceChildren(...columns.map((column) => this.#tickFor(column)));
    this.#setFormula(isGone && !this.#wasTyped ? "" : before.formula);
  }

  /**
   * @param {HTMLSelectElement} menu
   * @param {string} blank
   * @param {string} chosen
   */
  #fill(menu, blank, chosen) {
    const options = this.#columns.map(({ name }) => new Option(name, name, false, name === chosen));
    menu.replaceChildren(new Option(blank, ""), ...options);
  }

  /** @param {Column} column */
  #tickFor(column) {
    const box = make("input", { type: "checkbox" });
    box.onchange = () => {
      const change = box.checked ? withRegressor : withoutRegressor;
      this.#setFormula(change(this.#formula.value, column));
    };
    return make("label", {}, box, ` ${column.name}`);
  }

  /** @param {string | undefined} formula */
  #setFormula(formula) {
    if (formula !== undefined) this.#formula.value = formula;
    this.#followFormula();
  }

  #followFormula() {
    const { outcomes, regressors } = columnsIn(this.#formula.value, this.#columns);
    this.#outcome.value = outcomes.at(0)?.name ?? "";
    findAll(this.#regressors, "input", HTMLInputElement).forEach((box, position) => {
      const column = this.#columns[position];
      box.checked = regressors.includes(column);
      // A variable cannot explain itself, though a lag of it can be typed.
      box.disabled = !box.checked && outcomes.length === 1 && outcomes[0] === column;
    });
  }
}
