// The cases of an exercise. A few come with the page, and Python can draw more.
//
// Each case has its own form, editor and output, and only the one on show is in the page. So neither
// a verdict nor a late output can appear under another case.
import { button, find, findAll, make, markup } from "../dom.js";
import { typeset } from "../outputs.js";
import { Activity } from "../python/activity.js";
import * as python from "../python/client.js";
import { lessonAbove, needOfCells } from "../python/lesson.js";
import * as store from "../state/store.js";
import { connectAnswerForm } from "./answer-form.js";
import { scratchEditor } from "./scratch.js";

/** @import { Case } from "../state/work.js" */

/** The seeds below this one are left to the cases that come with the page. */
const FIRST_DRAWN_SEED = 1000;

/**
 * @param {ParentNode} content
 * @returns {Case}
 */
function caseIn(content) {
  const { seed, fingerprint = "" } = find(content, "form").dataset;
  return { seed: Number(seed), fingerprint };
}

export class CaseSwitcher {
  #card;
  #name;
  #kept;
  /** The case with which the lesson opens. */
  #first;
  /** The case on show, or the last one that was. */
  #shown;
  /** @type {Map<number, HTMLElement>} */
  #views = new Map();
  /** @type {Map<number, DocumentFragment>} */
  #published;
  /** @type {string[]} The fingerprints shown on this visit, so that a repeat is the oldest. */
  #history = [];
  /** Counts the requests for a case, so that a slow one does not replace a later one. */
  #turn = 0;
  #isDrawing = false;
  #menu = make("select", { ariaLabel: "Go to a case that you have opened" });
  #activity = new Activity(() => (this.#menu.hidden ? this.#anotherButton() : this.#menu));

