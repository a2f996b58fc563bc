// The page that diagnoses a user's file. The file goes to the worker, and nowhere else.
import { addressOf, find, findAll } from "../dom.js";
import { markOutOfDate, rendered, replaceContent } from "../outputs.js";
import { Activity } from "../python/activity.js";
import * as python from "../python/client.js";
import { formInThisTab } from "../state/store.js";
import { ModelFields } from "./model-fields.js";
import { watchPointer } from "./pointer.js";

const MOST_BYTES = 50e6;
const NO_MODEL =
  "Choose a dependent variable and at least one regressor, or type a formula such as y ~ x.";

export function connectOwnData() {
  const [page] = findAll(document, ".ck-own-data");
  if (page && window.COURSE.hasPython) new OwnDataPage(page);
}

class OwnDataPage {
  #page;
  #options;
  #model;
  #activity;
  #afterAnyClick = watchPointer();
  /** @type {File | undefined} */
  #file;
  #fileName;
  /** @type {{ options: string, succeeds: Promise<boolean> } | undefined} The latest reading. */
  #reading;
  /** Counts the changes to the file and the form, so that a late report can be dropped. */
  #changes = 0;

  /** @param {HTMLElement} page */
  constructor(page) {
    this.#page = page;
    const form = find(page, "form", HTMLFormElement);
    const picker = find(form, "[type=file]", HTMLInputElement);
    const submit = find(form, "[type=submit]");
    const remembered = formInThisTab.read();
    this.#options = /** @type {(HTMLInputElement | HTMLSelectElement)[]} */ (
      findAll(form, "[data-option]")
    );
    this.#fileName = remembered.file ?? "";
    this.#offerSheets(remembered.sheet ? [remembered.sheet] : []);
    for (const option of this.#options) option.value = remembered[option.name] ?? "";
    this.#model = new ModelFields(this.#part("model"), remembered);
    this.#activity = new Activity(() => (this.#part("model").hidden ? picker : submit));
    if (this.#fileName) {
      this.#part("chosen").textContent = `Choose ${this.#fileName} again to go on where you were.`;
    }
    this.#part("no-python").hidden = true;
    form.hidden = false;
    form.append(this.#activity.element);

    form.addEventListener("input", () => this.#noteChange());
    form.addEventListener("change", ({ target }) => {
      this.#remember();
      if (this.#options.some((option) => option === target)) void this.#read();
    });
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      void this.#diagnose();
    });
    picker.addEventListener("change", () => {
      this.#choose(picker.files?.[0]);
      // Or choosing the same file again, once it is corrected, would not count as a change.
      picker.value = "";
    });
    // A file dropped beside the box would otherwise replace the page.
    document.addEventListener("dragover", (event) => event.preventDefault());
    document.addEventListener("drop", (event) => {
      if (!event.dataTransfer?.files.length) return;
      event.preventDefault();
      this.#choose(event.dataTransfer.files[0]);
    });
  }

  /** @param {string} name */
  #part(name) {
    return find(this.#page, `.ck-${name}`);
  }

  #optionValues() {
    return Object.fromEntries(this.#options.map(({ name, value }) => [name, value]));
  }

  #remember() {
    formInThisTab.write({
      file: this.#fileName,
      ...this.#optionValues(),
      ...this.#model.toRemember(),
    });
  }

  #noteChange() {
    this.#changes++;
    this.#part("keep").hidden = true;
    replaceContent(this.#part("report"));
    this.#remember();
  }

  /** @param {string[]} names */
  #offerSheets(names) {
    const menu = find(this.#page, "[name=sheet]", HTMLSelectElement);
    const options = names.map((name) => new Option(name, name, false, name === menu.value));
    menu.replaceChildren(menu.options[0], ...options);
    this.#part("sheets").hidden = names.length < 2;
  }

  /** @param {File | undefined} file */
  #choose(file) {
    if (!file) return;
    // A file that was corrected and chosen again is read as it was before.
    if (file.name !== this.#fileName) {
      this.#offerSheets([]);
      for (const option of this.#options) option.value = "";
    }
    [this.#file, this.#fileName, this.#reading] = [file, file.name, undefined];
    this.#part("chosen").textContent = `Your file: ${file.name}`;
    this.#part("model").hidden = true;
    this.#showReading([]);
    this.#noteChange();
    void this.#read();
  }

  /** @param {import("../outputs.js").Output[]} outputs */
  #showReading(outputs) {
    markOutOfDate(this.#part("reading-result"), "");
    replaceContent(this.#part("reading-result"), ...rendered(outputs));
  }

  /**
   * @param {"preview" | "diagnose"} kind
   * @param {File} file
   * @param {object} values
   */
  #ask(kind, file, values) {
    return this.#activity.during(async (onStatus) => {
      if (file.size > MOST_BYTES) {
        const advice = "Keep only the columns you need, and choose it again.";
        throw new python.NoReply(`${file.name} is too large: the limit is 50 MB. ${advice}`);
      }
      const bytes = await file.arrayBuffer().catch(() => null);
      if (!bytes) {
        const advice = "If you have changed it, choose it again.";
        throw new python.NoReply(`${file.name} cannot be opened. ${advice}`);
      }
      const files = { [file.name]: bytes };
      return python.ask(kind, { file: file.name, ...values }, { need: "files", files, onStatus });
    });
  }

  /**
   * Reads the file with the options that are shown, unless that was done. Says whether it worked.
   * @returns {Promise<boolean>}
   */
  async #read() {
    if (!this.#file) return false;
    const options = JSON.stringify(this.#optionValues());
    if (this.#reading?.options !== options) {
      const reading = { options, succeeds: Promise.resolve(false) };
      this.#reading = reading;
      reading.succeeds = this.#preview(this.#file, () => this.#reading === reading);
    }
    return this.#reading.succeeds;
  }

  /**
   * @param {File} file
   * @param {() => boolean} isLatest
   */
  async #preview(file, isLatest) {
    const reply = await this.#ask("preview", file, { options: this.#optionValues() });
    await this.#afterAnyClick();
    if (!isLatest()) return false;
    if (!reply) {
      this.#reading = undefined;
      const shown = this.#part("reading-result");
      if (shown.hasChildNodes()) markOutOfDate(shown, "the file was read with other options.");
      return false;
    }
    const sheet = this.#optionValues().sheet;
    this.#offerSheets(reply.tables);
    // The corrected file no longer has the sheet that was chosen.
    if (sheet !== this.#optionValues().sheet) return this.#read();
    this.#showReading(reply.outputs);
    this.#part("model").hidden = !reply.columns;
    if (reply.columns) this.#model.offer(reply.columns);
    else find(this.#page, ".ck-options", HTMLDetailsElement).open = true;
    return Boolean(reply.columns);
  }

  async #diagnose() {
    this.#noteChange();
    const changes = this.#changes;
    const file = this.#file;
    if (!file || !(await this.#read()) || changes !== this.#changes) return;
    const model = this.#model.values();
    if (!/\S\s*~\s*\S/.test(model.formula)) return this.#activity.say(NO_MODEL);
    const reply = await this.#ask("diagnose", file, { options: this.#optionValues(), model });
    if (!reply || changes !== this.#changes) return;
    replaceContent(this.#part("report"), ...rendered(reply.outputs));
    if (!reply.page) return;
    const link = find(this.#page, ".ck-keep", HTMLAnchorElement);
    URL.revokeObjectURL(link.href);
    const href = addressOf(reply.page, "text/html");
    Object.assign(link, { href, download: "diagnosis.html", hidden: false });
  }
}
