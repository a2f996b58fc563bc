// Keeps an editor and the store in step, and offers the earlier versions of the code.
import { button, make } from "../dom.js";
import * as store from "../state/store.js";

/** @import { Editor } from "./editor.js" */

export class KeptCode {
  #draft;
  #start;
  #editor;
  #onChange;
  /** What the store held when the editor last agreed with it. */
  #seen;
  /** What was last typed in this tab, until it has been set aside. */
  #typedHere = "";
  #listed = "";
  #summary = make("summary");
  /** The fold that lists the earlier versions. */
  element = make("details", { className: "ck-earlier", hidden: true });

  /**
   * @param {store.Draft} draft
   * @param {string} start The code that the lesson provides.
   * @param {Editor} editor It shows the draft's code or else the start.
   * @param {() => void} onChange
   */
  constructor(draft, start, editor, onChange) {
    this.#draft = draft;
    this.#start = start;
    this.#editor = editor;
    this.#onChange = onChange;
    this.#seen = draft.read();
    this.#listEarlier();
    store.watch(() => this.#followStore());
  }

  /** Call this whenever the student has changed the code. */
  keep() {
    const code = this.#editor.read();
    const text = code === this.#start ? null : code;
    this.#draft.write(text, this.#seen);
    this.#seen = text;
    this.#typedHere = text ?? "";
    this.#onChange();
  }

  /** Goes back to the lesson's code. Says whether there was any code to set aside. */
  reset() {
    const code = this.#editor.read();
    this.replaceWith(this.#start);
    return code !== this.#start && code.trim() !== "";
  }

  /**
   * Puts other code in the editor, and sets aside what was there.
   * @param {string} text
   */
  replaceWith(text) {
    const code = this.#editor.read();
    if (code !== this.#start) this.#draft.setAside(code);
    this.#editor.write(text);
    this.keep();
    this.#draft.discard(text);
  }

  /** Shows what another tab has written. If that overwrites what was typed here, both are kept. */
  #followStore() {
    const stored = this.#draft.read();
    if (stored !== this.#seen) {
      this.#seen = stored;
      if (!(stored ?? "").includes(this.#typedHere.trim())) {
        this.#draft.setAside(this.#typedHere);
        this.#typedHere = "";
      }
      this.#editor.write(stored ?? this.#start);
      this.#onChange();
    }
    this.#listEarlier();
  }

  #listEarlier() {
    const versions = this.#draft.earlier().toReversed();
    if (JSON.stringify(versions) === this.#listed) return;
    this.#listed = JSON.stringify(versions);
    const hadFocus = this.element.contains(document.activeElement);
    this.#summary.textContent = `Earlier versions of your code (${versions.length})`;
    this.element.replaceChildren(this.#summary, ...versions.map((text) => this.#entry(text)));
    this.element.hidden = !versions.length;
    if (hadFocus) (versions.length ? this.#summary : this.#editor).focus();
  }

  /** @param {string} text */
  #entry(text) {
    const restore = button("Bring this back", () => {
      this.replaceWith(text);
      this.#editor.focus();
    });
    const discard = button("Delete it", () => {
      if (confirm("Delete this version of your code for good?")) this.#draft.discard(text);
    });
    const buttons = make("div", { className: "ck-buttons" }, restore, discard);
    return make("div", {}, make("pre", {}, text), buttons);
  }
}