  /** @param {HTMLElement} card */
  constructor(card) {
    this.#card = card;
    this.#name = card.dataset.name ?? "";
    this.#shown = find(card, ".ck-variant");
    this.#first = caseIn(this.#shown);
    this.#kept = new store.Cases(`${this.#name}-${this.#first.seed}`);
    const templates = findAll(card, "template", HTMLTemplateElement);
    this.#published = new Map(templates.map(({ content }) => [caseIn(content).seed, content]));
    this.#equip(this.#shown);
    this.#arrange();

    find(card, ".ck-title").append(this.#menu);
    this.#menu.onchange = () => this.#goTo(Number(this.#menu.value));
    store.watch(() => this.#listCases());
    this.#listCases();
    const current = this.#kept.current();
    if (current !== null && current !== this.#first.seed) void this.#goTo(current);
  }

  placesOfCode() {
    return window.COURSE.hasPython ? this.#opened().map(({ seed }) => this.#placeOf(seed)) : [];
  }

  /**
   * The first case has no seed in its name, so that code stored by earlier releases opens there.
   * @param {number} seed
   */
  #placeOf(seed) {
    return seed === this.#first.seed ? `${this.#name}-scratch` : `${this.#name}-scratch-${seed}`;
  }

  #opened() {
    return [this.#first, ...this.#kept.opened().filter(({ seed }) => seed !== this.#first.seed)];
  }

  /**
   * The student's code for the latest of the earlier cases that has any.
   * @param {number} seed
   */
  #codeBefore(seed) {
    const seeds = this.#opened().map((each) => each.seed);
    const earlier = seeds.includes(seed) ? seeds.slice(0, seeds.indexOf(seed)) : seeds;
    const codes = earlier.map((each) => new store.Draft("code", this.#placeOf(each)).read());
    return codes.findLast((code) => code !== null) ?? null;
  }

  #unopenedSeed() {
    const opened = this.#opened();
    return [...this.#published.keys()].find((seed) => !opened.some((each) => each.seed === seed));
  }

  #anotherButton() {
    return find(this.#shown, ".ck-another");
  }

  #listCases() {
    const seeds = this.#opened().map(({ seed }) => `${seed}`);
    this.#menu.hidden = seeds.length < 2;
    if (this.#menu.length === seeds.length) return;
    const chosen = this.#menu.value || `${this.#first.seed}`;
    const texts = seeds.map((_, position) => `Case ${position + 1} of ${seeds.length}`);
    this.#menu.replaceChildren(...seeds.map((seed, position) => new Option(texts[position], seed)));
    this.#menu.value = chosen;
  }

  /**
   * Connects a case's form and editor. This happens once for each case.
   * @param {HTMLElement} view
   */
  #equip(view) {
    const { seed } = caseIn(view);
    this.#views.set(seed, view);
    connectAnswerForm(find(view, "form", HTMLFormElement), this.#name, seed);
    const another = find(view, ".ck-another");
    // The second click of a double click would land on the next case's button, and skip that case.
    another.onclick = ({ detail }) => void (detail <= 1 && this.#another());
    another.hidden = !window.COURSE.hasPython && !this.#published.size;
    const draw = button("Draw a new one with Python", () => this.#draw(), "ck-draw");
    another.after(draw);
    const [table] = findAll(view, ".ck-data", HTMLAnchorElement);
    if (table && window.COURSE.hasPython) {
      const about = {
        name: this.#name,
        seed,
        place: this.#placeOf(seed),
        tableAddress: table.href,
      };
      find(view, ".ck-scratch-place").append(scratchEditor(about, () => this.#codeBefore(seed)));
    }
    for (const type of ["input", "submit"]) {
      view.addEventListener(type, () => this.#menu.hidden || this.#kept.workOn(seed));
    }
    return view;
  }

  /** @param {Node} content */
  #newView(content) {
    return this.#equip(make("div", { className: "ck-variant" }, content));
  }

  /** Fits the shared parts to the case on show. */
  #arrange() {
    find(this.#shown, "form > .ck-buttons").after(this.#activity.element);
    // Python is a large download, so the usual button does not start it.
    const offersPython = window.COURSE.hasPython && this.#published.size && !python.isLoaded();
    find(this.#shown, ".ck-draw").hidden = !offersPython || this.#unopenedSeed() !== undefined;
    this.#history.push(caseIn(this.#shown).fingerprint);
  }

  /** @param {HTMLElement} view */
  #show(view) {
    const shownCase = caseIn(view);
    this.#kept.add([this.#first, shownCase]);
    this.#kept.workOn(shownCase.seed);
    this.#shown.hidden = false;
    if (this.#shown.querySelector(".ck-scratch[open]")) {
      view.querySelector(".ck-scratch")?.setAttribute("open", "");
    }
    if (view !== this.#shown) this.#shown.replaceWith(view);
    this.#shown = view;
    this.#listCases();
    this.#menu.value = `${shownCase.seed}`;
    this.#activity.say("");
    this.#arrange();
    typeset(view);
  }

  /**
   * Shows the case with this seed, and says whether it could.
   * @param {number} seed
   */
  async #goTo(seed) {
    const turn = ++this.#turn;
    const published = this.#published.get(seed);
    let view = this.#views.get(seed) ?? (published && this.#newView(published.cloneNode(true)));
    if (!view) {
      // The student must not start on the wrong case while the right one is being fetched.
      this.#menu.value = `${seed}`;
      this.#shown.hidden = true;
      this.#shown.before(this.#activity.element);
      const html = await this.#activity.during((onStatus) => this.#drawnEarlier(seed, onStatus));
      if (turn !== this.#turn) return false;
      if (!html) {
        this.#shown.hidden = false;
        this.#menu.value = `${caseIn(this.#shown).seed}`;
        return false;
      }
      view = this.#newView(markup(html));
    }
    this.#show(view);
    return true;
  }

  async #another() {
    if (this.#isDrawing) return;
    const unopened = this.#unopenedSeed();
    if (unopened === undefined && (python.isLoaded() || !this.#published.size)) return this.#draw();
    const seeds = this.#opened().map(({ seed }) => seed);
    const following = seeds[(seeds.indexOf(caseIn(this.#shown).seed) + 1) % seeds.length];
    if (!(await this.#goTo(unopened ?? following))) return;
    if (unopened === undefined) {
      this.#activity.say(
        "You have opened every case that comes with the page, so this is a repeat.",
      );
    }
    find(this.#shown, "input").focus();
  }

  async #draw() {
    if (this.#isDrawing) return;
    this.#isDrawing = true;
    const turn = ++this.#turn;
    const seen = [...this.#opened().map(({ fingerprint }) => fingerprint), ...this.#history];
    const seed = FIRST_DRAWN_SEED + Math.floor(Math.random() * 1e9);
    const html = await this.#activity
      .during((onStatus) => this.#askPython(seed, seen, onStatus))
      .finally(() => (this.#isDrawing = false));
    if (!html || turn !== this.#turn) return;
    const content = markup(html);
    const repeat = this.#opened().find((each) => each.fingerprint === caseIn(content).fingerprint);
    if (!repeat) this.#show(this.#newView(content));
    else if (await this.#goTo(repeat.seed)) {
      this.#activity.say("No new case turned up, so you have seen this one before.");
    } else return;
    find(this.#shown, "input").focus();
  }

  /**
   * @param {number} seed
   * @param {python.OnStatus} onStatus
   */
  async #drawnEarlier(seed, onStatus) {
    const kept = await this.#kept.drawn(seed, this.#card.dataset.edition ?? "");
    if (kept) return kept;
    const lost = "The case that you asked for was drawn by Python, and is not the one shown.";
    if (!window.COURSE.hasPython) throw new python.NoReply(`${lost} This site has no Python.`);
    try {
      return await this.#askPython(seed, [], (text, share) => {
        onStatus(`Bringing back your case. ${text}`, share);
      });
    } catch (error) {
      if (!(error instanceof python.NoReply)) throw error;
      throw new python.NoReply(`${error.message} ${lost} To try again, choose it from the menu.`);
    }
  }

  /**
   * The HTML of the first case, from this seed on, that was not seen.
   * @param {number} seed
   * @param {string[]} seen
   * @param {python.OnStatus} onStatus
   * @returns {Promise<string>}
   */
  async #askPython(seed, seen, onStatus) {
    const { module, edition = "" } = this.#card.dataset;
    // An instructor's own exercise is defined by one of the lesson's cells.
    const { cells, files } = module === "__main__" ? await lessonAbove() : { cells: [], files: {} };
    const values = { name: this.#name, module, seed, seen, above: cells };
    const reply = await python.ask("variant", values, {
      need: needOfCells(cells),
      files,
      onStatus,
    });
    if (!reply.html) {
      throw new python.NoReply(`No case could be drawn. ${reply.outputs.at(-1)?.content ?? ""}`);
    }
    await this.#kept.keepDrawn(caseIn(markup(reply.html)).seed, edition, reply.html);
    return reply.html;
  }
}
